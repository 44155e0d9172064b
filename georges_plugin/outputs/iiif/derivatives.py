"""Publishing one page: its images, its OCR and its text."""

from dataclasses import replace
from pathlib import Path

from georges_plugin.imaging.reframing.cutting import cut
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.document import Scan
from georges_plugin.model.folder import make_address, ocr_path, words_path
from georges_plugin.model.frames import Frame
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.page_result import Derivatives
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif.image_service import (
    Size,
    list_downloads,
    list_service_files,
    write_image_service,
)
from georges_plugin.outputs.iiif.pyramid import write_jp2, write_tiff
from georges_plugin.outputs.iiif.text import write_lines
from georges_plugin.outputs.ocr.splitting import read_page_file
from georges_plugin.outputs.ocr.writers import convert_to_alto
from georges_plugin.outputs.parts import CleanedPage, Part, choose_samples, parts_of
from georges_plugin.storage.atomic import write_bytes

CONVERTED = ("abbyy", "djvu", "pdf")  # to ALTO


def write_derivatives(
    page: CleanedPage, ocr: OcrPage, cleaned: Pixels, output: Path, settings: Settings
) -> Derivatives:
    parts = parts_of(page, ocr, cleaned)
    first, *others = (_write_part(page, part, output, settings) for part in parts)
    return replace(first, second=next(iter(others), None))


def _write_part(page: CleanedPage, part: Part, output: Path, settings: Settings) -> Derivatives:
    name, cleaned, ocr, frame = part

    ink = None
    if settings.bitonal:
        from georges_plugin.imaging.bitonal.choice import find_published_ink

        ink = find_published_ink(cut(page.master.grey, frame), cleaned)
    service, sizes = _write_image(page, cleaned, f"iiif/{name}", name, output, settings, ink)
    original = None
    if wants_original(page.master.scan, frame, settings):
        original = write_original(page, name, frame, output, settings)
    published, ocr_format = _write_ocr(replace(page.master.scan, name=name), ocr, output)
    return Derivatives(
        *frame.size,
        service,
        sizes,
        ocr=published,
        ocr_format=ocr_format,
        text=write_lines(ocr, output, name),
        original=original,
        bitonal=settings.bitonal,
        pixel_aspect=page.master.header.pixel_aspect,
    )


def wants_original(scan: Scan, frame: Frame | None, settings: Settings) -> bool:
    """Return whether the uncleaned page is to be written. A library's manifest has it already."""
    is_listed = (settings.manifest or scan.canvas) and (not frame or frame.is_whole)
    return settings.keep_original and not is_listed


def write_original(
    page: CleanedPage, name: str, frame: Frame, output: Path, settings: Settings
) -> str:
    """Write the uncleaned page in its frame, and return its path."""
    pixels = cut(page.master.in_srgb(page.master.pixels), frame)
    return _write_image(page, pixels, f"original/{name}", f"{name}.original", output, settings)[0]


def _write_image(
    page: CleanedPage,
    pixels: Pixels,
    service: str,
    stem: str,
    output: Path,
    settings: Settings,
    ink: Mask | None = None,
) -> tuple[str, tuple[Size, ...]]:
    """Write a static `service`, or a file with this `stem` for an image server.

    Returns the path, and the sizes that a service lists.
    """
    header = page.master.header
    if settings.image_format == "tiles":
        pixels, icc = choose_samples(page, pixels)
        service_id = make_address(settings.base_url, service)
        sizes = write_image_service(pixels, output / service, service_id, ink, header.rights, icc)
        return service, sizes
    writer, suffix = (write_tiff, "tif") if settings.image_format == "tiff" else (write_jp2, "jp2")
    writer(pixels, output / (path := f"images/{stem}.{suffix}"), header)
    return path, ()


def published_files(published: Derivatives) -> list[str]:
    size = published.width, published.height
    files = [path for path in published.paths if path not in published.services]
    for service in published.services:
        bitonal = published.bitonal and service == published.service
        files += (f"{service}/{name}" for name in list_service_files(size, bitonal))
    return files + (published_files(published.second) if published.second else [])


def list_extra_files(published: Derivatives) -> list[str]:
    """Return the files that a page may have besides. They count for no checksum and no approval."""
    extras: list[str] = []
    for one in published.each:
        for service in one.services:
            downloads = list_downloads(
                (one.width, one.height), one.bitonal and service == one.service
            )
            extras += (f"{service}/{name}" for name in downloads)
        extras += [words_path(one.text)] if one.text else []
    return extras


def _write_ocr(scan: Scan, ocr: OcrPage, output: Path) -> tuple[str | None, str | None]:
    """Write the page's OCR in a format that viewers read, and return its path and format."""
    ocr_format = ocr.format
    if ocr.format in CONVERTED and not ocr.generated:
        data, ocr_format = convert_to_alto(ocr), "alto"
    elif (own := read_page_file(scan, ocr)) is not None:
        data = own
    else:
        return None, None
    write_bytes(output / (path := ocr_path(scan.name, ocr_format)), data)
    return path, ocr_format
