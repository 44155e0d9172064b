"""What the triple cannot tell apart: pale marks that someone made, and dirt that is as dark."""

import cv2
import numpy as np

from georges_plugin.cleaning.ground import Ground
from georges_plugin.cleaning.paper import PAPER_GREY
from georges_plugin.layout.maps import averaged, enlarged, ramp, square, strips, window_of
from georges_plugin.layout.sight import MAYBE, SURE
from georges_plugin.model.arrays import Pixels

DIRT = 0.15, 0.05  # the odds of a mark, between which it fades out as dirt
# Darkness runs from 0 on paper to 1 on black. Darker than the first, nothing is taken for dirt.
DARKEST_DIRT = 0.6, 0.45
SKIRT, GRAIN = 0.2, 0.015  # what is paler than this share of a stroke, or than this, stays white
BOOST = 1.2  # a pale mark gets this many times its darkness, to make up for its lost skirt
WELL_DRAWN = 0.85, 0.6  # the darkness from the triple, between which a stroke comes to need help


def dirt(ground: Ground) -> Pixels:
    """How much to whiten each cell, up to 255: show-through, foxing and creases."""
    nearby = cv2.dilate(ground.marks, square(5))
    weight = ramp(nearby, *DIRT) * ramp(ground.darkness, *DARKEST_DIRT)
    return np.asarray(cv2.convertScaleAbs(weight, alpha=255))


def fade_dirt(cleaned: Pixels, ground: Ground) -> None:
    """What is surely dirt goes. What may be dirt stays, but no darker than it is in the scan."""
    unsure = ramp(cv2.dilate(ground.marks, square(5)), 0.5, MAYBE)
    as_scanned = cv2.convertScaleAbs(ground.flat, alpha=255 / PAPER_GREY)
    cv2.min(as_scanned, enlarged(cv2.convertScaleAbs(unsure, alpha=255), cleaned.shape), as_scanned)
    cv2.max(cleaned, as_scanned, dst=cleaned)
    cv2.max(cleaned, enlarged(dirt(ground), cleaned.shape), dst=cleaned)


def keep_pale_marks(cleaned: Pixels, ground: Ground, table: Pixels) -> None:
    """Draw in, with levels of their own, the marks that the `table` left paler than they were."""
    flat, darkness, unit = ground.flat, ground.darkness, 32  # the unit is a gain of one
    drawn = 1 - table[cv2.convertScaleAbs(1 - darkness, alpha=PAPER_GREY)] / np.float32(255)
    weight = ramp(cv2.dilate(ground.marks, np.ones((2, 2), np.uint8)), MAYBE - 0.05, 0.45)
    weight *= ramp(cv2.dilate(drawn, square(3)), *WELL_DRAWN)
    coloured = ramp(ground.colours, 0.45, SURE)  # such a mark is held even beside black ones
    if not (weight := np.maximum(weight, coloured) * ground.plain).any():
        return
    peak = np.maximum(averaged(darkness, 3), 3 * GRAIN)
    floor = np.maximum(SKIRT * peak * (1 - coloured / 2), GRAIN)
    # Only a mark beyond all doubt gains more, since crisp show-through passes for a likely one.
    boost = BOOST + 0.35 * ramp(averaged(cv2.dilate(ground.marks, square(5)), 3), 0.96, 0.99)
    gain = weight * np.minimum(boost * peak, WELL_DRAWN[0]) / (peak - floor) * (255 / PAPER_GREY)
    white_levels = cv2.convertScaleAbs(1 - floor, alpha=PAPER_GREY)
    gains = cv2.convertScaleAbs(gain, alpha=unit)
    for window in strips(window_of(weight > 0), weight.shape, flat.shape):
        depth = cv2.subtract(enlarged(white_levels, flat.shape, window), flat[window])
        cv2.multiply(depth, enlarged(gains, flat.shape, window), dst=depth, scale=1 / unit)
        np.minimum(cleaned[window], ~depth, out=cleaned[window])
