"""What every description gives, whatever its format."""

from dataclasses import dataclass, field
from pathlib import Path

from georges_plugin.model.metadata import Metadata

TARGET = "target"
TAGGED_ROLES = "cover", "front cover", "back cover", "foldout", "color card"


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
    """`groups` has the references of all its images and PDF files, by file group. It has `cited`
    other descriptions, among which are the document's `records`, unless it `has_record` itself.
    If it `is_reversed`, its pages run from the back of the book.
    """

    path: Path
    metadata: Metadata
    pages: tuple[DescribedPage, ...] = ()
    contents: tuple[Division, ...] = ()
    groups: dict[str, list[str]] = field(default_factory=dict)
    records: tuple[str, ...] = ()
    cited: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    is_reversed: bool = False
    has_record: bool = False

    @property
    def is_targets(self) -> bool:
        """Whether it describes only test targets, as the file of a microfilm's reel does."""
        return bool(self.pages) and all(page.role == TARGET for page in self.pages)


def find_role(tags: str) -> str | None:
    """Return the role in a list of page tags, such as HathiTrust's "IMAGE_ON_PAGE, FRONT_COVER"."""
    words = (tag.strip().lower().replace("_", " ") for tag in tags.split(","))
    return next((word for word in words if word in TAGGED_ROLES), None)
