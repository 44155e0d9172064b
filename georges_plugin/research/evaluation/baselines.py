"""Cleaners that need no cases. Each depends on the page's histogram alone, so each is a table."""

import numpy as np

from georges_plugin.imaging.cleaning.filter import GREYS, make_lookup_table
from georges_plugin.imaging.dirtiness.index import quantiles
from georges_plugin.model.arrays import Floats, Pixels
from georges_plugin.model.triple import Triple

SETTLED = 0.01
MAX_ROUNDS = 50


def kavallieratou(histogram: Floats) -> Pixels:
    """Return the table of Kavallieratou and Antonopoulou, as in section 3 of the paper.

    Stretch the greys below the mean over the whole range, and repeat until the page changes by
    less than 1% on average; the paper leaves that threshold open.
    """
    greys = GREYS
    for _ in range(MAX_ROUNDS):
        darkest, mean = greys[histogram > 0].min(), histogram @ greys
        if mean - darkest < 1e-9:
            break
        previous, greys = greys, np.clip((greys - darkest) / (mean - darkest), 0, 1)
        if histogram @ np.abs(greys - previous) < SETTLED:
            break
    return np.rint(255 * greys).astype(np.uint8)


def percentile_rule(histogram: Floats) -> Pixels:
    """Return levels 20% and 80% of the way from percentile 2 to 60, with a gamma of 1.5."""
    ink, paper = quantiles(histogram, (0.02, 0.6))
    return make_lookup_table(Triple(ink + 0.2 * (paper - ink), ink + 0.8 * (paper - ink), 1.5))


BASELINES = {"percentile rule": percentile_rule, "Kavallieratou": kavallieratou}
