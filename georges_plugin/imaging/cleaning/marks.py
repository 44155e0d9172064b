"""What the triple cannot tell apart: pale marks that someone made, and dirt that is as dark."""

from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.imaging.cleaning.ground import Ground
from georges_plugin.imaging.cleaning.paper import PAPER_GREY
from georges_plugin.imaging.cleaning.sparse_map import SparseMap
from georges_plugin.imaging.layout.predictions import MAYBE, SURE
from georges_plugin.imaging.measures import box_filter, ramp
from georges_plugin.imaging.morphology import square
from georges_plugin.imaging.resampling import GAIN_UNIT
from georges_plugin.model.arrays import Pixels

DIRT = 0.15, 0.05  # the odds of a mark, between which it fades out as dirt
# Darkness runs from 0 on paper to 1 on black. Darker than the first, nothing is taken for dirt.
DARKEST_DIRT = 0.6, 0.45
SKIRT, GRAIN = 0.2, 0.015  # what is paler than this share of a stroke, or than this, stays white
BOOST = 1.2  # a pale mark gets this many times its darkness, to make up for its lost skirt
WELL_DRAWN = 0.85, 0.6  # the darkness from the triple, between which a stroke comes to need help


class Pale(NamedTuple):
    """Marks that are drawn by levels of their own: all under the white level, times the gain."""

    white_levels: Pixels
    gains: SparseMap


def dirt(ground: Ground) -> Pixels:
    """How much to whiten each cell, up to 255: show-through, foxing and creases."""
    weight = ramp(ground.near_marks, *DIRT) * ramp(ground.darkness, *DARKEST_DIRT)
    return np.asarray(cv2.convertScaleAbs(weight * weight, alpha=255))


def surely_marked(ground: Ground) -> Pixels:
    """Up to 255. What may be dirt stays, but no darker than it is in the scan."""
    return np.asarray(cv2.convertScaleAbs(ramp(ground.near_marks, MAYBE, 0.5), alpha=255))


def pale_marks(ground: Ground, table: Pixels) -> Pale:
    """The marks that the `table` leaves paler than they were."""
    darkness = ground.darkness
    drawn = cv2.LUT(cv2.convertScaleAbs(1 - darkness, alpha=PAPER_GREY), ~table / np.float32(255))
    weight = ramp(cv2.dilate(ground.marks, np.ones((2, 2), np.uint8)), MAYBE - 0.05, 0.45)
    weight *= ramp(cv2.dilate(drawn, square(3)), *WELL_DRAWN)
    coloured = ramp(ground.colours, 0.45, SURE)  # such a mark is held even beside black ones
    weight = np.maximum(weight, coloured) * ground.plain
    peak = np.maximum(box_filter(darkness, 3), 3 * GRAIN)
    floor = np.maximum(SKIRT * peak * (1 - coloured / 2), GRAIN)
    # Only a mark beyond all doubt gains more, since crisp show-through passes for a likely one.
    boost = BOOST + 0.35 * ramp(box_filter(ground.near_marks, 3), 0.96, 0.99)
    gain = weight * np.minimum(boost * peak, WELL_DRAWN[0]) / (peak - floor) * (255 / PAPER_GREY)
    white_levels = cv2.convertScaleAbs(1 - floor, alpha=PAPER_GREY)
    return Pale(white_levels, SparseMap.of(cv2.convertScaleAbs(gain, alpha=GAIN_UNIT)))
