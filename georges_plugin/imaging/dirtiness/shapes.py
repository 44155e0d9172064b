"""Finding pieces of text in the image alone, for documents whose OCR has no words."""

import cv2
import numpy as np

from georges_plugin.imaging.dirtiness.recalibration import select_typical, tighten
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.ocr import Word

WORKING_SIZE = 2000
MIN_DARKNESS = 0.15
MIN_LETTERS = 8
MAX_SHAPES = 60


def find_ink_shapes(grey: Pixels, within: Mask | None = None) -> list[Word]:
    """Return boxes the size of a short word round letters that stand side by side.

    `within` is a map of the page, of any size, that says where to look.
    """
    step, letters = _sampled_letters(grey, within)
    if len(letters) < MIN_LETTERS:
        return []
    x, y, width, height = letters[:: len(letters) // 2000 + 1].T
    size = float(np.median(height))
    middle = y + height / 2
    gap = x[None, :] - (x + width)[:, None]
    beside = (np.abs(middle[:, None] - middle[None, :]) < 0.5 * size) & (gap > -0.2 * size)
    beside &= gap < (0.8 if len(letters) < 4000 else 4) * size
    np.fill_diagonal(beside, False)
    in_text = np.flatnonzero(beside.any(axis=1) | (width > 1.5 * height))
    boxes = []
    for i in in_text[:: len(in_text) // MAX_SHAPES + 1]:
        guess = Box(x[i], y[i] + height[i] - 1.5 * size, 2 * size, 1.7 * size)
        if box := tighten(grey, Box(*(float(value * step) for value in guess))):
            boxes.append(box)
    return [Word("", boxes[position]) for position in select_typical(grey, boxes, same_word=False)]


def measure_letter_height(grey: Pixels) -> float:
    """Return the usual height of a letter, or 0 if the page has too few."""
    step, letters = _sampled_letters(grey)
    return step * float(np.median(letters[:, 3])) if len(letters) >= MIN_LETTERS else 0


def _sampled_letters(grey: Pixels, within: Mask | None = None) -> tuple[int, np.ndarray]:
    """Return how many times smaller a copy of the page is, and the letters on that copy."""
    step = -(-max(grey.shape) // WORKING_SIZE)
    if min(grey.shape) < 8 * step:
        return step, np.empty((0, 4))
    small = cv2.resize(grey, None, fx=1 / step, fy=1 / step, interpolation=cv2.INTER_AREA)
    return step, _letters(small, within)[1]


def find_letters(grey: Pixels) -> tuple[Mask, float]:
    """Return the ink, and the usual height of a letter, which is 0 if the page has none."""
    ink, letters = _letters(grey)
    return ink, float(np.median(letters[:, 3])) if len(letters) else 0


def _letters(grey: Pixels, within: Mask | None = None) -> tuple[Mask, np.ndarray]:
    """Return the ink, and the boxes of the marks that have the commonest letter height."""
    smooth = cv2.GaussianBlur(grey, (0, 0), 0.8)
    paper = cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, np.ones((25, 25), np.uint8))
    darkness = 255 - cv2.divide(smooth, paper, scale=255)
    # Noise on a black surround is large in proportion, but is not ink on paper.
    darkness[paper < 0.5 * np.percentile(paper[::4, ::4], 90)] = 0
    threshold, _ = cv2.threshold(darkness, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    ink = darkness > max(threshold, 255 * MIN_DARKNESS)
    stats = cv2.connectedComponentsWithStats(ink.view(np.uint8))[2][1:]
    x, y, width, height, area = stats.T
    plausible = (height >= 6) & (height <= 200) & (width <= 8 * height) & (5 * width >= height)
    if within is not None:
        plausible &= within[y * len(within) // len(grey), x * within.shape[1] // grey.shape[1]]
    if not plausible.any():
        return ink, np.empty((0, 4))
    # Weighted by width, so that a cloud of specks does not outvote the text.
    usual = np.percentile(height[plausible], 50, weights=width[plausible], method="inverted_cdf")
    plausible &= (height >= 0.6 * usual) & (height <= 1.7 * usual) & (area < 0.9 * width * height)
    return ink, np.asarray(stats[plausible, :4], dtype=float)
