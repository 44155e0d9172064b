"""Publishing one page: its image service and its OCR."""

import filecmp
import shutil
from pathlib import Path

from georges_plugin.arrays import Pixels
from georges_plugin.atomic import staged, write_bytes
from georges_plugin.documents.model import Scan
from georges_plugin.iiif.image_service import write_image_service
from georges_plugin.iiif.layout import address, ocr_path, service_path
from georges_plugin.ocr.model import OcrPage
from georges_plugin.report import Derivatives


def write_derivatives(
    scan: Scan, ocr: OcrPage, cleaned: Pixels, output: Path, base_url: str
) -> Derivatives:
    service = service_path(scan.name)
    sizes = write_image_service(cleaned, output / service, address(base_url, service))
    height, width = cleaned.shape[:2]
    published = _write_ocr(scan, ocr, output)
    return Derivatives(width, height, service, sizes, published, published and ocr.format)


def _write_ocr(scan: Scan, ocr: OcrPage, output: Path) -> str | None:
    """Copy the OCR byte for byte; a file that holds many pages is shared by them."""
    if ocr.generated:
        path = ocr_path(scan.name, ocr.format)
        write_bytes(output / path, ocr.generated)
        return path
    if not scan.ocr_path:
        return None
    path = ocr_path(scan.name if scan.ocr_page is None else scan.ocr_path.stem, ocr.format)
    target = output / path
    if not (target.is_file() and filecmp.cmp(scan.ocr_path, target, shallow=False)):
        with staged(target) as draft:
            shutil.copyfile(scan.ocr_path, draft)
    return path
