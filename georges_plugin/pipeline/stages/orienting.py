"""Which way up a scan is cleaned: as the operator has turned it, or as `--upright` finds it."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from georges_plugin.errors import InputError
from georges_plugin.imaging.layout.kinds import classify_page
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.type_lines import count_printed_lines
from georges_plugin.imaging.reframing.ascenders import weigh_ascenders
from georges_plugin.imaging.resampling import downsample
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Scan
from georges_plugin.model.kinds import PICTURE
from georges_plugin.model.languages import LANGUAGES
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.settings import Settings
from georges_plugin.model.turn import TURNS, Turn
from georges_plugin.pipeline.stages.ocr_agreement import is_foreign
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.recognition import clean_roughly
from georges_plugin.pipeline.stages.values import Context
from georges_plugin.sources.ocr.legibility import count_level_letters, count_sure_letters
from georges_plugin.sources.ocr.loading import read_given_ocr
from georges_plugin.sources.ocr.placement import lies_in_place

COMMON_WORDS = {word for one in LANGUAGES for word in one.common_words.split() if len(word) > 1}
FEWEST_WORDS, REAL_TEXT = 25, 0.15  # the share of common words, which nonsense does not reach
AGREED = 0.9  # of the lines, that must run one way
SAME_SHAPE = 0.03
SAMPLE = 0.4  # of the side of the print: Tesseract first reads such a square
LARGEST_SAMPLE = 2400  # pixels a side
# A reading with so many sure letters wins, if it has so many times more than any other.
FEWEST_LETTERS, LEAD, SLIGHT_LEAD = 20, 5, 2
PLAIN_LETTERS, PLAIN_SHARE = 40, 0.6  # one with so many, and this share of all, needs no rival
LIKELY, DETECTED = 45, 2.0  # confidences: in a word of the whole page, and of the detector
LIKELY_SHAPES, PLAIN_SHAPES = 1.75, 3  # standard deviations
WRITTEN = 0.002  # of the scan: a page with fewer marks and no picture has no way up


def orient(context: Context, page: Page) -> Scan:
    """Return the scan with its turn. A frame that was set by hand holds the scan as it is."""
    decision = context.decisions.about(page.fingerprint if context.decisions else None)
    degrees = decision.turn
    if degrees is None and context.settings.upright and not decision.is_framed:
        degrees = find_turn(page, context.settings)
        if degrees is None:
            return replace(page.scan, may_be_turned=True)
    return replace(page.scan, turn=Turn(degrees, page.size) if degrees else None)


def find_turn(page: Page, settings: Settings) -> int | None:
    """Return the degrees clockwise that bring a page upright, or None if that is unclear."""
    degrees = _ask_ocr(page)
    if degrees == 0:
        return 0
    layout = Layout(page.predictions, page.size)
    if degrees is None:
        degrees = 0 if _is_bare(layout) else _ask_print(page, layout, settings)
    # A wide plate is often printed sideways, on a page that is upright.
    return None if degrees in (90, 270) and classify_page(layout).kind == PICTURE else degrees


def _is_bare(layout: Layout) -> bool:
    marks = (layout.dark_marks > 0.5) & layout.paper
    is_leaf = layout.predictions.cover_probability < 0.5
    return bool(is_leaf and marks.mean() < WRITTEN and not layout.pictures.any())


def _ask_ocr(page: Page) -> int | None:
    """Return the turn that makes the lines of the page's own OCR run from left to right.

    OCR tells only if it has real words, and they lie on the ink. An engine that is given a page
    upside down reads level lines too.
    """
    ocr = read_given_ocr(page.master)
    words = [word.text.casefold().strip(".,;:") for word in ocr.words()]
    if len(words) < FEWEST_WORDS or sum(w in COMMON_WORDS for w in words) < REAL_TEXT * len(words):
        return None
    turns = _list_line_turns(ocr)
    degrees = max(TURNS, key=turns.count)
    if not turns or turns.count(degrees) < AGREED * len(turns) or _is_stretched(ocr):
        return None
    if not lies_in_place(page.grey, ocr) or (not degrees and is_foreign(page.grey, ocr)):
        return None
    return degrees


def _list_line_turns(ocr: OcrPage) -> list[int]:
    """Return the turn that each line asks for, if its words have boxes of their own."""
    turns = []
    for line in ocr.lines:
        if len(line.words) > 2 and not any(word.estimated for word in line.words):
            (x, y), (last_x, last_y) = line.words[0].box.middle, line.words[-1].box.middle
            turns.append(round(math.degrees(math.atan2(y - last_y, last_x - x)) / 90) % 4 * 90)
    return turns


def _is_stretched(ocr: OcrPage) -> bool:
    """Return whether the OCR was made for a page of another shape, such as the turned one."""
    placement = ocr.placement
    return bool(placement and placement.a and abs(abs(placement.e / placement.a) - 1) > SAME_SHAPE)


def _ask_print(page: Page, layout: Layout, settings: Settings) -> int | None:
    """Return the turn by the shapes of the letters, and by what Tesseract makes of them."""
    from georges_plugin.sources.ocr.tesseract import detect_orientation, name_asked_model, recognise

    def read(pixels: Pixels, as_block: bool, degrees: int) -> OcrPage:
        turned = np.ascontiguousarray(np.rot90(pixels, -degrees // 90))
        return recognise(page.scan.path, turned, None, name_asked_model(settings), as_block)

    cleaned = clean_roughly(page, layout, margins=True)
    shaped, strength = weigh_ascenders(cleaned, count_printed_lines(layout))
    if shaped == 0 and strength >= PLAIN_SHAPES:
        return 0
    if not settings.tesseract:
        return None
    sample, whole = _shrink(_cut_sample(cleaned)), _shrink(cleaned)
    order = [(shaped + more) % 360 for more in (0, 180, 90, 270)]
    try:
        degrees = _read_sample(partial(read, sample, True), order)
        if degrees is not None:
            return degrees
        counts = {turn: count_level_letters(read(whole, False, turn), LIKELY) for turn in TURNS}
    except InputError:  # Tesseract is missing or broken, which reading the page's text reports
        return None
    # The model hardly reads this print, as with black letter. Each of three signs then errs now
    # and again, so two must agree, and the shapes must not speak against them.
    detected, confidence = detect_orientation(whole) or (None, 0)
    signs = [
        shaped if strength >= LIKELY_SHAPES else None,
        _find_leader(counts, SLIGHT_LEAD),
        detected if confidence >= DETECTED else None,
    ]
    agreed = (turn for turn in TURNS if signs.count(turn) >= 2 and signs[0] in (None, turn))
    return next(agreed, None)


def _read_sample(read: Callable[[int], OcrPage], order: list[int]) -> int | None:
    """Return the turn in which a sample has many words that Tesseract is sure of."""
    counts = {}
    for degrees in order:
        counts[degrees], every = count_sure_letters(read(degrees))
        if counts[degrees] >= max(PLAIN_LETTERS, PLAIN_SHARE * every):
            return degrees
    return _find_leader(counts, LEAD)


def _find_leader(counts: dict[int, int], lead: float) -> int | None:
    best, second, *_ = sorted(counts, key=lambda degrees: -counts[degrees])
    return best if counts[best] >= max(FEWEST_LETTERS, lead * counts[second]) else None


def _cut_sample(cleaned: Pixels) -> Pixels:
    """Return a square from the middle of the print."""
    rows, columns = np.nonzero(cleaned[::4, ::4] < 128)
    if not len(rows):
        return cleaned
    reach = round(2 * SAMPLE * max(np.ptp(rows), np.ptp(columns))) + 1
    y, x = (4 * int(np.median(values)) for values in (rows, columns))
    return cleaned[max(y - reach, 0) : y + reach, max(x - reach, 0) : x + reach]


def _shrink(pixels: Pixels) -> Pixels:
    scale = LARGEST_SAMPLE / max(pixels.shape)
    if scale >= 1:
        return pixels
    return downsample(pixels, tuple(max(round(side * scale), 1) for side in pixels.shape))
