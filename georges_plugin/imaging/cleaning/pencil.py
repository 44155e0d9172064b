"""Pale writing that the networks have overlooked, such as a folio number in pencil."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.lettering import WORD_CELLS
from georges_plugin.imaging.layout.predictions import Predictions
from georges_plugin.imaging.layout.views import BROADEST_STROKE
from georges_plugin.imaging.measures import edge_isotropy, quantile, sample_values
from georges_plugin.imaging.morphology import components, dilate, square
from georges_plugin.imaging.resampling import halve
from georges_plugin.model.arrays import Mask

CONTRAST = 22  # greys of the levelled page
OVER_MOTTLE = 2.5  # times the mottle of the bare paper, show-through included
CRISP = 0.25  # of its contrast, a stroke loses so much to a slight blur; show-through loses less
BROWN = 1 / 3  # of its contrast: by so much more, foxing darkens blue than red
ALL_WAYS = 0.3  # the least variety in the directions of its strokes: a crease has only one
MOST_GROUPS = 40  # more are the grain of the paper


def find_overlooked_writing(predictions: Predictions, where: Mask) -> Mask:
    """Return the cells of crisp, grey strokes that run all ways, among the cells given."""
    scan, found = predictions.flat, np.zeros_like(where)
    smooth = cv2.GaussianBlur(scan, (3, 3), 0.6)
    contrast = cv2.morphologyEx(smooth, cv2.MORPH_BLACKHAT, square(BROADEST_STROKE))
    mottle = float(quantile(np.append(sample_values(halve(contrast), where), [0]), 0.95))
    strokes = contrast > int(max(CONTRAST, OVER_MOTTLE * mottle))
    cells = (halve(strokes.view(np.uint8) * 4) > 0) & where
    groups = [
        (window, group)
        for window, group in components(dilate(cells, 3))
        if np.count_nonzero(group & cells[window]) >= WORD_CELLS
    ]
    for window, group in groups if len(groups) <= MOST_GROUPS else ():
        fine = tuple(slice(2 * span.start, 2 * span.stop) for span in window)
        own = (contrast[fine] > CONTRAST) & (group & where[window]).repeat(2, 0).repeat(2, 1)
        depth = contrast[fine][own].mean()
        sharpness = cv2.subtract(cv2.GaussianBlur(scan[fine], (0, 0), 1.5), scan[fine])
        red, _, blue = predictions.levelled[fine][own].astype(int).T
        is_crisp = sharpness[own].mean() > CRISP * depth
        is_grey = np.maximum(red - blue, 0).mean() < BROWN * depth
        if is_crisp and is_grey and edge_isotropy(scan[fine], dilate(own, 1)) > ALL_WAYS:
            found[window] |= dilate(halve(own.view(np.uint8) * 4) > 0, 1)
    return found
