"""Writing a document's pages as plain image files, never over a master."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Self

from georges_plugin.arrays import Mask, Pixels
from georges_plugin.atomic import write_bytes
from georges_plugin.documents.model import Document, Page, Scan
from georges_plugin.errors import OutputError
from georges_plugin.images.encoding import ENCODINGS, GROUP_4, PNG, encode


@dataclass(frozen=True)
class ImageFiles:
    """One image goes to the file `output`; several go to `output/<name>.png`."""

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

    def check(self, document: Document, removed: Sequence[Path] = ()) -> None:
        """Refuse an output of the wrong kind, or if a master would be written over or `removed`."""
        output = self.output
        if self.is_folder and output.is_file():
            raise OutputError(output, "is a file, but these pages need a folder")
        if not self.is_folder and output.suffix.lower() not in self.encodings:
            raise OutputError(output, f"the name must end in one of {', '.join(self.encodings)}")
        masters = {
            scan.path.resolve()
            for scan in document.scans
            if scan.path.parent.parts or not scan.problem
        }
        homes = {path.parent for path in masters if not document.container}
        if self.is_folder and output.resolve() in homes:
            raise OutputError(output, "holds the masters; choose another output folder")
        for target in [*map(self.path, document.scans), *removed]:
            if target.resolve() in masters:
                raise OutputError(target, "is a master, and masters are never overwritten")
        for scan in document.scans:
            if (
                (target := self.path(scan)).exists()
                and scan.path.exists()
                and target.samefile(scan.path)
            ):
                raise OutputError(target, "is a master, and masters are never overwritten")

    def path(self, scan: Scan) -> Path:
        return self.output / f"{scan.name}{self.suffix}" if self.is_folder else self.output

    def save(self, page: Page, pixels: Pixels | Mask) -> None:
        path = self.path(page.scan)
        write_bytes(path, encode(pixels, self.encodings[path.suffix.lower()], page.header))


class BitonalFiles(ImageFiles):
    """One bit a pixel; true is white."""

    encodings: ClassVar = {".png": {"format": "PNG"}, ".tif": GROUP_4, ".tiff": GROUP_4}


def save_png(path: Path, pixels: Pixels) -> None:
    write_bytes(path, encode(pixels, PNG))


def check_outputs(
    document: Document, manifest: Path | None, wanted: Sequence[tuple[Path | None, str]]
) -> None:
    """Each file must have its suffix, and be neither an input nor another of the outputs."""
    inputs = [
        manifest,
        document.manifest,
        document.container,
        *(scan.path for scan in document.scans),
    ]
    given = [path.resolve() for path, _ in wanted if path]
    for output, suffix in wanted:
        if output is None:
            continue
        if output.suffix.lower() != suffix:
            raise OutputError(output, f"the name must end in {suffix}")
        if given.count(output.resolve()) > 1:
            raise OutputError(output, "is given for two outputs")
        if output.exists() and any(p and p.exists() and output.samefile(p) for p in inputs):
            raise OutputError(output, "is an input, and inputs are never overwritten")
