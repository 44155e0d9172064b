"""What Tesseract is shown of a page: the page cleaned, and turned upright if it lies on its side.

Its reading gives the anchor words, so the page cannot have its own triple yet. It gets the usual
one, between its own ink and paper.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from georges_plugin.errors import InputError
from georges_plugin.imaging.cleaning.plan import ground_of, plan_page
from georges_plugin.imaging.cleaning.rendering import draw
from georges_plugin.imaging.groups.traits import ink_of
from georges_plugin.imaging.layout.kinds import page_kind
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.type_lines import printed_lines
from georges_plugin.model.additions import Additions
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import outline_box
from georges_plugin.model.kinds import AS_SCANNED, Verdict
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.settings import Settings
from georges_plugin.model.tones import USUAL_TONES, Tones
from georges_plugin.model.treatment import Treatment
from georges_plugin.model.triple import Triple
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.sources.ocr.legibility import publishable
from georges_plugin.sources.ocr.loading import given_ocr, without_ocr
from georges_plugin.sources.ocr.reader import parse_ocr

LEVELS = 0.05, 0.85  # of the way from ink to paper
FEWEST_LINES = 3
PLACE = re.compile(rb"\bbbox (-?\d+) (-?\d+) (-?\d+) (-?\d+)(?=[;\"'])")
SLOPE = re.compile(rb"; (?:baseline|textangle) [^;\"']*")


def best_ocr(page: Page, settings: Settings) -> OcrPage:
    """The page's own OCR, else Tesseract's. Only a full disk is more than a warning."""
    ocr = given_ocr(page.master)
    if ocr.lines or ocr.warnings or not settings.runs_tesseract:
        return ocr
    layout = Layout(page.predictions, page.size)
    if ocr.format and not is_printed(layout):
        return ocr
    from georges_plugin.sources.ocr.tesseract import TesseractError, asked_model, recognise

    _ = page.grey  # a scan that cannot be decoded must not pass for Tesseract's fault
    read = partial(recognise, page.scan.path, dpi=page.dpi, model=asked_model(settings))
    try:
        return read_cleaned(page, layout, settings.margins is not False, read)
    except InputError as error:
        return without_ocr(error.cause, isinstance(error, TesseractError))


def is_printed(layout: Layout) -> bool:
    """Whether the page has lines of text, either way up."""
    return page_kind(layout) != Verdict(AS_SCANNED) and max(printed_lines(layout)) >= FEWEST_LINES


def read_cleaned(
    page: Page, layout: Layout, margins: bool, recognise: Callable[[Pixels], OcrPage]
) -> OcrPage:
    """In the pixels of the scan. Of several turns, the one with most text that can be published."""
    pixels, (across, down) = _cleaned(page, layout, margins), printed_lines(layout)
    readings = []
    for quarters in _turns(across, down):
        read = recognise(np.ascontiguousarray(np.rot90(pixels, quarters)))
        readings.append(_turned_back(read, quarters, page.size) if quarters else read)
        if 2 * len(publishable(read).lines) >= (down if quarters else max(across, FEWEST_LINES)):
            break
    return max(readings, key=lambda read: len(publishable(read).lines))


def _turns(across: int, down: int) -> tuple[int, ...]:
    """The likeliest first. Dense print seems to have lines both ways, and some scripts run down."""
    if down < max(FEWEST_LINES, across / 2):
        return (0,)
    return (3, 1, 0) if down >= 2 * across else (0, 3, 1)


def _cleaned(page: Page, layout: Layout, margins: bool) -> Pixels:
    if page_kind(layout).kind == AS_SCANNED:
        return page.grey
    paper = USUAL_TONES.paper
    ink = paper * min(ink_of(layout.predictions, (layout.dark_marks > 0.5) & layout.paper), 0.7)
    black_level, white_level = (ink + share * (paper - ink) for share in LEVELS)
    triple, additions = (
        Triple(black_level, white_level, 1),
        Additions(margins=margins, colour="grey"),
    )
    treatment, source = Treatment(triple, "stretch", Tones(ink, paper), additions), page.source
    return draw(
        plan_page(source, ground_of(source, (), layout, treatment), layout, treatment), source
    )


def _turned_back(read: OcrPage, quarters: int, size: tuple[int, int]) -> OcrPage:
    """Tesseract saw the scan after one or three quarter turns against the clock."""
    width, height = size

    def place(found: re.Match[bytes]) -> bytes:
        left, top, right, bottom = map(int, found.groups())
        corners = (left, top), (right, bottom)
        box = outline_box(
            [(width - y, x) if quarters == 1 else (y, height - x) for x, y in corners]
        )
        return b"bbox %d %d %d %d" % (box.x, box.y, box.right, box.bottom)

    angle = b"; textangle %d; x_size" % (90 * (4 - quarters))
    hocr = PLACE.sub(place, SLOPE.sub(b"", read.generated or b"")).replace(b"; x_size", angle)
    return replace(parse_ocr(hocr)[0], generated=hocr, warnings=read.warnings)
