"""A document and its pages."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile
from pathlib import Path
from typing import Protocol, Self

from georges_plugin.model.metadata import Metadata
from georges_plugin.model.settings import Settings


class Scratch(Protocol):
    def close(self) -> None: ...

    def shown(self, text: str) -> str: ...


@dataclass(frozen=True)
class Scan:
    """Where a page's image and OCR are. `ocr_page` is set when the OCR file holds many pages.

    `canvas` is its id in the manifest that it came from. `problem` says why it cannot be read.
    `origin` is its place in an archive, if `path` is only a scratch copy. `role` is what the
    library's records call the page, such as "cover". It `awaits_ocr` that could not be fetched.
    """

    name: str
    path: Path
    frame: int = 0
    ocr_path: Path | None = None
    ocr_page: int | None = None
    label: str | None = None
    canvas: str | None = None
    problem: str | None = None
    origin: str | None = None
    role: str | None = None
    awaits_ocr: bool = False

    @property
    def home(self) -> str:
        """The PDF file or the folder that it lies in, by which a case names its document."""
        path = Path(self.origin or self.path).resolve()
        return str(path if path.suffix.lower() == ".pdf" else path.parent)

    def shown(self, text: str) -> str:
        """A message that names the scan as its owner knows it."""
        return text.replace(str(self.path), self.origin) if self.origin else text


@dataclass(frozen=True)
class Section:
    """An entry in the table of contents. `pages` are names, and include those of its `parts`."""

    label: str
    pages: tuple[str, ...]
    parts: tuple[Section, ...] = ()


@dataclass(frozen=True)
class Document:
    """`container` is the PDF or ZIP file that holds the scans.

    `unused` names the files of its package that it does not use, by what they are.
    """

    name: str
    folder: Path
    scans: tuple[Scan, ...]
    warnings: tuple[str, ...] = ()
    title: str | None = None
    manifest: Path | None = None
    is_one_image: bool = False
    contents: tuple[Section, ...] = ()
    container: Path | None = None
    unpacked: tuple[Scratch, ...] = field(default=(), compare=False)
    metadata: Metadata = field(default_factory=Metadata)
    unused: dict[str, list[str]] = field(default_factory=dict, compare=False)

    def described(self, metadata: Metadata, settings: Settings) -> Document:
        """With what its package says, unless the options say otherwise."""
        metadata = settings.said.over(metadata)
        return replace(self, title=metadata.title, metadata=metadata).warned(*metadata.warnings)

    def shown(self, path: Path) -> str:
        """A file as its owner knows it, from the document's folder."""
        text = str(path)
        for unpacked in reversed(self.unpacked):
            text = unpacked.shown(text)
        is_inside = Path(text).is_relative_to(self.folder)
        return Path(text).relative_to(self.folder).as_posix() if is_inside else text

    def neighbours(self, scan: Scan) -> tuple[tuple[Scan, ...], tuple[Scan, ...]]:
        """Two scans before this one and two after it, nearest first, as far as they can be read."""
        place = self.places[scan.name]
        rows = self.scans[max(place - 2, 0) : place][::-1], self.scans[place + 1 : place + 3]
        before, after = (tuple(takewhile(lambda other: not other.problem, row)) for row in rows)
        return before, after

    @cached_property
    def places(self) -> dict[str, int]:
        """Each scan's position, by name."""
        return {scan.name: place for place, scan in enumerate(self.scans)}

    def warned(self, *warnings: str) -> Document:
        return replace(self, warnings=(*self.warnings, *warnings))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Remove any scratch copies of the scans."""
        for unpacked in self.unpacked:
            unpacked.close()
