"""Whether a page is blank. In doubt it is not, since a blank page may be withheld."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.predictions import MAYBE, SURE
from georges_plugin.imaging.layout.views import PAPER_LEVEL
from georges_plugin.imaging.morphology import Window, components, dilate, erode, opening, square
from georges_plugin.imaging.reframing.cutting import mask_marks
from georges_plugin.imaging.resampling import resize
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.regions import KEEPSAKE

# Shares of the scan's longer side. Marks within `NEAR` of each other are one group. A group that
# comes within `EDGE` of the leaf's edge, and stays within `WORN` of it, is a crease or a tear.
NEAR, EDGE, WORN = 0.005, 0.0085, 0.09
HOLED, SOLID, MOSTLY = 0.03, 0.002, 0.8  # so near the edge, a solid blot is a hole or a thread
BLACK, SLENDER = 0.6, 2.5  # of the paper's grey; and a height over a width
SPECK = 0.012  # a mark that fills such a square counts, whatever the network takes it for
BAND = 0.9  # of the scan's width: a library's band is wider, and a label or bookplate is not
FEWEST_CELLS = (
    10  # that the network must be sure of, in a smaller mark or one that was cleaned away
)
# Faint strokes are so much darker than their ground, or so many times its grain. They are so many
# pixels of the working copy long, and so many of them in a row are writing.
FAINT, OVER_GRAIN, SHORTEST, LONGEST, IN_A_ROW = 0.06, 1.5, 10, 60, 3


def is_blank(layout: Layout, cleaned: Pixels) -> bool:
    """Return whether the leaf has no print, picture, stamp or pencil, before or after cleaning."""
    labels = (k for k in layout.of_type(KEEPSAKE) if k.box.width < BAND * layout.size[0])
    if layout.predictions.cover_probability > MAYBE or layout.pictures.any() or any(labels):
        return False
    if not layout.paper.any() or _has_faint_writing(layout):
        return False
    side, sure = max(layout.shape), (layout.predictions.writing > SURE) & layout.paper
    left = resize(mask_marks(cleaned).view(np.uint8) * np.uint8(255), layout.shape) > 0
    marks = left & layout.paper | sure
    inland = cv2.distanceTransform(np.pad(layout.paper, 1).view(np.uint8), cv2.DIST_L2, 3)
    for window, group in components(dilate(marks, NEAR * side)):
        own = marks[window] & group
        depths = inland[1:-1, 1:-1][window][own] / side
        is_worn = depths.min() < EDGE and depths.max() < WORN
        if is_worn or (depths.max() < HOLED and _is_blot(layout, window, own)):
            continue
        is_large = np.count_nonzero(own) > (SPECK * side) ** 2
        if is_large or np.count_nonzero(sure[window] & own) >= FEWEST_CELLS:
            return False
    return True


def _is_blot(layout: Layout, window: Window, own: Mask) -> bool:
    """Return whether a mark is solid, and either black like a hole or slender like a thread."""
    is_solid = opening(np.pad(own, 2), SOLID * max(layout.shape)).sum() > MOSTLY * own.sum()
    _, _, width, height = cv2.boundingRect(own.view(np.uint8))
    is_black = np.median(layout.predictions.darkest[window][own]) < BLACK * PAPER_LEVEL
    return bool(is_solid and (is_black or height > SLENDER * width))


def _has_faint_writing(layout: Layout) -> bool:
    """Return whether crisp strokes stand in a row, though too pale for the network."""
    grey = cv2.GaussianBlur(layout.predictions.grey, (0, 0), 0.6)
    depth = cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, square(5)) / np.maximum(grey, 1)
    inland = resize(
        erode(np.pad(layout.paper, 1), HOLED * max(layout.shape))[1:-1, 1:-1], grey.shape
    )
    if not inland.any():
        return False
    strokes = (depth > max(FAINT, OVER_GRAIN * np.quantile(depth[inland], 0.98))) & inland
    letters = np.zeros(grey.shape, np.float32)
    for (rows, columns), part in components(strokes, 2 * SHORTEST):
        if len(part) >= SHORTEST and max(part.shape) <= LONGEST:
            letters[(rows.start + rows.stop) // 2, (columns.start + columns.stop) // 2] += 1
    row = cv2.boxFilter(letters, -1, (LONGEST, 2 * SHORTEST), normalize=False)
    return bool(row.max() > IN_A_ROW - 0.5)
