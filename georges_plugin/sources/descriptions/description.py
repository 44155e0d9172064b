"""What every description gives, whatever its format."""

from dataclasses import dataclass, field
from pathlib import Path

from georges_plugin.model.metadata import Metadata


@dataclass(frozen=True)
class DescribedPage:
    """`images` and `texts` map the name of a file group to the reference of the page's file.

    `ids` are those by which the table of contents may point to it. `role` is such as "cover".
    """

    label: str | None
    images: dict[str, str]
    texts: dict[str, str] = field(default_factory=dict)
    ids: frozenset[str] = frozenset()
    role: str | None = None
    is_withheld: bool = False


@dataclass(frozen=True)
class Division:
    """A division is a part of the logical structure. `pages` are positions, its `parts`' too."""

    label: str
    kind: str
    pages: frozenset[int]
    parts: tuple["Division", ...]


@dataclass(frozen=True)
class Description:
    path: Path
    metadata: Metadata
    pages: tuple[DescribedPage, ...] = ()
    contents: tuple[Division, ...] = ()
