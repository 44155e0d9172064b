"""What the triple cannot tell apart: pale marks that someone made, and dirt that is as dark."""

import cv2
import numpy as np

from georges_plugin.cleaning.paper import PAPER_GREY
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.maps import averaged, enlarged, ramp, square, strips, window_of
from georges_plugin.layout.views import halved, shrunk_to
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.kinds import TEXT
from georges_plugin.model.regions import PAPER
from georges_plugin.model.treatment import Treatment

# The odds of a mark: under the first pair it fades out as dirt, over the second it is held.
SURELY_DIRT, PERHAPS_DIRT = 0.05, 0.15
PERHAPS_MARK, SURELY_MARK = 0.2, 0.45
SURELY_COLOURED = 0.45, 0.75  # such a mark is held even beside black ones
# Darkness runs from 0 on paper to 1 on black. Darker than these, nothing is taken for dirt.
DARKEST_DIRT = 0.36, 0.48
SKIRT, GRAIN = 0.2, 0.015  # what is paler than this share of a stroke, or than this, stays white
BOOST, LIFT, DARKEST_PALE = (
    1.5,
    0.08,
    0.8,
)  # a held mark gets this many times its darkness, and more
WELL_DRAWN = 0.6, 0.85  # the darkness from the triple at which a stroke needs no help
GAIN_UNIT = 32


def darkest_near(flat: Pixels, shape: tuple[int, ...]) -> Floats:
    """For each cell, the darkness of the darkest stroke in or beside it."""
    copy = shrunk_to(flat, (2 * shape[0], 2 * shape[1]))
    darkest = halved(cv2.erode(copy, square(7)))
    return np.asarray(np.maximum(1 - darkest / np.float32(PAPER_GREY), 0))


def dirt(layout: Layout, darkness: Floats, treatment: Treatment) -> Pixels:
    """How much to whiten each cell, up to 255: show-through, foxing and creases."""
    nearby = cv2.dilate(layout.believed_marks, square(5))
    weight = ramp(nearby, PERHAPS_DIRT, SURELY_DIRT) * ramp(darkness, *DARKEST_DIRT[::-1])
    if treatment.kind != TEXT:
        weight *= ramp(layout.odds[PAPER], 0.8, 0.95)
    return np.asarray(cv2.convertScaleAbs(weight, alpha=255))


def keep_pale_marks(
    cleaned: Pixels, flat: Pixels, layout: Layout, where: Mask, darkness: Floats, table: Pixels
) -> None:
    """Draw in, with levels of their own, the marks that the `table` left paler than they were."""
    odds = layout.believed_marks * where
    drawn = 1 - table[cv2.convertScaleAbs(1 - darkness, alpha=PAPER_GREY)] / np.float32(255)
    weight = ramp(cv2.dilate(odds, np.ones((2, 2), np.uint8)), PERHAPS_MARK, SURELY_MARK)
    weight *= ramp(cv2.dilate(drawn, square(3)), *WELL_DRAWN[::-1])
    coloured = ramp(layout.coloured_marks * where, *SURELY_COLOURED)
    if not (weight := np.maximum(weight, coloured)).any():
        return
    peak = np.maximum(averaged(darkness, 3), 3 * GRAIN)
    floor = np.maximum(SKIRT * peak * (1 - 0.55 * coloured), GRAIN)
    gain = (
        weight * np.minimum(BOOST * peak + LIFT, DARKEST_PALE) / (peak - floor) * (255 / PAPER_GREY)
    )
    white_levels, gains = (
        cv2.convertScaleAbs(1 - floor, alpha=PAPER_GREY),
        cv2.convertScaleAbs(gain, alpha=GAIN_UNIT),
    )
    for window in strips(window_of(weight > 0), odds.shape, flat.shape):
        depth = cv2.subtract(enlarged(white_levels, flat.shape, window), flat[window])
        cv2.multiply(depth, enlarged(gains, flat.shape, window), dst=depth, scale=1 / GAIN_UNIT)
        np.minimum(cleaned[window], ~depth, out=cleaned[window])
