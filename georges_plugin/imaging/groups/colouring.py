"""Whether a page is in colour because someone meant it to be."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.hues import find_coloured_strokes, has_colour, measure_chroma
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.lettering import FEWEST_CELLS
from georges_plugin.imaging.layout.predictions import SURE
from georges_plugin.imaging.morphology import Window, components, dilate, keep_connected
from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.profile import BLACK, COLOURED, SPECKED

SPECK = 0.035  # of the page's side: no speck is longer
MOST_SPECKS = 4
SOLID = 0.85  # of its convex hull, a speck fills so much; a letter or a figure fills less
CLEARLY = 1.5  # times the least colour for which a picture is kept in colour
SPECK_CELLS = 30  # so few coloured cells on a page are specks, whatever their shape


def classify_colour(layout: Layout, paper: Floats) -> str:
    """Return whether a colour scan is black, specked or coloured. A keepsake is colour."""
    predictions, is_tinted = layout.predictions, False
    if layout.kept.any():
        return COLOURED
    for window, picture in components(layout.pictures):
        if has_colour(colours := predictions.cells[window] / paper, picture):
            if has_colour(colours, picture, CLEARLY):
                return COLOURED
            is_tinted = True
    probability = predictions.marks[2] * layout.paper
    if (find_coloured_strokes(predictions, layout.paper) & ~dilate(probability > 0.5, 3)).any():
        return COLOURED
    if np.count_nonzero(sure := probability > SURE) < FEWEST_CELLS:
        return SPECKED if is_tinted else BLACK
    spots = list(components(keep_connected(dilate(probability > 0.5, 1), sure)))
    are_specks = np.count_nonzero(sure) < SPECK_CELLS or (
        len(spots) <= MOST_SPECKS and all(_is_speck(layout, *spot) for spot in spots)
    )
    return SPECKED if are_specks else COLOURED


def _is_speck(layout: Layout, window: Window, spot: Mask) -> bool:
    if max(spot.shape) > min(SPECK * max(layout.shape), 2 * min(spot.shape)):
        return False
    fine = tuple(slice(2 * span.start, 2 * span.stop) for span in window)
    chroma = measure_chroma(layout.predictions.levelled[fine])
    points = cv2.findNonZero((chroma >= chroma.max() / 2).view(np.uint8))
    return bool(len(points) > SOLID * cv2.contourArea(cv2.convexHull(points)))
