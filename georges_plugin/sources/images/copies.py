"""Telling a reduced copy of a page from another page that happens to be smaller."""

import cv2
import numpy as np
from PIL import Image

COMPARED_SIDE = 600  # pixels; letters must still show
LARGEST_COPY = 0.8  # of the page's width
STRONGEST_DETAIL = 12  # greys; more, and the edge of the leaf would outweigh its text
MAX_DIFFERENCE = 0.5  # of the detail


def could_be_copies(first: tuple[int, int], second: tuple[int, int]) -> bool:
    """Whether one size is the other scaled down, give or take the rounding.

    >>> could_be_copies((900, 260), (112, 32)), could_be_copies((900, 260), (890, 257))
    (True, False)
    """
    (width, height), (full_width, full_height) = sorted((first, second))
    slack = 1.5 * (full_width + full_height)
    is_smaller = 0 < width <= LARGEST_COPY * full_width
    return is_smaller and abs(width * full_height - height * full_width) <= slack


def show_the_same(first: Image.Image, second: Image.Image) -> bool:
    smaller = min(first.size, second.size)
    scale = min(COMPARED_SIDE / max(smaller), 1)
    size = max(round(smaller[0] * scale), 1), max(round(smaller[1] * scale), 1)
    ours, theirs = (_detail(image, size) for image in (first, second))
    return bool(np.std(ours - theirs) <= MAX_DIFFERENCE * max(np.std(ours), np.std(theirs)) + 0.2)


def _detail(image: Image.Image, size: tuple[int, int]) -> np.ndarray:
    grey = np.asarray(image.convert("L").resize(size, Image.Resampling.BOX), np.float32)
    detail = cv2.GaussianBlur(grey, (0, 0), 1.5) - cv2.GaussianBlur(grey, (0, 0), 4)
    return np.asarray(detail.clip(-STRONGEST_DETAIL, STRONGEST_DETAIL))
