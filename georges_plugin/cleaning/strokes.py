"""Following pale strokes, such as pencil, through the black text that hides them."""

import cv2
import numpy as np

from georges_plugin.cleaning.paper import PAPER_GREY
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.maps import (
    enlarged,
    fitted,
    grown,
    spread,
    square,
    strips,
    unspeckled,
    window_of,
)
from georges_plugin.layout.survey import Survey
from georges_plugin.layout.views import shrunk_to
from georges_plugin.model.arrays import Mask, Pixels

# Lengths are in pixels of the working copy, and contrasts in greys of the flattened page.
BROADEST, BESIDE_INK = 13, 2
BLACK_INK = 128  # what the triple makes darker than this grey needs no help
STAINED, BESIDE_EDGE = 0.15, 0.025  # a depth under the clean paper, and a share of the page
BROWN = 0.2  # of its contrast: by so much more, a spot of foxing darkens blue than red
MOTTLE = 85  # the percentile of the bare paper's contrast that counts as its own
PLAIN, OVER_MOTTLE = 15, 1.6  # a stroke has this contrast, and so many times the mottle
FAINT, FADING = 8, 6  # it may fade to this contrast, for this length
# The odds that a mark needs. Where the other side is blank, little else looks like one.
SURE, LIKELY_ENOUGH = 0.7, 0.1
SHORTEST, GAP, FEWEST_PIXELS = 13, 12, 18  # a piece's area; pieces so near form a group; its area
LEAST_BELIEVED = 0.1  # of a group: a few sure strokes do not vouch for a page of show-through
BOOST, GRAIN = 1.5, 3  # a stroke gets this many times its darkness beyond so many greys


def keep_pale_strokes(
    cleaned: Pixels, flat: Pixels, flat_copy: Pixels, layout: Layout, survey: Survey, where: Mask
) -> None:
    """Draw in the groups of pale strokes that stand out from unstained paper.

    `flat_copy` is `flat` at the size of the working copy.
    """
    where = where & (fitted(survey.depth, layout.shape) < STAINED)
    where &= ~grown(layout.surround, BESIDE_EDGE * max(layout.shape))
    shape = flat_copy.shape
    strokes = _strokes(flat_copy, shrunk_to(cleaned, shape) < BLACK_INK, layout, where)
    weights = grown(strokes, 1).view(np.uint8) * 255
    for window in strips(window_of(weights > 0), shape, flat.shape):
        depth = cv2.subtract(PAPER_GREY - GRAIN, flat[window])
        weight = enlarged(weights, flat.shape, window)
        cv2.multiply(depth, weight, dst=depth, scale=BOOST / PAPER_GREY)
        np.minimum(cleaned[window], ~depth, out=cleaned[window])


def _strokes(flat: Pixels, inked: Mask, layout: Layout, where: Mask) -> Mask:
    smooth = cv2.GaussianBlur(flat, (3, 3), 0.6)
    contrast = cv2.morphologyEx(smooth, cv2.MORPH_BLACKHAT, square(BROADEST))
    bare = ~grown(inked, BESIDE_INK) & fitted(where, flat.shape)
    mottle = np.percentile(np.append(contrast[::4, ::4][bare[::4, ::4]], 0), MOTTLE)
    red, _, blue = cv2.split(cv2.blur(layout.sight.levelled, (3, 3)))
    is_grey = cv2.subtract(red, blue) < cv2.convertScaleAbs(contrast, alpha=BROWN, beta=2)
    plain = unspeckled(bare & is_grey & (contrast > int(max(OVER_MOTTLE * mottle, PLAIN))))
    believed = fitted(layout.believed_marks > SURE, flat.shape) & ~grown(inked, 2 * BESIDE_INK)
    if (blank := layout.sight.blank_behind) is not None:
        believed |= fitted((layout.marks > LIKELY_ENOUGH) & blank, flat.shape)
    if np.count_nonzero(believed & plain) < FEWEST_PIXELS:
        return np.zeros_like(plain)
    pieces = cv2.connectedComponents(plain.view(np.uint8))[1][plain]
    size = np.zeros(plain.shape, np.int32)
    size[plain] = np.bincount(pieces)[pieces]
    long = size >= SHORTEST
    count, groups = cv2.connectedComponents(grown(long, GAP).view(np.uint8))
    proof, extent = (np.bincount(groups[at], minlength=count) for at in (believed & long, long))
    is_writing = proof >= np.maximum(FEWEST_PIXELS, LEAST_BELIEVED * extent)
    is_writing[0] = False
    plain[plain] = is_writing[groups[plain]]
    faint = bare & (contrast > int(max(mottle, FAINT)))
    return spread(plain, faint, FADING)
