"""Following pale strokes, such as pencil, through the black text that hides them."""

import cv2
import numpy as np

from georges_plugin.imaging.cleaning.ground import Ground
from georges_plugin.imaging.cleaning.marks import BOOST, GRAIN, PaleMarks
from georges_plugin.imaging.cleaning.paper import MOTTLED, PAPER_GREY
from georges_plugin.imaging.cleaning.sparse_map import SparseMap
from georges_plugin.imaging.layout.bed import FRINGE
from georges_plugin.imaging.layout.lettering import WORD_CELLS
from georges_plugin.imaging.layout.predictions import SURE, Predictions
from georges_plugin.imaging.layout.views import BROADEST_STROKE
from georges_plugin.imaging.measures import quantile, sample_values
from georges_plugin.imaging.morphology import despeckle, dilate, geodesic_dilate, square
from georges_plugin.imaging.resampling import GAIN_UNIT, resize
from georges_plugin.model.arrays import Mask, Pixels

# Lengths are in pixels of the working copy, and contrasts in greys of the flattened page.
BROWN = 0.2  # of its contrast: by so much more, a spot of foxing darkens blue than red
PLAIN, OVER_MOTTLE = 15, 1.6  # a stroke has this contrast, and so many times the paper's mottle
INKED = 100  # the grey, once cleaned, under which a stroke needs no help
GAP = 12  # pieces of at least this area, and no further apart, form a group
LEAST_BELIEVED = 0.1  # of a group: a few sure strokes do not vouch for a page of show-through
FAINT_PLAIN, FAINT_MARK = 7, 0.125  # the contrast of a fading stroke; the probability of a mark


def find_pale_strokes(ground: Ground, cleaned: Pixels) -> PaleMarks:
    """Return the groups of pale strokes that stand out from the paper, beside the black ink."""
    layout = ground.layout
    where = ground.plain & (resize(ground.survey.depth, layout.shape) < MOTTLED)
    where &= ~dilate(layout.surround, FRINGE * max(layout.shape))
    strokes = dilate(_follow_strokes(ground.flat, cleaned < INKED, layout.predictions, where), 1)
    return PaleMarks(
        np.full(layout.shape, round(PAPER_GREY * (1 - GRAIN)), np.uint8),
        SparseMap.of(strokes.view(np.uint8) * round(GAIN_UNIT * BOOST * 255 / PAPER_GREY)),
    )


def _follow_strokes(flat: Pixels, inked: Mask, predictions: Predictions, where: Mask) -> Mask:
    smooth = cv2.GaussianBlur(flat, (3, 3), 0.6)
    contrast = cv2.morphologyEx(smooth, cv2.MORPH_BLACKHAT, square(BROADEST_STROKE))
    bare = ~dilate(inked, 2) & resize(where, flat.shape)
    mottle = float(quantile(np.append(sample_values(contrast, bare), [0]), 0.85))
    brown = cv2.subtract(
        *(cv2.blur(plane, (3, 3)) for plane in cv2.split(predictions.levelled)[::2])
    )
    is_grey = brown < cv2.convertScaleAbs(contrast, alpha=BROWN, beta=2)
    plain = despeckle(bare & is_grey & (contrast > int(max(OVER_MOTTLE * mottle, PLAIN))))
    believed = resize(predictions.writing > SURE, flat.shape) & ~dilate(inked, 4)
    if (blank := predictions.blank_behind) is not None:  # there, little else looks like a mark
        believed |= resize((predictions.marks[0] > FAINT_MARK) & blank, flat.shape)
    if np.count_nonzero(believed & plain) < WORD_CELLS:
        return np.zeros_like(plain)
    pieces = cv2.connectedComponents(plain.view(np.uint8))[1][plain]
    long = np.zeros_like(plain)
    long[plain] = np.bincount(pieces)[pieces] > GAP
    count, groups = cv2.connectedComponents(dilate(long, GAP).view(np.uint8))
    proof, extent = (np.bincount(groups[at], minlength=count) for at in (believed & long, long))
    is_writing = proof >= np.maximum(WORD_CELLS, LEAST_BELIEVED * extent)
    is_writing[0] = False
    if not is_writing.any():
        return np.zeros_like(plain)
    plain[plain] = is_writing[groups[plain]]
    # A stroke may fade to half its contrast for a short way.
    return geodesic_dilate(plain, bare & (contrast > int(max(mottle, FAINT_PLAIN))), GAP // 2)
