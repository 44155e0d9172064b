"""The triple that brings an aged page closest to its pristine version."""

import numpy as np

from georges_plugin.arrays import Floats, Pixels
from georges_plugin.cleaning.filter import GREYS, lookup_table
from georges_plugin.triple import Triple

GAMMAS = np.arange(0.6, 3.01, 0.1).round(1)


def grey_costs(aged: Pixels, pristine: Pixels) -> Floats:
    """costs[g, v]: how far the pixels of grey g are from the pristine page if they become v."""
    pairs = np.bincount(aged.ravel().astype(int) * 256 + pristine.ravel(), minlength=256 * 256)
    return np.asarray(pairs.reshape(256, 256) @ np.abs(GREYS[:, None] - GREYS))


def fit_triple(aged: Pixels, pristine: Pixels) -> Triple:
    """Try every pair of levels with every gamma of `GAMMAS`; running sums make that cheap."""
    costs = grey_costs(aged, pristine)
    # Greys below `first` become black, those from `end` on white.
    first, end = np.triu_indices(256)
    first, end = first[first > 0], end[first > 0]

    def below(values: Floats) -> Floats:
        return np.concatenate([[0], np.cumsum(values)])

    black, white = below(costs[:, 0]), below(costs[:, 255])
    best = []
    for gamma in GAMMAS:
        kept = below(costs[np.arange(256), lookup_table(Triple(0, 1, gamma))])
        total = black[first] + kept[end] - kept[first] + white[-1] - white[end]
        # Greys that the page lacks cost nothing either way: take the narrowest range.
        choice = np.lexsort((end - first, total.round(6)))[0]
        best.append((total[choice], first[choice], end[choice], gamma))
    _, low, high, gamma = min(best)
    return Triple(round((low - 0.5) / 255, 4), round((high - 0.5) / 255, 4), gamma)
