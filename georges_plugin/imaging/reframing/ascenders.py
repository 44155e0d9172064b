"""Which way up lines of letters stand, by their shapes. It needs no model of the typeface.

In the Latin alphabet, far more letters rise above their neighbours than hang below them.
"""

import cv2
import numpy as np
from scipy.spatial import KDTree

from georges_plugin.model.arrays import Floats, Pixels

INK = 128
SMALLEST, LARGEST = 6, 0.08  # a letter's height: in pixels, and as a share of the page
NEIGHBOURS, MOST_LETTERS = 6, 20_000
# Shares of the shorter letter's height: how near two letters stand, how well they line up at one
# end, and by how much they then differ at the other.
GAP, LEVEL, STEP, TALLEST = 0.6, 0.12, 0.25, 1.0


def weigh_ascenders(cleaned: Pixels, lines: tuple[int, int]) -> tuple[int, float]:
    """Return the turn clockwise that they ask for, and by how many standard deviations.

    The page has so many `lines` across and down. If those do not differ, the letters decide.
    """
    _, _, boxes, _ = cv2.connectedComponentsWithStats((cleaned < INK).view(np.uint8))
    x, y, width, height = boxes[1 : MOST_LETTERS + 1, :4].T.astype(float)
    largest = LARGEST * max(cleaned.shape)
    upright, upside_down = _count_steps(x, y, width, height, largest)
    from_left, from_right = _count_steps(y, x, height, width, largest)
    across, down = lines
    if (across, upright + upside_down) >= (down, from_left + from_right):
        turns, more, total = (0, 180), upright - upside_down, upright + upside_down
    else:
        turns, more, total = (90, 270), from_left - from_right, from_left + from_right
    return turns[0] if more >= 0 else turns[1], abs(more) / max(total, 1) ** 0.5


def _count_steps(
    x: Floats, y: Floats, width: Floats, height: Floats, largest: float
) -> tuple[int, int]:
    """Return how many pairs side by side differ only at their tops, and only at their bottoms."""
    is_letter = (height >= SMALLEST) & (height < largest) & (width < largest)
    x, y, width, height = (values[is_letter] for values in (x, y, width, height))
    if len(x) <= NEIGHBOURS:
        return 0, 0
    starts, ends = (np.column_stack([side, y + height / 2]) for side in (x, x + width))
    others = KDTree(starts).query(ends, NEIGHBOURS)[1]
    own = np.arange(len(x))[:, None]
    shorter = np.minimum(height[own], height[others])
    gap = (x[others] - x[own] - width[own]) / shorter
    tops = np.abs(y[others] - y[own]) / shorter
    bottoms = np.abs(y[others] + height[others] - y[own] - height[own]) / shorter
    is_next = (np.abs(gap) < GAP) & (x[others] > x[own])
    rising = is_next & (bottoms < LEVEL) & (tops > STEP) & (tops < TALLEST)
    hanging = is_next & (tops < LEVEL) & (bottoms > STEP) & (bottoms < TALLEST)
    return int(rising.sum()), int(hanging.sum())
