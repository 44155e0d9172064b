"""Publishing one page: its images, its OCR and its text."""

from pathlib import Path

from georges_plugin.iiif.image_service import Size, service_files, write_image_service
from georges_plugin.iiif.pyramid import write_jp2, write_tiff
from georges_plugin.iiif.text import write_lines
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.document import Scan
from georges_plugin.model.folder import address, ocr_path
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.report import Derivatives
from georges_plugin.model.settings import Settings
from georges_plugin.sources.ocr.splitting import own_file
from georges_plugin.sources.ocr.writers import to_alto
from georges_plugin.sources.page import Page
from georges_plugin.storage.atomic import write_bytes
from georges_plugin.storage.limits import read_limited

CONVERTED = ("abbyy", "djvu", "pdf")  # to ALTO


def write_derivatives(
    page: Page, ocr: OcrPage, cleaned: Pixels, output: Path, settings: Settings
) -> Derivatives:
    def write(
        pixels: Pixels, folder: str, ending: str, ink: Mask | None = None
    ) -> tuple[str, tuple[Size, ...]]:
        if settings.image_format == "tiles":
            path = f"{folder}/{page.name}"
            pixels, icc = page.to_store(pixels)
            return path, write_image_service(
                pixels,
                output / path,
                address(settings.base_url, path),
                ink,
                page.master.header.rights,
                icc,
            )
        writer, suffix = (
            (write_tiff, "tif") if settings.image_format == "tiff" else (write_jp2, "jp2")
        )
        path = f"images/{page.name}{ending}.{suffix}"
        writer(pixels, output / path, page.master.header)
        return path, ()

    ink = None
    if settings.bitonal:
        from georges_plugin.bitonal.published import published_ink

        ink = published_ink(page.grey, cleaned)
    service, sizes = write(cleaned, "iiif", "", ink)
    # A library's manifest has the original already.
    wanted = settings.keep_original and not (settings.manifest or page.scan.canvas)
    published, ocr_format = _write_ocr(page.scan, ocr, output)
    return Derivatives(
        *page.size,
        service,
        sizes,
        ocr=published,
        ocr_format=ocr_format,
        text=write_lines(ocr, output, page.name),
        original=write(page.in_srgb(page.pixels), "original", ".original")[0] if wanted else None,
        bitonal=settings.bitonal,
        pixel_aspect=page.master.header.pixel_aspect,
    )


def published_files(published: Derivatives) -> list[str]:
    size = published.width, published.height
    files = [path for path in published.paths if path not in published.services]
    for service in published.services:
        bitonal = published.bitonal and service == published.service
        files += (f"{service}/{name}" for name in service_files(size, bitonal))
    return files


def _write_ocr(scan: Scan, ocr: OcrPage, output: Path) -> tuple[str | None, str | None]:
    """The path and the format of the page's own OCR, in a format that viewers read."""
    ocr_format = ocr.format
    if ocr.generated:
        data = ocr.generated
    elif ocr.format in CONVERTED:
        data, ocr_format = to_alto(ocr), "alto"
    elif not scan.ocr_path or (ocr.warnings and not ocr.lines):
        return None, None
    elif scan.ocr_page is None or not ocr.format:
        data = read_limited(scan.ocr_path)
    else:
        data = own_file(scan.ocr_path, ocr.format, scan.ocr_page)
    write_bytes(output / (path := ocr_path(scan.name, ocr_format)), data)
    return path, ocr_format
