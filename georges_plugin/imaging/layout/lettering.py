"""Telling letters from the edges and lines that the network also takes for marks."""

from collections.abc import Iterator

import cv2
import numpy as np

from georges_plugin.imaging.layout.predictions import SURE, Predictions
from georges_plugin.imaging.measures import box_filter, edge_isotropy, luma
from georges_plugin.imaging.morphology import Window, components
from georges_plugin.model.arrays import Floats, Mask

# The fewest cells of sure marks that make a letter, a word and a line.
FEWEST_CELLS, WORD_CELLS, LINE_CELLS = 10, 20, 40


def is_lettered(predictions: Predictions, window: Window, where: Mask) -> bool:
    """Return whether its strokes run in all directions."""
    return edge_isotropy(luma(predictions.cells[window]), where) > 0.2


def find_text_lines(predictions: Predictions, marks: Floats) -> Iterator[Window]:
    """Yield the window round each line of letters."""
    if not (sure := marks > SURE).any():
        return
    letters = box_filter(sure, 3) > 0.3
    for window, line in components(
        cv2.dilate(letters.view(np.uint8), np.ones((7, 15), np.uint8)) > 0
    ):
        strokes = line & letters[window]
        if np.count_nonzero(strokes) >= LINE_CELLS and is_lettered(predictions, window, strokes):
            yield window
