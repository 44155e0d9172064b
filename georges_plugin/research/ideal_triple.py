"""The triple that brings an aged page closest to its pristine version."""

import cv2
import numpy as np

from georges_plugin.imaging.cleaning.filter import GREYS, make_lookup_table
from georges_plugin.model.arrays import Floats, Pixels
from georges_plugin.model.triple import Curve, Triple

MIDDLE_WEIGHT = 2
# The blur, in pixels, of the page aimed at: letters are to come out smooth, not bitonal.
SOFTNESS = 0.5
GAMMAS = np.arange(0.6, 3.01, 0.1).round(1)
# Under the stretching curve, gamma trades off against the levels; a narrow range keeps cases alike.
STRETCH_GAMMAS = (0.9, 1.0, 1.1)


def grey_costs(aged: Pixels, pristine: Pixels) -> Floats:
    """Return, at [g, v], how far the pixels of grey g are from the pristine if they become v.

    The distance is L1. The middle of every stroke, however thin, must be black and counts for
    more: pale hairlines are what a reader notices.
    """
    pristine = cv2.GaussianBlur(pristine, (0, 0), SOFTNESS)
    strokes = pristine < 160
    depth = cv2.distanceTransform(strokes.view(np.uint8), cv2.DIST_L2, 3)
    middle = strokes & (depth >= cv2.dilate(depth, np.ones((3, 3), np.uint8)))
    weights = np.where(middle, MIDDLE_WEIGHT, 1)
    pairs = aged.astype(int) * 256 + np.where(middle, 0, pristine)
    counts = np.bincount(pairs.ravel(), weights.ravel(), minlength=256 * 256)
    return np.asarray(counts.reshape(256, 256) @ np.abs(GREYS[:, None] - GREYS))


def fit_triple(costs: Floats, curve: Curve) -> Triple:
    """Return the triple with the least sum of `costs[g, what g becomes]`."""
    return _fit_clip(costs) if curve == "clip" else _fit_stretch(costs)


def _fit_stretch(costs: Floats) -> Triple:
    """Return the best triple of a coarse grid over all levels, and then of a fine one."""
    blacks = whites = np.arange(0, 256, 5)
    for _ in range(2):
        black, white = (grid.ravel()[:, None] for grid in np.meshgrid(blacks, whites))
        usable = ((black >= 0) & (black < white) & (white < 256))[:, 0]
        black, white = black[usable], white[usable]
        x = np.clip((np.arange(256) - black) / (white - black), 0, 1)
        totals = [
            costs[np.arange(256), np.rint(255 * x**gamma).astype(int)].sum(axis=1)
            for gamma in STRETCH_GAMMAS
        ]
        which, row = np.unravel_index(np.argmin(totals), np.shape(totals))
        low, high = black[row, 0], white[row, 0]
        blacks, whites = low + np.arange(-5, 6), high + np.arange(-5, 6)
    return Triple(round(low / 255, 4), round(high / 255, 4), STRETCH_GAMMAS[which])


def _fit_clip(costs: Floats) -> Triple:
    """Return the best of every pair of levels with every gamma. Running sums make that cheap."""
    # Greys below `first` become black, those from `end` on white.
    first, end = np.triu_indices(256)
    first, end = first[first > 0], end[first > 0]

    def below(values: Floats) -> Floats:
        return np.concatenate([[0], np.cumsum(values)])

    black, white = below(costs[:, 0]), below(costs[:, 255])
    best = []
    for gamma in GAMMAS:
        kept = below(costs[np.arange(256), make_lookup_table(Triple(0, 1, gamma))])
        total = black[first] + kept[end] - kept[first] + white[-1] - white[end]
        # Greys that the page lacks cost nothing either way: take the narrowest range.
        choice = np.lexsort((end - first, total.round(6)))[0]
        best.append((total[choice], first[choice], end[choice], gamma))
    _, low, high, gamma = min(best)
    return Triple(round((low - 0.5) / 255, 4), round((high - 0.5) / 255, 4), gamma)
