"""One page's own file, out of an OCR file that holds a whole volume."""

from functools import lru_cache
from pathlib import Path

from georges_plugin.model.document import Scan
from georges_plugin.model.ocr import OcrPage
from georges_plugin.outputs.ocr.processing import parse_file, serialise_file
from georges_plugin.sources.ocr.hocr import hocr_pages
from georges_plugin.storage.limits import read_limited
from georges_plugin.storage.markup import Element


def read_page_file(scan: Scan, ocr: OcrPage) -> bytes | None:
    """Return the page's OCR as a file of its own, if it has one that could be read."""
    if ocr.generated:
        return ocr.generated
    if not scan.ocr_path or (ocr.warnings and not ocr.lines):
        return None
    if scan.ocr_page is None or not ocr.format:
        return read_limited(scan.ocr_path)
    return extract_page(scan.ocr_path, ocr.format, scan.ocr_page)


def extract_page(path: Path, ocr_format: str, position: int) -> bytes:
    """Return the file with every other page taken out. All else in it stays."""
    root, places = _parse_volume(path.resolve(), ocr_format, path.stat().st_mtime_ns)
    parent, page = places[position]
    parent.append(page)
    try:
        return serialise_file(root, ocr_format)
    finally:
        parent.remove(page)


@lru_cache(maxsize=1)
def _parse_volume(
    path: Path, ocr_format: str, changed: int
) -> tuple[Element, list[tuple[Element, Element]]]:
    """Return the document without its pages, and each page with the element that it was in."""
    root = parse_file(read_limited(path), ocr_format)
    pages = hocr_pages(root) if ocr_format == "hocr" else list(root.iter("{*}Page"))
    # A page that was left unclosed holds the next one.
    known = set(pages)
    places = [(next(a for a in page.iterancestors() if a not in known), page) for page in pages]
    for page in pages:
        next(page.iterancestors()).remove(page)
    return root, places
