"""Black print that lies outside the network's leaf, but on its paper. No network has a say."""

import cv2
import numpy as np

from georges_plugin.layout.bed import BAY, FRINGE
from georges_plugin.layout.lettering import FEWEST_CELLS
from georges_plugin.layout.maps import (
    among,
    closed,
    connected_to,
    frame,
    grown,
    parts,
    quantile,
    shrunk,
    square,
)
from georges_plugin.layout.outlines import hull_of
from georges_plugin.layout.sight import VISIBLE, Sight
from georges_plugin.layout.survey import luma
from georges_plugin.layout.views import PAPER_LEVEL
from georges_plugin.model.arrays import Mask

# Shares of the paper's grey: under which a cell holds ink, and under which it is not bare.
INKED, SOILED = 0.55, 0.88
SAME_PAPER = 0.12  # of each channel
STEP = 0.05  # of the ground's grey
MOSTLY = 0.8  # of a mark: with so much well within the leaf's hull, all of it belongs there
WHITE = 245
RINGED = 0.9  # of the cells round a mark, that are paper


def stray_print(sight: Sight, leaf: Mask) -> Mask:
    """Return the marks to add to a leaf, with some paper round them.

    An edge, a clip or a fold runs on into the bed or out of the scan, and these marks do not.
    Either they continue the print across a gap in the leaf, or they stand free on its paper,
    as a frame does.
    """
    paper = np.maximum(quantile(among(sight.cells, leaf), 0.75), 1)
    darkest = sight.darkest / np.float32(PAPER_LEVEL)
    tone = luma(sight.cells) / luma(paper.astype(np.float32)[None, None])
    inked = (darkest < INKED) | (tone < INKED / 2)
    edge = frame(leaf.shape, 2)
    inked &= ~connected_to(grown(inked, 1), edge)
    if not (inked & ~leaf).any():
        return np.zeros_like(leaf)
    inked = connected_to(inked, ~leaf)
    inland = shrunk(leaf & ~edge, FRINGE * max(leaf.shape))
    inner, found = shrunk(hull_of(leaf), BAY), np.zeros_like(leaf)
    for window, mark in parts(connected_to(inked, inland)):
        is_inner = inner[window][mark].mean() > MOSTLY
        found[window] |= mark if is_inner else mark & inner[window]
    is_paper = cv2.inRange(sight.cells, paper * (1 - SAME_PAPER), paper * (1 + SAME_PAPER)) > 0
    own_paper = connected_to(is_paper & (darkest > VISIBLE), inland)
    free = inked & ~connected_to((darkest < SOILED) | inked, edge)
    if paper.min() >= WHITE:  # it cannot be told from a white bed
        free[:] = False
    # The leaf's own edge has a lighter bed on one side.
    lower, upper = (extreme(luma(sight.ground), square(9)) for extreme in (cv2.erode, cv2.dilate))
    stepped = (lower < (1 - STEP) * upper) & (lower > SOILED * upper)
    for window, around in parts(grown(free, 3)):
        mark = free[window] & around
        ring = around & ~grown(mark, 2)
        is_ringed = ring.any() and is_paper[window][ring].mean() > RINGED
        is_own = own_paper[window][ring].any() and stepped[window][mark].mean() < 0.5
        if is_ringed and is_own and mark.sum() >= FEWEST_CELLS:
            found[window] |= mark
    found = grown(found, 2)
    return found | closed(leaf | found, BAY) & own_paper & grown(found, 2 * BAY)
