"""The files in a bag's folder `data`, and writing those of one page."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from georges_plugin.model.affine import Affine
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.folder import ocr_path
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.page_result import Derivatives, PageResult
from georges_plugin.model.provenance import Act
from georges_plugin.outputs.ocr.splitting import read_page_file
from georges_plugin.outputs.parts import MOVERS, CleanedPage, Part, move_ocr, parts_of
from georges_plugin.outputs.plain import ImageFiles
from georges_plugin.storage.atomic import write_bytes
from georges_plugin.storage.checksums import file_sha256

METS_FILE, PREMIS_FILE, IMAGES = "mets.xml", "premis.xml", "images"
MEDIA_TYPES = {
    **{".png": "image/png", ".tif": "image/tiff", ".tiff": "image/tiff", ".jp2": "image/jp2"},
    **{".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".pdf": "application/pdf"},
    **{".webp": "image/webp", ".gif": "image/gif", ".bmp": "image/bmp"},
    **{".xml": "text/xml", ".hocr": "text/vnd.hocr+html"},
}


class PayloadFile(NamedTuple):
    """Its `path` is from the folder `data`, and its `size` is in bytes."""

    path: str
    size: int
    sha256: str

    @classmethod
    def of(cls, folder: Path, path: str, sha256: str | None = None) -> "PayloadFile":
        return cls(path, (folder / path).stat().st_size, sha256 or file_sha256(folder / path))


class BagPage(NamedTuple):
    """This is a page as it lies in the bag. A split scan gives two."""

    result: PageResult
    image: PayloadFile
    ocr: PayloadFile | None
    decided: Act | None
    approved: Act | None


def find_media_type(name: str) -> str:
    return MEDIA_TYPES.get(Path(name).suffix.lower(), "application/octet-stream")


def write_page(
    folder: Path, suffix: str, page: CleanedPage, ocr: OcrPage, cleaned: Pixels
) -> Derivatives:
    """Write a page's image and OCR, or those of its halves, and return where they are."""
    written = []
    for part in parts_of(page, ocr, cleaned):
        image = f"{IMAGES}/{part.name}{suffix}"
        ImageFiles(folder / IMAGES, True).write_image(folder / image, page, part.pixels)
        data, ocr_format = _fit_ocr(page, ocr, part, suffix)
        text = ocr_path(part.name, ocr_format) if data else None
        if data and text:
            write_bytes(folder / text, data)
        written.append(Derivatives(*part.frame.size, image, ocr=text, ocr_format=ocr_format))
    return replace(written[0], second=written[1] if len(written) > 1 else None)


def _fit_ocr(
    page: CleanedPage, ocr: OcrPage, part: Part, suffix: str
) -> tuple[bytes | None, str | None]:
    """Return the OCR in the pixels of a part, and its format. What fits is left as it is."""
    scan = page.master.scan
    is_in_place = ocr.generated or ocr.placement == Affine()
    if is_in_place and not page.parts and ocr.format in MOVERS:
        return read_page_file(scan, ocr), ocr.format
    moved = move_ocr(scan, ocr, part.frame, part.name, suffix)
    return moved.generated, moved.format
