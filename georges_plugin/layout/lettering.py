"""Telling letters from the edges and lines that the network also takes for marks."""

from collections.abc import Iterator

import cv2
import numpy as np

from georges_plugin.layout.maps import Window, averaged, parts, variety
from georges_plugin.layout.sight import SURE, Sight
from georges_plugin.layout.survey import luma
from georges_plugin.model.arrays import Floats, Mask

FEWEST_CELLS = 10  # of sure marks, for a group of them to be writing


def is_lettered(sight: Sight, window: Window, where: Mask) -> bool:
    """Whether its strokes run in all directions."""
    return variety(luma(sight.cells[window]), where) > 0.2


def lines(sight: Sight, marks: Floats) -> Iterator[Window]:
    """The window round each line of letters."""
    if not (sure := marks > SURE).any():
        return
    letters = averaged(sure, 3) > 0.3
    for window, line in parts(cv2.dilate(letters.view(np.uint8), np.ones((7, 15), np.uint8)) > 0):
        strokes = line & letters[window]
        if np.count_nonzero(strokes) >= 4 * FEWEST_CELLS and is_lettered(sight, window, strokes):
            yield window
