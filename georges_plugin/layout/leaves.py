"""The outlines of the leaves, in the cells of the layout."""

import cv2
import numpy as np

from georges_plugin.layout.lettering import FEWEST_CELLS, is_lettered, lines
from georges_plugin.layout.maps import (
    among,
    averaged,
    closed,
    connected_to,
    frame,
    grown,
    opened,
    parts,
    quantile,
    shrunk,
    spread,
    square,
)
from georges_plugin.layout.outlines import REACH, area, filled, traced
from georges_plugin.layout.sight import COMPANY, MAYBE, SURE, VISIBLE, Sight
from georges_plugin.layout.views import PAPER_LEVEL, halved
from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.regions import KEPT, SURROUND

SMALLEST_LEAF = 0.015  # of the scan
FRINGE = 0.025  # of the scan's side: how far in from the network's outline a leaf's edge may stray


def find_leaves(sight: Sight) -> list[Floats]:
    """Each outline runs just inside the leaf's edge, but outside all that is written on it."""
    shape, least = sight.leaf.shape, SMALLEST_LEAF * sight.leaf.size
    rough = filled((o for o in traced(opened(sight.leaf > 0.5, 2), 0) if area(o) > least), shape)
    rough, side = rough | ~rough.any(), max(shape)
    bed = _bed(sight, rough)
    beyond = ~shrunk(rough, REACH * side / 3) | bed
    fringe = grown(beyond | frame(shape, 1), FRINGE * side)
    dark = halved(cv2.erode(sight.flat, square(3))) < VISIBLE * PAPER_LEVEL
    dark |= sight.regions[SURROUND] > MAYBE
    edges = connected_to(dark & fringe | beyond, beyond | frame(shape, 2))
    leaf = opened(~grown(edges, 1), 2) | _writing_at_edge(sight, grown(fringe, 3), grown(bed, 2))
    leaf = connected_to(closed(leaf, 3) & ~bed | _printed_bays(sight, rough), shrunk(rough, 2))
    outlines = [line for line in traced(leaf, 1) if area(line) > least / 2]
    return outlines + _lone_words(sight, ~filled(outlines, shape) & ~grown(bed, 2))


def _bed(sight: Sight, rough: Mask) -> Mask:
    """The surround up to its true edge, where it is far darker than paper, or red like a finger."""
    paper = np.maximum(quantile(among(sight.cells, rough), 0.75), 1)
    red, green = (
        plane / tone for plane, tone in zip(cv2.split(sight.cells)[:2], paper, strict=False)
    )
    black = (green < 0.4) & (sight.marks[0] < SURE)  # bold letters are no bed
    dark = opened(np.pad(black, 3, "edge"), 1) | opened(np.pad(red > 1.2 * green, 3), 3)
    dark = dark[3:-3, 3:-3]
    return spread(dark & ~rough, dark, round(FRINGE * max(dark.shape)))


def _printed_bays(sight: Sight, rough: Mask) -> Mask:
    """A black panel near the leaf's edge looks like the bed, but it is dense with marks."""
    rims = cv2.findContours(rough.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    hull = filled([cv2.convexHull(np.vstack(rims))[:, 0]], rough.shape)
    dense = averaged(sight.marks[:2].max(axis=0) > 0.5, COMPANY) > SURE
    bays = dense & shrunk(hull, COMPANY / 2) & ~rough
    return grown(spread(bays, dense, 2 * COMPANY), COMPANY / 2)


def _writing_at_edge(sight: Sight, fringe: Mask, bed: Mask) -> Mask:
    """With the paper round it. A word belongs to the leaf if much of it may lie there.

    A mere line must lie well inside, or it is the leaf's own edge.
    """
    written = (sight.writing > 0.5) & fringe & ~bed
    found = grown(written & (sight.leaf > 0.95), 2)
    for window, word in parts(grown(written, 2)):
        is_sure = np.count_nonzero(sight.writing[window][word] > SURE) >= FEWEST_CELLS
        is_word = is_sure and is_lettered(sight, window, word & ~bed[window])
        found[window] |= word & (sight.leaf[window][word].mean() > (MAYBE if is_word else 0.9))
    return grown(found, 1) & ~bed


def _lone_words(sight: Sight, beside: Mask) -> list[Floats]:
    """A shelfmark or a credit line beside the leaf. A column of words is the facing page."""
    marks, taken, found = sight.marks[0] * beside, np.zeros_like(beside), []
    words = list(lines(sight, marks * (sight.regions[KEPT] < 0.5)))
    for window in words:
        taken[window] = True
    for window in words:
        written = (marks[:, window[1]] > SURE).sum(axis=1) > 2
        count = np.count_nonzero(written[1:] > written[:-1])
        if count < FEWEST_CELLS and taken[:, window[1]].any(axis=1).mean() < 0.12:
            found += traced(taken[window], 0, window)
    return found
