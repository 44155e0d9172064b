"""Tints too small or too plain for the layout's overview, found by their hue or their outline."""

import cv2
import numpy as np

from georges_plugin.layout.finding import Layout
from georges_plugin.layout.hues import is_tinted
from georges_plugin.layout.maps import fitted, frame, grown, opened, parts, shrunk, square
from georges_plugin.layout.survey import Survey
from georges_plugin.model.arrays import Mask

EDGE_ZONE = 0.03  # of the page; colours there are those of the binding and the bed
SHADED, SOLID = 0.08, 0.6  # depths under the paper; what is darker is ink
FEWEST_LETTERS, OBLONG = 8, 0.85  # a panel's area in square letters, and its share of its box
SHARP, EVEN = 0.6, 0.35  # of its depth: the step at its outline, and the spread inside it


def tints(survey: Survey, layout: Layout) -> Mask:
    tinted = fitted(opened(is_tinted(survey.relative), 1) | _panels(survey), layout.shape)
    if not tinted.any():
        return tinted
    edges = grown(layout.surround | frame(layout.shape, 1), EDGE_ZONE * max(layout.shape))
    return np.asarray(tinted & ~edges)


def _panels(survey: Survey) -> Mask:
    """Grey or buff shading. Unlike a stain, it is oblong and even, and ends sharply."""
    found = np.zeros(survey.depth.shape, bool)
    steps = cv2.morphologyEx(survey.depth, cv2.MORPH_GRADIENT, square(3))
    shaded = opened(survey.depth > SHADED, 2)
    for window, part in parts(shaded, FEWEST_LETTERS * survey.letter**2):
        if part.mean() > OBLONG:
            inside = shrunk(np.pad(part, 1), 1)[1:-1, 1:-1]
            low, depth, high = np.percentile(survey.depth[window][inside], (20, 50, 80))
            is_sharp = np.percentile(steps[window][part & ~inside], 25) > SHARP * depth
            found[window] |= part & (is_sharp and depth < SOLID and high - low < EVEN * depth)
    return found
