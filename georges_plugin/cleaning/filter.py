"""The filter of section 2.3 of the paper."""

import cv2
import numpy as np

from georges_plugin.arrays import Pixels
from georges_plugin.triple import Triple

GREYS = np.arange(256) / 255


def lookup_table(triple: Triple) -> Pixels:
    """What each of the 256 greys becomes.

    In this order: `x <= black_level` gives 0, `x >= white_level` gives 1, then `x ** gamma`,
    and back to 8 bits by `floor(255 x + 0.5)`. The greys between the levels are not stretched.

    >>> lookup_table(Triple(0.2, 0.8, 2))[[51, 52, 128, 203, 204]].tolist()
    [0, 11, 64, 162, 255]
    """
    x = np.where(triple.black_level < GREYS, GREYS, 0)
    x = np.where(x < triple.white_level, x, 1)
    return np.floor(255 * x**triple.gamma + 0.5).astype(np.uint8)


def apply_filter(grey: Pixels, triple: Triple) -> Pixels:
    return np.asarray(cv2.LUT(grey, lookup_table(triple)))
