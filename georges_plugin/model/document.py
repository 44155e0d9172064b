"""A document and its pages."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple, Protocol, Self

from georges_plugin.model.metadata import Metadata
from georges_plugin.model.settings import Settings
from georges_plugin.model.turn import Turn


class Unpacked(Protocol):
    def close(self) -> None: ...

    def shown(self, text: str) -> str: ...


class Alias(NamedTuple):
    """An alias is the `fingerprint` that a scan's file had when it was first decided about.

    If GEORGES has come to decode that file at another size, `scale` holds the two factors.
    """

    fingerprint: str
    scale: tuple[float, float] = (1, 1)


@dataclass(frozen=True)
class Scan:
    """A scan says where a page's image and OCR are. `ocr_page` is for an OCR file of many pages.

    `canvas` is its id in the manifest that it came from. `problem` says why it cannot be read.
    `origin` is its place in an archive, if `path` is only a scratch copy. `role` is what the
    library's records call the page, such as "cover". It `awaits_ocr` that could not be fetched.

    A scan that is published under another name than it would get today has that as its
    `own_name`. `published_split` is where it was split when it was published, as in `Decision`.
    The case base may know it by an `alias`. With a `turn`, it is read turned, and all places on it
    are in the turned pixels. It `may_be_turned` if `--upright` could not tell which way up it is.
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
    own_name: str | None = None
    published_split: tuple[float, ...] | None = None
    alias: Alias | None = None
    turn: Turn | None = None
    may_be_turned: bool = False

    @property
    def stem(self) -> str:
        """The name that its file gives it, whatever name it is published under."""
        return self.own_name or self.name

    @property
    def scale(self) -> tuple[float, float]:
        """The factors from the pixels that its decisions are stored in to those it has today."""
        return self.alias.scale if self.alias else (1, 1)

    @property
    def home(self) -> str:
        """The PDF file or the folder that it lies in, by which a case names its document."""
        path = Path(self.origin or self.path).resolve()
        return str(path if path.suffix.lower() == ".pdf" else path.parent)

    def shown(self, text: str) -> str:
        """Return a message with the scan named as its owner knows it."""
        return text.replace(str(self.path), self.origin) if self.origin else text


@dataclass(frozen=True)
class Section:
    """A section is an entry in the contents. Its `pages` are names, with those of its `parts`."""

    label: str
    pages: tuple[str, ...]
    parts: tuple[Section, ...] = ()


@dataclass(frozen=True)
class Document:
    """A document is a volume's scans in order. Its `container` is the PDF or ZIP that holds them.

    `unused` names the files of its package that it does not use, by what they are. If its scans
    lie in several folders, `joined` names those.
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
    unpacked: tuple[Unpacked, ...] = field(default=(), compare=False)
    metadata: Metadata = field(default_factory=Metadata)
    unused: dict[str, list[str]] = field(default_factory=dict, compare=False)
    joined: tuple[str, ...] = ()

    def with_scans(self, scans: Sequence[Scan]) -> Document:
        """Return the document with each scan in the place of the old one, in its contents too."""
        names = {old.name: new.name for old, new in zip(self.scans, scans, strict=True)}

        def section(old: Section) -> Section:
            pages = tuple(names.get(name, name) for name in old.pages)
            return Section(old.label, pages, tuple(map(section, old.parts)))

        return replace(self, scans=tuple(scans), contents=tuple(map(section, self.contents)))

    def described(self, metadata: Metadata, settings: Settings) -> Document:
        """Return the document with its package's metadata, unless the options say otherwise."""
        metadata = settings.said.over(metadata)
        return replace(self, title=metadata.title, metadata=metadata).warned(*metadata.warnings)

    def shown(self, path: Path) -> str:
        """Return a file's path as its owner knows it, from the document's folder."""
        text = str(path)
        for unpacked in reversed(self.unpacked):
            text = unpacked.shown(text)
        is_inside = Path(text).is_relative_to(self.folder)
        return Path(text).relative_to(self.folder).as_posix() if is_inside else text

    def name_master(self, scan: Scan) -> str:
        """Return the name of a scan's file, after its folder if the scans lie in several."""
        return "/".join(scan.path.parts[-self._name_parts :])

    @cached_property
    def _name_parts(self) -> int:
        """The number of the last parts of their paths that it takes to tell the `joined` apart."""
        folders = {scan.path.parent.parts for scan in self.scans} if self.joined else set()
        depths = range(1, max(map(len, folders), default=0) + 1)
        return 1 + next((n for n in depths if len({f[-n:] for f in folders}) == len(folders)), 0)

    def neighbours(self, scan: Scan) -> tuple[tuple[Scan, ...], tuple[Scan, ...]]:
        """Return up to two readable scans before this one and two after it, nearest first."""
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
