"""Telling letters from the edges and lines that the network also takes for marks."""

from collections.abc import Iterator

import cv2
import numpy as np

from georges_plugin.imaging.layout.predictions import SURE, Predictions
from georges_plugin.imaging.measures import box_filter, edge_isotropy, luma
from georges_plugin.imaging.morphology import Window, components
from georges_plugin.model.arrays import Floats, Mask

FEWEST_CELLS = 10  # of sure marks, for a group of them to be writing


def is_lettered(predictions: Predictions, window: Window, where: Mask) -> bool:
    """Whether its strokes run in all directions."""
    return edge_isotropy(luma(predictions.cells[window]), where) > 0.2


def lines(predictions: Predictions, marks: Floats) -> Iterator[Window]:
    """The window round each line of letters."""
    if not (sure := marks > SURE).any():
        return
    letters = box_filter(sure, 3) > 0.3
    for window, line in components(
        cv2.dilate(letters.view(np.uint8), np.ones((7, 15), np.uint8)) > 0
    ):
        strokes = line & letters[window]
        if np.count_nonzero(strokes) >= 4 * FEWEST_CELLS and is_lettered(
            predictions, window, strokes
        ):
            yield window
