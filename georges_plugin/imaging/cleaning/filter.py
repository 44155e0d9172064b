"""The tone curves: the filter of section 2.3 of the paper, and one that stretches."""

import numpy as np

from georges_plugin.model.arrays import Floats, Pixels
from georges_plugin.model.triple import Curve, Triple

GREYS = np.arange(256) / 255


def make_lookup_table(triple: Triple, curve: Curve = "clip", greys: Floats = GREYS) -> Pixels:
    """Return what each of the `greys` becomes.

    In this order: `x <= black_level` gives 0, `x >= white_level` gives 1, then `x ** gamma`,
    and back to 8 bits by `floor(255 x + 0.5)`. That curve, `clip`, leaves the greys
    between the levels where they are; `stretch` first spreads them from 0 to 1.

    >>> make_lookup_table(Triple(0.2, 0.8, 2))[[51, 52, 128, 203, 204]].tolist()
    [0, 11, 64, 162, 255]
    >>> make_lookup_table(Triple(0.2, 0.8, 1), "stretch")[[51, 52, 128, 203, 204]].tolist()
    [0, 2, 128, 253, 255]
    """
    black_level, white_level, gamma = triple
    x = np.where(greys > black_level, greys, 0)
    if curve == "stretch" and white_level > black_level:
        x = np.clip((x - black_level) / (white_level - black_level), 0, 1)
    else:
        x = np.where(x < white_level, x, 1)
    return np.floor(255 * x**gamma + 0.5).astype(np.uint8)
