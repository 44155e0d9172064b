"""Black print that lies outside the network's leaf, but on its paper. No network has a say."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.bed import BAY, FRINGE
from georges_plugin.imaging.layout.lettering import FEWEST_CELLS
from georges_plugin.imaging.layout.predictions import VISIBLE, Predictions
from georges_plugin.imaging.layout.views import PAPER_LEVEL
from georges_plugin.imaging.measures import luma, quantile, sample_values
from georges_plugin.imaging.morphology import (
    border_mask,
    closing,
    components,
    dilate,
    erode,
    keep_connected,
    square,
)
from georges_plugin.imaging.polygons import convex_hull
from georges_plugin.model.arrays import Mask

# Shares of the paper's grey: under which a cell is solid ink, holds some, or is not bare.
SOLID, INKED, SOILED = 0.275, 0.55, 0.88
SAME_PAPER = 0.12  # of each channel
STEP = 0.05  # of the ground's grey
MOSTLY = 0.8  # of a mark: with so much well within the leaf's hull, all of it belongs there
WHITE = 245
RINGED = 0.9  # of the cells round a mark, that are paper


def find_stray_print(predictions: Predictions, leaf: Mask) -> Mask:
    """Return the marks to add to a leaf, with some paper round them.

    An edge, a clip or a fold runs on into the bed or out of the scan, and these marks do not.
    Either they continue the print across a gap in the leaf, or they stand free on its paper,
    as a frame does.
    """
    paper = np.maximum(quantile(sample_values(predictions.cells, leaf), 0.75), 1)
    darkest = predictions.darkest / np.float32(PAPER_LEVEL)
    tone = luma(predictions.cells) / luma(paper.astype(np.float32)[None, None])
    inked = (darkest < INKED) | (tone < SOLID)
    edge = border_mask(leaf.shape, 2)
    inked &= ~keep_connected(dilate(inked, 1), edge)
    if not (inked & ~leaf).any():
        return np.zeros_like(leaf)
    inked = keep_connected(inked, ~leaf)
    inland = erode(leaf & ~edge, FRINGE * max(leaf.shape))
    inner, found = erode(convex_hull(leaf), BAY), np.zeros_like(leaf)
    for window, mark in components(keep_connected(inked, inland)):
        is_inner = inner[window][mark].mean() > MOSTLY
        found[window] |= mark if is_inner else mark & inner[window]
    is_paper = (
        cv2.inRange(predictions.cells, paper * (1 - SAME_PAPER), paper * (1 + SAME_PAPER)) > 0
    )
    own_paper = keep_connected(is_paper & (darkest > VISIBLE), inland)
    free = inked & ~keep_connected((darkest < SOILED) | inked, edge)
    if paper.min() >= WHITE:  # it cannot be told from a white bed
        free[:] = False
    # The leaf's own edge has a lighter bed on one side.
    lower, upper = (
        extreme(luma(predictions.ground), square(9)) for extreme in (cv2.erode, cv2.dilate)
    )
    stepped = (lower < (1 - STEP) * upper) & (lower > SOILED * upper)
    for window, around in components(dilate(free, 3)):
        mark = free[window] & around
        ring = around & ~dilate(mark, 2)
        is_ringed = ring.any() and is_paper[window][ring].mean() > RINGED
        is_own = own_paper[window][ring].any() and stepped[window][mark].mean() < 0.5
        if is_ringed and is_own and mark.sum() >= FEWEST_CELLS:
            found[window] |= mark
    found = dilate(found, 2)
    return found | closing(leaf | found, BAY) & own_paper & dilate(found, 2 * BAY)
