"""Whether a page has lines of text, and which way they run."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.predictions import PLAIN_STROKE
from georges_plugin.imaging.layout.views import PAPER_LEVEL
from georges_plugin.imaging.resampling import halve
from georges_plugin.model.arrays import Mask

WORD_SPACE, SHORTEST, TALLEST = 0.02, 0.12, 0.06  # of the page's longer side


def count_printed_lines(layout: Layout) -> tuple[int, int]:
    """Return how many lines of text run across the scan, and how many run down it."""
    marks = (layout.dark_marks > 0.5) & layout.paper
    strokes = (
        halve(cv2.erode(layout.predictions.flat, np.ones((2, 2), np.uint8)))
        < PLAIN_STROKE * PAPER_LEVEL
    )
    return _count_bands(marks & strokes), _count_bands(np.ascontiguousarray((marks & strokes).T))


def _count_bands(marks: Mask) -> int:
    """Return the number of long, low bands that are mostly written on."""
    side = max(marks.shape)
    space = round(WORD_SPACE * side) | 1
    bands = cv2.blur(marks.view(np.uint8) * 255, (3 * space, 1)) > 255 * 0.45
    _, _, boxes, _ = cv2.connectedComponentsWithStats(bands.view(np.uint8), connectivity=4)
    _, _, widths, heights, areas = boxes[1:].T
    is_line = (widths > SHORTEST * side) & (heights < TALLEST * side) & (widths > 5 * heights)
    return int(np.count_nonzero(is_line & (areas > 2 * widths)))
