"""Writing a document's pages as plain image files, never over a master."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar, Self

import numpy as np

from georges_plugin.errors import OutputError
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.frames import ENDINGS, page_names
from georges_plugin.outputs.encoding import ENCODINGS, GROUP_4, PNG, encode
from georges_plugin.outputs.guards import list_inputs, spare_inputs
from georges_plugin.outputs.ocr.writers import convert_to_alto, set_image_name
from georges_plugin.outputs.parts import CleanedPage, choose_samples
from georges_plugin.storage.atomic import write_bytes


@dataclass(frozen=True)
class ImageFiles:
    """One image goes to the file `output`, and several go to `output/<name>.png`."""

    output: Path
    is_folder: bool
    suffix: str = ".png"
    encodings: ClassVar = ENCODINGS

    @classmethod
    def checked(cls, document: Document, output: Path, suffix: str = ".png") -> Self:
        is_named = document.container and output.suffix.lower() in cls.encodings
        is_one = document.is_one_image or (is_named and len(document.scans) == 1)
        files = cls(output, not is_one or output.is_dir(), suffix)
        files.check(document)
        return files

    def check(self, document: Document, others: Sequence[Path] = ()) -> None:
        """Refuse an output of the wrong kind, or if its files or the `others` are inputs."""
        output = self.output
        if self.is_folder and output.is_file():
            raise OutputError(output, "is a file, but these pages need a folder")
        if not self.is_folder and output.suffix.lower() not in self.encodings:
            raise OutputError(output, f"the name must end in one of {', '.join(self.encodings)}")
        masters = list_inputs(document).keys() & {scan.path for scan in document.scans}
        homes = {
            place for path in masters for place in (path.resolve().parent, path.parent.resolve())
        }
        if self.is_folder and not document.container and output.resolve() in homes:
            raise OutputError(output, "holds the masters; choose another output folder")
        spare_inputs(document, [*map(self.path, document.scans), *others])

    def path(self, scan: Scan) -> Path:
        return self.output / f"{scan.name}{self.suffix}" if self.is_folder else self.output

    def save(self, page: CleanedPage, pixels: Pixels | Mask) -> None:
        """Write a page. One that is turned or reframed gets ALTO, as its old OCR fits no more."""
        scan = page.master.scan
        if not page.parts:
            self.write_image(self.path(scan), page, pixels)
        for (_, image, ocr, frame), path in zip(page.parts, self.paths(page), strict=False):
            beside = path.with_suffix(".xml")
            spare_inputs(Document(scan.name, self.output, (scan,)), [beside])
            self.write_image(path, page, image)
            alto = ocr.generated if ocr.format == "alto" else None
            sized = replace(ocr, width=frame.size[0], height=frame.size[1])
            write_bytes(beside, set_image_name(alto, path.name) if alto else convert_to_alto(sized))

    def paths(self, page: CleanedPage) -> list[Path]:
        """Return the files of a page's images. The halves of a spread add to its name."""
        path = self.path(page.master.scan)
        return [path.with_stem(stem) for stem in page_names(path.stem, len(page.parts))]

    def write_image(self, path: Path, page: CleanedPage, pixels: Pixels | Mask) -> None:
        encoding = self.encodings[path.suffix.lower()]
        if pixels.ndim == 3 and encoding["format"] != "JPEG2000":  # Pillow gives that no profile
            pixels, icc = choose_samples(page, np.asarray(pixels))
            encoding = encoding | {"icc_profile": icc}
        write_bytes(path, encode(pixels, encoding, page.master.header))


class ReframedFiles(ImageFiles):
    """Every page will have ALTO beside it, and may be split, so those names are checked too."""

    def check(self, document: Document, others: Sequence[Path] = ()) -> None:
        whole = list(map(self.path, document.scans))
        images = [path.with_stem(path.stem + end) for path in whole for end in ("", *ENDINGS)]
        super().check(document, [*others, *images, *(path.with_suffix(".xml") for path in images)])


class BitonalFiles(ImageFiles):
    """The files have one bit a pixel, and true is white."""

    encodings: ClassVar = {".png": {"format": "PNG"}, ".tif": GROUP_4, ".tiff": GROUP_4}


def save_png(path: Path, pixels: Pixels) -> None:
    write_bytes(path, encode(pixels, PNG))
