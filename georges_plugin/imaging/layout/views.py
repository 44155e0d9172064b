"""The page as the two networks see it. Training and running both go through here."""

import cv2
import numpy as np

from georges_plugin.imaging.morphology import square
from georges_plugin.imaging.resampling import downsample, halve, upsample
from georges_plugin.model.arrays import Pixels

# Marks are sought on a copy with this long side; on a large scan, on one a quarter of its size.
WORKING_SIDE, LARGEST_SIDE, MOST_SHRINKING, MOST_ENLARGING = 1200, 2000, 4, 1.5
OVERVIEW = 224  # the side of the square that any scan is squeezed into, to find its regions
BROADEST_STROKE = 13  # cells of two pixels
PAPER_LEVEL = 200  # the grey of paper in a view
OPPONENTS = np.array([[0.299, 0.587, 0.114, 0], [2.5, -2.5, 0, 128], [0, 2.5, -2.5, 128]])


def make_working_copy(pixels: Pixels) -> Pixels:
    """Return the small copy that layout works on. It is RGB, and has even sides."""
    side = max(pixels.shape[:2])
    wanted = min(max(WORKING_SIDE, side / MOST_SHRINKING), LARGEST_SIDE, side * MOST_ENLARGING)
    copy = downsample(
        pixels, tuple(2 * max(round(n * wanted / side / 2), 1) for n in pixels.shape[:2])
    )
    return np.asarray(copy if copy.ndim == 3 else cv2.cvtColor(copy, cv2.COLOR_GRAY2RGB))


def level_ground(copy: Pixels) -> Pixels:
    """Return the working copy divided by its ground, so that all paper is `PAPER_LEVEL`."""
    ground = cv2.morphologyEx(
        cv2.blur(halve(copy), (3, 3)), cv2.MORPH_CLOSE, square(BROADEST_STROKE)
    )
    ground = upsample(cv2.max(cv2.blur(ground, (5, 5)), (24,) * 4), copy.shape)
    return np.asarray(cv2.divide(copy, ground, scale=PAPER_LEVEL))


def _stretch_pale_marks(grey: Pixels) -> Pixels:
    """Return the greys with their contrast raised near that of the paper."""
    return np.asarray(cv2.addWeighted(grey, 4, grey, 0, 216 - 4 * PAPER_LEVEL))


def make_marks_input(copy: Pixels, level: Pixels | None = None) -> list[Pixels]:
    """Return six planes: lightness and colour against the ground, and the page as it is."""
    grey, red, yellow = cv2.split(
        cv2.transform(level_ground(copy) if level is None else level, OPPONENTS)
    )
    # OpenCV is much faster with three rows, so one comes twice.
    plain = cv2.transform(copy, np.array([OPPONENTS[0], *[[1, 0, -1, 100]] * 2]))
    return [grey, _stretch_pale_marks(grey), red, yellow, *cv2.split(plain)[:2]]


def make_regions_input(copy: Pixels) -> Pixels:
    """Return eight planes: the colours, how busy each place is, and how unlike paper."""
    double = cv2.resize(copy, (2 * OVERVIEW,) * 2, interpolation=cv2.INTER_AREA)
    small, grey = halve(double), cv2.cvtColor(double, cv2.COLOR_RGB2GRAY)
    middle = small[40:-40:4, 40:-40:4].reshape(-1, 3)
    lightest = middle[np.argsort(middle.sum(axis=1), kind="stable")][
        len(middle) * 6 // 10 : -len(middle) // 20
    ]
    paper = np.maximum(np.median(lightest, axis=0), 24)
    relative = cv2.transform(cv2.transform(small, np.diag(PAPER_LEVEL / paper)), OPPONENTS)
    lightness, red, yellow = cv2.split(relative)
    darkest, palest = (halve(extreme(grey, square(3))) for extreme in (cv2.erode, cv2.dilate))
    return np.asarray(
        cv2.merge([*cv2.split(small), darkest, palest, _stretch_pale_marks(lightness), red, yellow])
    )
