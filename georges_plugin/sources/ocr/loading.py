"""The OCR of a page, read and placed on its scan."""

from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.ocr import OcrPage
from georges_plugin.sources.master import Master
from georges_plugin.sources.ocr.orientation import (
    ORIENTATIONS,
    STEPS,
    place_on_turned_image,
    turn_ocr,
)
from georges_plugin.sources.ocr.placement import place_on_image
from georges_plugin.sources.ocr.reader import read_ocr_page


def load_ocr(master: Master, path: Path) -> OcrPage:
    ocr = read_ocr_page(path, master.scan.ocr_page)
    turn = master.scan.turn
    orientation = ORIENTATIONS[turn.degrees] if turn else master.header.orientation
    if orientation in STEPS:
        return place_on_turned_image(ocr, master.grey, master.dpi, orientation)
    return place_on_image(ocr, master.size, master.dpi, lambda: master.grey)


def read_own_ocr(master: Master) -> OcrPage:
    """Return the page's OCR file or its PDF's text layer, or an empty page without either."""
    scan = master.scan
    if scan.ocr_path:
        return load_ocr(master, scan.ocr_path)
    if scan.path.suffix.lower() == ".pdf":
        from georges_plugin.sources.ocr.text_layer import read_text_layer

        layer = read_text_layer(scan.path, scan.frame, lambda: master.unturned_grey)
        if layer.lines or layer.warnings:
            return turn_ocr(layer, scan.turn.matrix, master.size) if scan.turn else layer
    return OcrPage()


def read_given_ocr(master: Master) -> OcrPage:
    """Return the page's own OCR. What goes wrong with it is only a warning."""
    _ = master.size  # a scan that cannot be read does fail the page
    try:
        return read_own_ocr(master)
    except InputError as error:
        if error.path == master.scan.path:
            raise
        may_pass = isinstance(error.__cause__, OSError)  # unlike a fault in the file's content
        return without_ocr(f"{Path(error.path).name}: {error.cause}", may_pass)


def without_ocr(cause: str, provisional: bool) -> OcrPage:
    warning = f"{cause}; the page was cleaned without OCR and has no text"
    return OcrPage(warnings=(warning,), provisional=provisional)
