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
from georges_plugin.imaging.cleaning.plan import make_ground, plan_page
from georges_plugin.imaging.cleaning.rendering import render_plan
from georges_plugin.imaging.groups.traits import measure_ink
from georges_plugin.imaging.layout.kinds import classify_page
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.type_lines import count_printed_lines
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import bounding_box
from georges_plugin.model.kinds import AS_SCANNED, Verdict
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.settings import Additions, Settings
from georges_plugin.model.tones import USUAL_TONES, Tones
from georges_plugin.model.treatment import Treatment
from georges_plugin.model.triple import Triple
from georges_plugin.outputs.ocr.processing import READ, add_step
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.sources.ocr.legibility import keep_legible
from georges_plugin.sources.ocr.loading import read_given_ocr, without_ocr
from georges_plugin.sources.ocr.reader import parse_ocr

LEVELS = 0.05, 0.85  # of the way from ink to paper
FEWEST_LINES = 3
PLACE = re.compile(rb"\bbbox (-?\d+) (-?\d+) (-?\d+) (-?\d+)(?=[;\"'])")
SLOPE = re.compile(rb"; (?:baseline|textangle) [^;\"']*")


def read_best_ocr(page: Page, settings: Settings) -> OcrPage:
    """Return the page's own OCR, or else Tesseract's. Only a full disk is more than a warning."""
    ocr = read_given_ocr(page.master)
    if ocr.lines or ocr.warnings or not settings.runs_tesseract:
        return ocr
    layout = Layout(page.predictions, page.size)
    if ocr.format and not is_printed(layout):
        return ocr
    from georges_plugin.sources.ocr.tesseract import TesseractError, name_asked_model, recognise

    _ = page.grey  # a scan that cannot be decoded must not pass for Tesseract's fault
    read = partial(recognise, page.scan.path, dpi=page.dpi, model=name_asked_model(settings))
    try:
        ocr = read_cleaned(page, layout, settings.margins is not False, read)
    except InputError as error:
        return without_ocr(error.cause, isinstance(error, TesseractError))
    return replace(ocr, generated=ocr.generated and add_step(ocr.generated, "hocr", READ))


def is_printed(layout: Layout) -> bool:
    """Return whether the page has lines of text, either way up."""
    return (
        classify_page(layout) != Verdict(AS_SCANNED)
        and max(count_printed_lines(layout)) >= FEWEST_LINES
    )


def read_cleaned(
    page: Page, layout: Layout, margins: bool, recognise: Callable[[Pixels], OcrPage]
) -> OcrPage:
    """Return the reading, in the scan's pixels, of whichever turn of the page gives most text."""
    pixels, (across, down) = clean_roughly(page, layout, margins), count_printed_lines(layout)
    readings = []
    for quarters in _list_turns(across, down):
        read = recognise(np.ascontiguousarray(np.rot90(pixels, quarters)))
        readings.append(_turn_back(read, quarters, page.size) if quarters else read)
        if 2 * len(keep_legible(read).lines) >= (down if quarters else max(across, FEWEST_LINES)):
            break
    return max(readings, key=lambda read: len(keep_legible(read).lines))


def _list_turns(across: int, down: int) -> tuple[int, ...]:
    """Return the turns to try, the likeliest first. Dense print seems to have lines both ways."""
    if down < max(FEWEST_LINES, across / 2):
        return (0,)
    return (3, 1, 0) if down >= 2 * across else (0, 3, 1)


def clean_roughly(page: Page, layout: Layout, margins: bool) -> Pixels:
    if classify_page(layout).kind == AS_SCANNED:
        return page.grey
    paper = USUAL_TONES.paper
    ink = paper * min(
        measure_ink(layout.predictions, (layout.dark_marks > 0.5) & layout.paper), 0.7
    )
    black_level, white_level = (ink + share * (paper - ink) for share in LEVELS)
    triple, additions = (
        Triple(black_level, white_level, 1),
        Additions(margins=margins, colour="grey"),
    )
    treatment, source = Treatment(triple, "stretch", Tones(ink, paper), additions), page.source
    return render_plan(
        plan_page(source, make_ground(source, (), layout, treatment), layout, treatment), source
    )


def _turn_back(read: OcrPage, quarters: int, size: tuple[int, int]) -> OcrPage:
    """Return in the scan's pixels what was read after one or three turns against the clock."""
    width, height = size

    def place(found: re.Match[bytes]) -> bytes:
        left, top, right, bottom = map(int, found.groups())
        corners = (left, top), (right, bottom)
        box = bounding_box(
            [(width - y, x) if quarters == 1 else (y, height - x) for x, y in corners]
        )
        return b"bbox %d %d %d %d" % (box.x, box.y, box.right, box.bottom)

    angle = b"; textangle %d; x_size" % (90 * (4 - quarters))
    hocr = PLACE.sub(place, SLOPE.sub(b"", read.generated or b"")).replace(b"; x_size", angle)
    return replace(parse_ocr(hocr)[0], generated=hocr, warnings=read.warnings)
