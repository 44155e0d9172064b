"""Lines that run the whole length of a leaf: its fold, and its edges.

A printed rule stops short of the margins at its two ends, and these lines do not. All is measured
on the working copy, turned so that the lines run down.
"""

from itertools import product
from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats, Mask, Pixels

STEP = 4  # rows between two that are looked at
# Shares of the leaf's length: the tallest letter, the broadest valley, and the margin at each end.
LETTER, VALLEY, END = 0.02, 0.03, 0.045
# Shares of the paper's grey: the depth of a valley's bank, its least depth, and the most to count.
SHALLOWEST, DEEP, DEEPEST = 0.015, 0.03, 0.3
RIDGE = 0.08  # of the paper's grey: where it darkens again by so much, another line begins
ALONG = 0.75  # of the rows, that have the valley
STEEPEST = 0.06  # columns a row
BOWS = 0, -0.003, 0.003, -0.006, 0.006, -0.01, 0.01  # of the length: how far its middle strays
MOST_ENDS = 8  # valleys in one margin that are tried
RULE = 7  # pixels: a printed rule is thinner
SHORTEST = 64  # rows


class Seam(NamedTuple):
    """A seam is a valley from the column `start` to `stop`, counted from `shifts` in each row.

    `depth` is the share of the paper's grey by which its `floor` is darker than its banks, and
    `shadow` is what remains of that without the lines that are as thin as a printed rule.
    """

    shifts: np.ndarray
    start: int
    floor: int
    stop: int
    depth: float
    shadow: float

    def straightened(self, values: np.ndarray) -> np.ndarray:
        """Return a map with its rows shifted, so that the valley runs straight down."""
        width, spare = values.shape[1], int(np.abs(self.shifts).max())
        wider = np.pad(values, ((0, 0), (spare, spare)), "edge")
        windows = np.lib.stride_tricks.sliding_window_view(wider, width, axis=1)
        return np.asarray(windows[np.arange(len(values)), spare + self.shifts])

    def mirrored(self, width: int) -> "Seam":
        """Return the seam as it lies in the mirror image of a map of this width."""
        columns = width - self.stop, width - 1 - self.floor, width - self.start
        return Seam(-self.shifts, *columns, self.depth, self.shadow)

    def before(self, column: float | np.ndarray, width: int) -> Mask:
        """Return the pixels to the left of a column, or of one for each row, along the valley."""
        return np.asarray(np.arange(width) < (column + self.shifts)[:, None])


def remove_letters(grey: Pixels, length: int) -> Pixels:
    """Return the greys with all closed over that does not run down further than a letter."""
    tall = np.ones((round(LETTER * length) | 1, 1), np.uint8)
    return np.asarray(cv2.morphologyEx(cv2.blur(grey, (1, 5)), cv2.MORPH_CLOSE, tall))


def find_seams(lines: Pixels, rows: slice, with_steps: bool = False) -> list[Seam]:
    """Return the seams along these rows of an image `without_letters`, from left to right.

    `with_steps`, a valley needs only one steep bank, as where one leaf shades the other.
    """
    length, width = rows.stop - rows.start, lines.shape[1]
    if length < SHORTEST or width < 3:
        return []
    broad = np.ones((1, round(VALLEY * length) | 1), np.uint8)
    sampled = np.ascontiguousarray(lines[rows][::STEP])
    banks = cv2.morphologyEx(sampled, cv2.MORPH_CLOSE, broad)
    if with_steps:
        cv2.max(banks, cv2.dilate(sampled, np.ones((1, RULE), np.uint8)), dst=banks)
    depths = 1 - (sampled + np.float32(1)) / (banks + np.float32(1))
    nearby, end = cv2.dilate(depths, np.ones((1, 3), np.uint8)), max(round(END * len(depths)), 2)
    places = (np.arange(len(lines)) - (rows.start + rows.stop) / 2) / (length * (1 - END))
    every, courses = np.arange(len(depths)), []
    for head, foot in product(_find_floors(depths[:end]), _find_floors(depths[-end:])):
        for bow in BOWS if abs(foot - head) < STEEPEST * length else ():
            strays = (foot - head) * places + bow * length * (1 - 4 * places**2)
            columns = np.rint((head + foot) / 2 + strays).astype(int)
            seen = nearby[every, columns[rows][::STEP].clip(0, width - 1)]
            if np.mean(seen > DEEP) > ALONG:
                score = np.sqrt(np.minimum(seen, DEEPEST)).mean() * (1 - 3 * abs(bow))
                courses.append((float(score), head, foot, columns))
    seams, heads, feet = [], set[int](), set[int]()
    for _, head, foot, columns in sorted(courses, key=lambda course: -course[0]):
        if head not in heads and foot not in feet:
            heads.add(head)
            feet.add(foot)
            middle = (head + foot) // 2
            along = Seam((columns - middle)[rows][::STEP], 0, 0, 0, 0, 0).straightened(depths)
            seams.append(Seam(columns - middle, *_find_banks(np.median(along, axis=0), middle)))
    return sorted(seams, key=lambda seam: seam.start)


def _find_floors(depths: Floats) -> list[int]:
    """Return the columns of the deepest valleys that run through these few rows."""
    profile = np.median(depths, axis=0)
    highest = cv2.dilate(profile[None], np.ones((1, 7), np.uint8))[0]
    is_floor = (profile > DEEP) & (profile == highest) & (profile > np.roll(profile, 1))
    return sorted(np.flatnonzero(is_floor).tolist(), key=lambda x: -profile[x])[:MOST_ENDS]


def _find_banks(profile: Floats, middle: int) -> tuple[int, int, int, float, float]:
    """Return where the valley round a column starts, is deepest and stops, and its two depths."""
    floor = max(range(max(middle - 2, 0), min(middle + 3, len(profile))), key=profile.__getitem__)
    level, reaches = max(SHALLOWEST, profile[floor] / 8), []
    for slope in profile[floor::-1], profile[floor:]:
        is_past = (slope < level) | (slope > np.minimum.accumulate(slope) + RIDGE)
        reaches.append(int(slope[: np.append(is_past, True).argmax() + 1].argmin()))
    broad = cv2.morphologyEx(profile[None], cv2.MORPH_OPEN, np.ones((1, RULE), np.uint8))[0]
    start, stop = floor - reaches[0], floor + reaches[1] + 1
    return start, floor, stop, float(profile[floor]), float(broad[floor])
