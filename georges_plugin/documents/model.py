"""A document and its pages."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from PIL.Image import Image

    from georges_plugin.arrays import Pixels
    from georges_plugin.documents.archives import Unpacked
    from georges_plugin.images.header import Header


@dataclass(frozen=True)
class Scan:
    """Where a page's image and OCR are. `ocr_page` is set when the OCR file holds many pages.

    `canvas` is its id in the manifest that it came from. `problem` says why it cannot be read.
    `origin` is its place in an archive, if `path` is only a scratch copy. `role` is what the
    library's records call the page, such as "cover".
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
    """`container` is the PDF or ZIP file that holds the scans."""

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

    def warned(self, *warnings: str) -> Document:
        return replace(self, warnings=(*self.warnings, *warnings))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Remove any scratch copies of the scans."""
        for unpacked in self.unpacked:
            unpacked.close()


class Page:
    """A scan on its way through the stages. It is decoded once, when its pixels are first used."""

    def __init__(self, scan: Scan) -> None:
        self.scan = scan

    @property
    def name(self) -> str:
        return self.scan.name

    @property
    def size(self) -> tuple[int, int]:
        """Width and height in pixels."""
        return self.header.size

    @property
    def dpi(self) -> float | None:
        """Dots per inch across, if the file knows them."""
        return self.header.resolution and self.header.resolution[0]

    @property
    def orientation(self) -> int:
        """The EXIF orientation, which `pixels` and `size` have had applied."""
        return self.header.orientation

    def in_srgb(self, pixels: Pixels) -> Pixels:
        """Pixels derived from the scan's, with their colours as a browser should get them."""
        from georges_plugin.images.profiles import read_profile, to_srgb

        icc = self._image.info.get("icc_profile") if pixels.ndim == 3 else None
        profile = icc and read_profile(icc, "RGB")
        return to_srgb(pixels, profile) if profile else pixels

    @cached_property
    def pixels(self) -> Pixels:
        """The scan, grey or RGB; read-only."""
        import numpy as np

        return np.asarray(self._image)

    @cached_property
    def grey(self) -> Pixels:
        """The scan's luma; read-only."""
        import numpy as np

        return self.pixels if self._image.mode == "L" else np.asarray(self._image.convert("L"))

    @cached_property
    def fingerprint(self) -> str:
        """The same for the same greys, in whatever file they come."""
        return hashlib.sha256(self.grey.data).hexdigest()

    @cached_property
    def header(self) -> Header:
        from georges_plugin.images.decoding import read_header

        return read_header(self.scan.path, self.scan.frame)

    @cached_property
    def _image(self) -> Image:
        from georges_plugin.images.decoding import decode

        return decode(self.scan.path, self.scan.frame, self.header)
