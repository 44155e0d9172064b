"""The paper's "recalibration": fitting OCR boxes to the ink, and dropping those that mislead."""

import cv2
import numpy as np

from georges_plugin.imaging.dirtiness.index import normalised_crop
from georges_plugin.imaging.dirtiness.ink import find_core_band, ink_threshold
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box

MIN_HEIGHT = 5
MIN_SHARE_INSIDE = 0.3
MAX_SIZE_RATIO = 1.35
MIN_LIKENESS = 0.25


def tighten(grey: Pixels, box: Box) -> Box | None:
    """Return the box round the letters that `box` touches, or None if it holds none."""
    threshold = ink_threshold(grey[box.slices()])
    if threshold is None:
        return None
    # Some engines cut through the first and last letter, so look a little beyond the box.
    rows, columns = box.grown(0.3 * box.height, 0.15 * box.height).slices()
    ink = grey[rows, columns] <= threshold
    inside = Box(box.x - columns.start, box.y - rows.start, box.width, box.height)
    own_columns = inside.slices()[1]
    top, bottom = find_core_band(
        ink[:, own_columns], inside.y + 0.6 * box.height, 0.25 * box.height
    )

    count, labels, stats, _ = cv2.connectedComponentsWithStats(ink.view(np.uint8))
    area = stats[:, cv2.CC_STAT_AREA]
    letters = np.bincount(labels[top:bottom, own_columns].ravel(), minlength=count) > 0
    letters &= np.bincount(labels[:, own_columns].ravel(), minlength=count) >= (
        MIN_SHARE_INSIDE * area
    )
    letters[0] = False
    if not letters.any():
        return None
    letters &= area >= 0.05 * area[letters].max()
    found = Box.around(Box(*map(int, stat[:4])) for stat in stats[letters])
    if found.height < MIN_HEIGHT or found.width < MIN_HEIGHT:
        return None
    return Box(found.x + columns.start, found.y + rows.start, found.width, found.height)


def is_word_shaped(box: Box, letters: int) -> bool:
    """Return whether a word of so many letters can have these proportions."""
    return 0.2 <= box.width / box.height / letters <= 1.3


def select_typical(grey: Pixels, boxes: list[Box], *, same_word: bool) -> list[int]:
    """Return the positions of the boxes of the usual size and, for one word, the usual look."""
    if len(boxes) < 3:
        return list(range(len(boxes)))
    sizes = np.log([(box.height, box.width) if same_word else (box.height,) for box in boxes])
    apart = np.abs(sizes[:, None] - sizes[None]).max(axis=2)
    # The medoid is a real box; with two type sizes on a page, a median may fit neither.
    kept = np.flatnonzero(apart[apart.sum(axis=1).argmin()] <= np.log(MAX_SIZE_RATIO))
    if same_word and len(kept) >= 4:
        crops = np.array([normalised_crop(grey, boxes[i]).ravel() for i in kept])
        crops -= crops.mean(axis=1, keepdims=True)
        crops /= np.linalg.norm(crops, axis=1, keepdims=True) + 1e-9
        model = np.median(crops, axis=0)
        likeness = crops @ model / (np.linalg.norm(model) + 1e-9)
        kept = kept[likeness >= min(MIN_LIKENESS, np.median(likeness))]
    return [int(position) for position in kept]
