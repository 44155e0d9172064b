"""The OCR of a page, read and placed on its scan."""

from functools import partial
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.layout.finding import Layout
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.settings import Settings
from georges_plugin.sources.ocr.orientation import STEPS, place_on_turned_image
from georges_plugin.sources.ocr.placement import place_on_image
from georges_plugin.sources.ocr.reader import read_ocr_page
from georges_plugin.sources.ocr.reading import is_printed, read_cleaned
from georges_plugin.sources.page import Page


def load_ocr(page: Page, path: Path) -> OcrPage:
    ocr = read_ocr_page(path, page.scan.ocr_page)
    if (orientation := page.master.header.orientation) in STEPS:
        return place_on_turned_image(ocr, page.grey, page.dpi, orientation)
    return place_on_image(ocr, page.size, page.dpi, lambda: page.grey)


def own_ocr(page: Page) -> OcrPage:
    """The page's OCR file, or the text layer of its PDF; an empty page if it has neither."""
    scan = page.scan
    if scan.ocr_path:
        return load_ocr(page, scan.ocr_path)
    if scan.path.suffix.lower() == ".pdf":
        from georges_plugin.sources.ocr.text_layer import read_text_layer

        layer = read_text_layer(scan.path, scan.frame, lambda: page.grey)
        if layer.lines or layer.warnings:
            return layer
    return OcrPage()


def given_ocr(page: Page) -> OcrPage:
    """The page's own OCR. What goes wrong with it is only a warning."""
    _ = page.size  # a scan that cannot be read does fail the page
    try:
        return own_ocr(page)
    except InputError as error:
        if error.path == page.scan.path:
            raise
        may_pass = isinstance(error.__cause__, OSError)  # unlike a fault in the file's content
        return _without_ocr(f"{Path(error.path).name}: {error.cause}", may_pass)


def best_ocr(page: Page, settings: Settings) -> OcrPage:
    """The page's own OCR, else Tesseract's. Only a full disk is more than a warning."""
    ocr = given_ocr(page)
    if ocr.lines or ocr.warnings or not settings.runs_tesseract:
        return ocr
    layout = Layout(page.sight, page.size)
    if ocr.format and not is_printed(layout):
        return ocr
    from georges_plugin.sources.ocr.tesseract import TesseractError, asked_model, recognise

    _ = page.grey  # a scan that cannot be decoded must not pass for Tesseract's fault
    read = partial(recognise, page.scan.path, dpi=page.dpi, model=asked_model(settings))
    try:
        return read_cleaned(page, layout, settings.margins is not False, read)
    except InputError as error:
        return _without_ocr(error.cause, isinstance(error, TesseractError))


def _without_ocr(cause: str, provisional: bool) -> OcrPage:
    warning = f"{cause}; the page was cleaned without OCR and has no text"
    return OcrPage(warnings=(warning,), provisional=provisional)
