"""Cleaning a whole page: even paper, the triple on the text, and care for all else on it."""

from collections.abc import Sequence

import cv2
import numpy as np

from georges_plugin.cleaning.colour import InSrgb, coloured_cells, paint_ink
from georges_plugin.cleaning.fading import strengthened, without_haze
from georges_plugin.cleaning.filter import apply_filter, lookup_table
from georges_plugin.cleaning.ground import Ground
from georges_plugin.cleaning.marks import dirt, fade_dirt, keep_pale_marks
from georges_plugin.cleaning.paper import PAPER_GREY, SHARES, without_grain
from georges_plugin.cleaning.pictures import paint_kept, paint_pictures
from georges_plugin.cleaning.strokes import keep_pale_strokes
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.maps import boxed, enlarged, fitted
from georges_plugin.layout.survey import Survey
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.kinds import AS_SCANNED, PICTURE, TEXT
from georges_plugin.model.treatment import Treatment
from georges_plugin.model.triple import Triple

MIN_SIDE = 8  # pixels
ROUND_A_PLATE = Triple(0.15, 0.92, 1)  # as shares of the paper: a gentle one, for captions


def clean_page(
    pixels: Pixels,
    grey: Pixels,
    words: Sequence[Box],
    layout: Layout | None,
    treatment: Treatment,
    in_srgb: InSrgb = lambda colours: colours,
) -> Pixels:
    """The cleaned page: RGB if it has real colour, else grey.

    The paper is brought everywhere to the grey that it has under the anchor words, so the triple
    means the same with or without flattening. `in_srgb` converts from the scan's colour space.
    """
    additions, layout = treatment.additions, layout and layout.with_things(treatment.things)
    source = grey if additions.colour == "grey" else pixels
    if layout and treatment.kind == AS_SCANNED:
        return _in_mode(_as_scanned(in_srgb(source), layout, treatment), treatment)
    if not (ground := ground_of(pixels, grey, words, layout, treatment)):
        return apply_filter(grey, treatment.triple, treatment.curve)

    flat, paper = ground.flat, ground.paper
    if treatment.kind == TEXT:
        table = lookup_table(treatment.triple, treatment.curve, SHARES * treatment.tones.paper)
        cleaned = _black_on_white(flat, table, ground.survey, ground.plain, treatment)
    else:
        cleaned = cv2.LUT(flat, table := lookup_table(ROUND_A_PLATE, "stretch", SHARES))
    if additions.flatten:
        fade_dirt(cleaned, ground)
    if treatment.kind == TEXT and additions.flatten:
        keep_pale_strokes(cleaned, ground)
    keep_pale_marks(cleaned, ground, table)
    cv2.max(cleaned, enlarged(ground.around.view(np.uint8) * 255, grey.shape), dst=cleaned)
    if source.ndim == 3:
        cleaned = paint_ink(cleaned, source, paper, coloured_cells(ground, treatment), in_srgb)
    cleaned = paint_pictures(cleaned, source, ground, treatment, in_srgb)
    return _in_mode(paint_kept(cleaned, source, ground.layout, in_srgb), treatment)


def ground_of(
    pixels: Pixels, grey: Pixels, words: Sequence[Box], layout: Layout | None, treatment: Treatment
) -> Ground | None:
    """None for a page that gets the triple and nothing else."""
    if not layout or treatment.is_plain or min(grey.shape) < MIN_SIDE:
        return None
    layout = layout.with_things(treatment.things)
    layout = layout.as_plate() if treatment.kind == PICTURE else layout
    return Ground(pixels, grey, words, layout, treatment)


def greys_under_triple(
    pixels: Pixels, grey: Pixels, words: Sequence[Box], layout: Layout | None, treatment: Treatment
) -> Pixels:
    """The greys that the triple is applied to; 255 wherever it has no say."""
    if treatment.kind != TEXT:
        return np.full_like(grey, 255)
    if not (ground := ground_of(pixels, grey, words, layout, treatment)):
        return grey
    greys = cv2.convertScaleAbs(ground.flat, alpha=255 * treatment.tones.paper / PAPER_GREY)
    aside = cv2.max(dirt(ground), (~ground.plain).view(np.uint8) * 255)
    return np.asarray(cv2.max(greys, enlarged(aside, grey.shape), dst=greys))


def _black_on_white(
    flat: Pixels, table: Pixels, survey: Survey, plain: Mask, treatment: Treatment
) -> Pixels:
    if not treatment.additions.flatten:
        return np.asarray(cv2.LUT(flat, table))
    text = survey.text & fitted(plain, survey.text.shape)
    ink = int(table[round(min(treatment.tones.relative_ink, 1) * PAPER_GREY)])
    cleaned = without_haze(cv2.LUT(strengthened(flat, text, survey), table), ink, text, survey)
    return without_grain(cleaned, survey.letter * survey.step)


def _as_scanned(pixels: Pixels, layout: Layout, treatment: Treatment) -> Pixels:
    if not treatment.additions.margins:
        return pixels.copy()
    shape = pixels.shape[:2]
    around = layout.surround & ~boxed(treatment.spared, shape, layout.shape)
    white = enlarged(around.view(np.uint8) * 255, shape)
    cv2.threshold(white, 127, 255, cv2.THRESH_BINARY, dst=white)  # a bitonal page stays bitonal
    return np.asarray(cv2.max(pixels, cv2.merge([white] * 3) if pixels.ndim == 3 else white))


def _in_mode(cleaned: Pixels, treatment: Treatment) -> Pixels:
    """Grey or RGB, as was asked; if it is left to us, grey unless it has any colour."""
    if treatment.additions.colour == "colour":
        return cleaned if cleaned.ndim == 3 else cv2.cvtColor(cleaned, cv2.COLOR_GRAY2RGB)
    if cleaned.ndim == 3 and all(
        np.array_equal(part[..., 0], part[..., n])
        for part in (cleaned[::16], cleaned)
        for n in (1, 2)
    ):
        return np.ascontiguousarray(cleaned[..., 0])
    return cleaned
