"""What the paper between the lines looks like. Show-through and mottle make it darker in places."""

from collections.abc import Sequence

import cv2
import numpy as np

from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box

MOST_WORDS = 16
ABOVE, BESIDE, HALO = 1.5, 3, 0.12  # word heights: the window around a word, and the edge of ink
INK = 0.45  # of the way from ink to paper: what is darker is ink
DARKEST, PAPER = 0.04, 0.75  # quantiles of what is left


def measure_between_lines(
    grey: Pixels, boxes: Sequence[Box], ink: float, paper: float
) -> float | None:
    """Return the grey, from 0 to 1, of the darkest paper round these words, if there is any."""
    shares = []
    for box in boxes[:: -(-len(boxes) // MOST_WORDS)]:
        window = grey[box.grown(BESIDE * box.height, ABOVE * box.height).slices()]
        reach = np.ones((2 * max(round(HALO * box.height), 2) + 1,) * 2, np.uint8)
        lightest = max(float(np.quantile(window[::4, ::4], PAPER)), 1)
        bare = window[
            cv2.erode(window, reach) > lightest * (INK + (1 - INK) * ink / max(paper, 0.01))
        ]
        if bare.size:
            shares.append(bare[::3] / max(float(np.quantile(bare[::3], PAPER)), 1))
    return paper * float(np.quantile(np.concatenate(shares), DARKEST)) if shares else None
