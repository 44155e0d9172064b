"""The colour that the paper has at each place, so that it can be divided out."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.hues import hue_and_chroma, is_brown
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.survey import LETTER_CELLS, Survey
from georges_plugin.imaging.measures import inpaint, quantile, sample_values
from georges_plugin.imaging.morphology import Window, border_mask, components, dilate, erode, square
from georges_plugin.imaging.resampling import resize, upsample
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.kinds import TEXT
from georges_plugin.model.treatment import Treatment

# The grey that paper is brought to. Above it is room for grain and for a picture's highlights.
PAPER_GREY = 224
SHARES = np.arange(256) / PAPER_GREY  # each flattened grey as a share of the paper
# No shadow is lifted by more than this: darker, it holds more noise than text.
MAX_GAIN = 5
# Depths under the clean paper, as shares of its lightness.
STAINED, MOTTLED, SOLID = 0.03, 0.15, 0.3
# Shares of the ink's depth. Broad ink is BROAD_INK all over, and mostly SOLID_INK or WORN_INK.
# Within a square of RIM cells round its edge, the page is as LIGHT as this.
BROAD_INK, SOLID_INK, WORN_INK, LIGHT, RIM = 0.55, 0.9, 0.8, 0.3, 5
STEM = 4  # letters
YELLOWEST_PAPER = 0.33  # chroma


def estimate_paper(survey: Survey, layout: Layout, covered: Mask, treatment: Treatment) -> Pixels:
    """Return the colour that the paper has at each place of the survey.

    Closing follows a stain up to its rim, and nothing dark is averaged in, so no halo forms.

    Under pictures and solid ink, the paper is continued from the better parts of the leaf.
    """
    shape, additions = survey.depth.shape, treatment.additions
    if not additions.flatten and treatment.kind == TEXT:
        return np.full_like(survey.small, max(round(255 * treatment.tones.paper), 1))
    surround = resize(layout.surround, shape)
    hidden = resize(dilate(covered, 2), shape) | _find_solid_ink(
        survey, resize(layout.dark_marks, shape)
    )
    hidden |= _find_black(survey, treatment.tones.ink_depth) & ~surround
    hidden |= surround & (not additions.margins)
    colour = np.maximum(survey.relative, 1 / MAX_GAIN)
    if hidden.any():
        beneath = _continue_paper(survey, ~dilate(hidden | surround, 2))
        cv2.copyTo(beneath, hidden.view(np.uint8), colour)
    smooth = cv2.GaussianBlur(colour * survey.sheet, (0, 0), survey.letter / LETTER_CELLS)
    return np.asarray(np.maximum(cv2.convertScaleAbs(smooth), 1))


def flatten(
    pixels: Pixels, paper: Pixels | None, window: Window | None = None, white: Floats | float = 1
) -> Pixels:
    """Return the scan, or a window of it, as it would be on even paper of `PAPER_GREY`.

    `white` is what becomes `PAPER_GREY`, as a share of the paper: one, or one for each channel.
    """
    part = pixels[window] if window else pixels
    if paper is None:
        return part
    under = upsample(paper, pixels.shape, window)
    if np.ndim(white):
        under = cv2.transform(under.astype(np.float32), np.diag(white))
        return np.asarray(cv2.divide(part, under, scale=PAPER_GREY, dtype=cv2.CV_8U))
    return np.asarray(cv2.divide(part, under, dst=under, scale=PAPER_GREY / float(white)))


def _continue_paper(survey: Survey, bare: Mask) -> Floats:
    """Return the paper under the pictures, as a share of the survey's sheet."""
    if np.count_nonzero(bare) > 20 * survey.letter**2:
        usual = np.percentile(sample_values(survey.depth, bare), 60)
        return inpaint(survey.relative, bare & (survey.depth <= usual + STAINED), 1)
    # With no paper to go by, the sheet may be a wash: only a yellowing is taken out of it.
    if survey.sheet.ndim == 2:
        return np.ones_like(survey.sheet)
    hue, chroma = hue_and_chroma(survey.sheet / 255)
    is_aged = is_brown(hue).mean() > 0.5 and chroma.mean() < YELLOWEST_PAPER
    return np.asarray(
        1 + (not is_aged) * (survey.sheet.max(axis=2, keepdims=True) / survey.sheet - 1), np.float32
    )


def _find_solid_ink(survey: Survey, marks: Floats) -> Mask:
    """Return the ink that is too broad to be closed over, as in the stems of a title.

    A stain has no marked rim, or else it has darker strokes inside.
    """
    solid, marked = np.zeros(marks.shape, bool), cv2.dilate(marks, square(3))
    deep = survey.depth > SOLID
    rims = deep & (~erode(deep, 1) | border_mask(deep.shape, 1))
    for window, part in components(deep):
        if quantile(marked[window][rims[window] & part], 0.3) > 0.5:
            strokes = survey.tone[window] < 1 - survey.depth[window] - MOTTLED
            solid[window] |= part & (strokes[part].mean() < 0.2)
    return solid


def _find_black(survey: Survey, ink_depth: float) -> Mask:
    """Return the broad places that are as dark as the ink and end sharply, as no shadow does."""
    deep = survey.depth > BROAD_INK * ink_depth
    black = np.zeros_like(deep)
    if not deep.any():
        return black
    rims = deep & ~erode(deep, 1)
    beside = cv2.dilate(survey.tone, square(RIM))
    for window, part in components(deep):
        rim = rims[window] & part
        is_solid = quantile(survey.depth[window][part], 0.5) > SOLID_INK * ink_depth
        # Between the beams of notes, the paper is dark too. A stem is mottled, but long.
        is_stem = max(part.shape) > STEM * survey.letter
        is_mottled = 1 - quantile(survey.tone[window][part], 0.5) > WORN_INK * ink_depth
        is_black = is_solid or (is_stem and is_mottled)
        if is_black and rim.any() and quantile(beside[window][rim], 0.3) > 1 - LIGHT * ink_depth:
            black[window] |= part
    # Its soft edge is no paper either.
    return dilate(black, 1)
