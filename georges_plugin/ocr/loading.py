"""The OCR file of a page, read and placed on its scan."""

from pathlib import Path

from georges_plugin.documents.model import Page
from georges_plugin.ocr.model import OcrPage
from georges_plugin.ocr.orientation import STEPS, place_on_turned_image
from georges_plugin.ocr.placement import place_on_image
from georges_plugin.ocr.reader import read_ocr_page


def load_ocr(page: Page, path: Path) -> OcrPage:
    ocr = read_ocr_page(path, page.scan.ocr_page)
    if page.orientation in STEPS:
        return place_on_turned_image(ocr, page.grey, page.dpi, page.orientation)
    return place_on_image(ocr, page.size, page.dpi, lambda: page.grey)


def own_ocr(page: Page) -> OcrPage:
    """The page's OCR file; an empty page if it has none."""
    return load_ocr(page, page.scan.ocr_path) if page.scan.ocr_path else OcrPage()
