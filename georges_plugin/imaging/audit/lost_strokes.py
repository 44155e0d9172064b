"""Dark strokes that the scan has and the cleaned page has not. No network has a say in this."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.bed import FRINGE
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.views import PAPER_LEVEL
from georges_plugin.imaging.measures import luma, quantile, sample_values
from georges_plugin.imaging.morphology import (
    Window,
    border_mask,
    components,
    dilate,
    erode,
    geodesic_dilate,
    keep_connected,
    opening,
    square,
)
from georges_plugin.imaging.polygons import OBLONG
from georges_plugin.imaging.resampling import halve, resize
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.tones import PALEST_PRINT

DARK, CRISP = 0.6, 0.5  # of the ink's depth: a stroke's own, and the step at its edge
WHITENED, BLACK = 200, 100  # greys of the cleaned page
LEAST_PIECE, LEAST_LOST = 12, 40  # pixels of the working copy: in one place, and on the page
LEAST_CUT = 400  # such pixels, of a mark that the leaf's outline has cut
BLACK_TAB = 0.35  # of the paper's grey
LEAST_TAB, CLEAR = 0.02, 6  # of the scan's side; and cells of leaf that lie round a tab


def find_lost_strokes(layout: Layout, darkest: Pixels, meant: Mask) -> list[Window]:
    """Return the windows, in cells, where dark strokes have turned white, unless that was `meant`.

    `darkest` has the cleaned page's darkest grey near each pixel of the working copy. Outside the
    leaves, a stroke counts only if it continues one that stayed.
    """
    flat, shape = layout.predictions.flat, darkest.shape
    on_leaf = resize(erode(~layout.surround, 1), shape)
    if not on_leaf.any():
        return []
    depth = max(1 - float(quantile(sample_values(flat, on_leaf), 0.01)) / PAPER_LEVEL, PALEST_PRINT)
    dark = flat < PAPER_LEVEL * (1 - DARK * depth)
    gone = dark & (darkest > WHITENED) & ~resize(meant, shape)
    if np.count_nonzero(gone) < LEAST_LOST:
        return []
    # Foxing may be as dark as pale print, but it is soft.
    edges = cv2.morphologyEx(flat, cv2.MORPH_GRADIENT, square(3)) > CRISP * depth * PAPER_LEVEL
    found = _find_pieces(keep_connected(gone, dilate(edges, 1)) & on_leaf, LEAST_PIECE)
    if sum(count for count, _ in found) < LEAST_LOST:
        found = []
    beside = gone & ~on_leaf & ~border_mask(shape, 4)
    stayed = dilate(opening(dark & (darkest < BLACK), 1) & on_leaf, 4)
    found += _find_pieces(
        geodesic_dilate(beside & stayed, beside, round(FRINGE * max(shape))), LEAST_CUT
    )
    return [
        (
            slice(rows.start // 2, rows.stop // 2 + 1),
            slice(columns.start // 2, columns.stop // 2 + 1),
        )
        for _, (rows, columns) in found
    ]


def _find_pieces(pixels: Mask, least: int) -> list[tuple[int, Window]]:
    groups = components(dilate(pixels, 1), least) if pixels.any() else ()
    counted = ((int(np.count_nonzero(pixels[at] & part)), at) for at, part in groups)
    return [(count, at) for count, at in counted if count >= least]


def find_lost_tabs(layout: Layout, darkest: Pixels, meant: Mask) -> list[Window]:
    """Return the black oblongs that were whitened at the scan's edge, with leaf on three sides.

    A thumb tab that runs off the page looks just like a clip.
    """
    grey, leaf = luma(layout.predictions.cells), ~layout.surround
    if not leaf.any():
        return []
    black = opening(grey < BLACK_TAB * quantile(sample_values(grey, leaf), 0.75), 2)
    gone = keep_connected(black, border_mask(grey.shape, 1)) & (halve(darkest) > WHITENED) & ~meant
    near_leaf, found = cv2.dilate(leaf.view(np.uint8), square(4 * CLEAR)).view(bool), []
    for (rows, columns), part in components(gone):
        is_inner = (
            rows.start > 0 and rows.stop < len(grey),
            columns.start > 0 and columns.stop < grey.shape[1],
        )
        around = np.s_[
            max(rows.start - CLEAR, 0) : rows.stop + CLEAR,
            max(columns.start - CLEAR, 0) : columns.stop + CLEAR,
        ]
        is_oblong = part.mean() > OBLONG and min(part.shape) > LEAST_TAB * max(grey.shape)
        if is_oblong and any(is_inner) and (near_leaf | black)[around].all():
            found.append((rows, columns))
    return found
