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

DIRT = 0.15, 0.05  # the probabilities of a mark between which it fades out as dirt
# Darkness runs from 0 on paper to 1 on black. Darker than the first, nothing is taken for dirt.
DARKEST_DIRT = 0.6, 0.45
SKIRT, GRAIN = 0.2, 0.015  # what is paler than this share of a stroke, or than this, stays white
BOOST = 1.2  # a pale mark gets this many times its darkness, to make up for its lost skirt
WELL_DRAWN = 0.85, 0.6  # the darkness from the triple, between which a stroke comes to need help
PALE_MARK, LEAST_PEAK = (0.2, 0.45), 0.045  # the probabilities of a pale mark; its least darkness


class PaleMarks(NamedTuple):
    """These marks have levels of their own: all under the white level is drawn, times the gain."""

    white_levels: Pixels
    gains: SparseMap


def find_dirt(ground: Ground) -> Pixels:
    """Return how much to whiten each cell, up to 255, for show-through, foxing and creases."""
    weight = ramp(ground.near_marks, *DIRT) * ramp(ground.darkness, *DARKEST_DIRT)
    return np.asarray(cv2.convertScaleAbs(weight * weight, alpha=255))


def find_sure_marks(ground: Ground) -> Pixels:
    """Return how surely each cell is a mark, up to 255. No other place may be darkened."""
    return np.asarray(cv2.convertScaleAbs(ramp(ground.near_marks, MAYBE, 0.5), alpha=255))


def find_pale_marks(ground: Ground, table: Pixels) -> PaleMarks:
    """Return the marks that the `table` leaves paler than they were."""
    darkness = ground.darkness
    drawn = cv2.LUT(cv2.convertScaleAbs(1 - darkness, alpha=PAPER_GREY), ~table / np.float32(255))
    weight = ramp(cv2.dilate(ground.marks, np.ones((2, 2), np.uint8)), *PALE_MARK)
    weight *= ramp(cv2.dilate(drawn, square(3)), *WELL_DRAWN)
    coloured = ramp(ground.colours, 0.45, SURE)  # such a mark is held even beside black ones
    weight = np.maximum(weight, coloured) * ground.plain
    peak = np.maximum(box_filter(darkness, 3), LEAST_PEAK)
    floor = np.maximum(SKIRT * peak * (1 - coloured / 2), GRAIN)
    # Only a mark beyond all doubt gains more, since crisp show-through passes for a likely one.
    boost = BOOST + 0.35 * ramp(box_filter(ground.near_marks, 3), 0.96, 0.99)
    gain = weight * np.minimum(boost * peak, WELL_DRAWN[0]) / (peak - floor) * (255 / PAPER_GREY)
    white_levels = cv2.convertScaleAbs(1 - floor, alpha=PAPER_GREY)
    return PaleMarks(white_levels, SparseMap.of(cv2.convertScaleAbs(gain, alpha=GAIN_UNIT)))
