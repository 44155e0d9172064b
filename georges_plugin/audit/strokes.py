"""Strokes that the scan has and the cleaned page has not."""

from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.layout.maps import Window, grown, parts, shrunk, square, variety
from georges_plugin.model.arrays import Mask, Pixels

BROADEST = 9  # pixels of the working copy
# A stroke counts from this contrast, in greys, and is lost if less than this share of it is left.
DARK_CONTRAST, LIGHT_CONTRAST, LEFT = 24, 50, 0.3
OVER_MOTTLE = 2.5  # and from so many times the mottle of the bare paper, show-through included
DARKEST_GROUND, LIGHTEST_GROUND = 70, 170  # under dark strokes, and under light ones
LONG_LINE = 21  # pixels; level or upright, it is taken for an edge
FEWEST_PIXELS, MOSTLY_LOST = 80, 0.6
EVEN, AROUND = 0.75, 8  # the darkest ground over the lightest, within so many pixels: else an edge
# Writing is crisp, thin, and runs in all directions. Show-through and foxing are blurred.
# The darker it is, the less proof it needs: these are for two contrasts, in greys.
CONTRASTS, CRISP, THIN, VARIED = (30, 65), (0.28, 0.16), (0.4, 0.6), (0.45, 0.22)
GHOST_DEPTH, GHOST_CRISPNESS = 0.7, 1.0  # under these shares of the kept ink's, it shows through


def lost_strokes(scan: Pixels, cleaned: Pixels, light: bool) -> list[Window]:
    """Dark strokes, or `light` ones on a dark ground. Both pages are grey, and of one size."""
    if light:
        scan, cleaned = ~scan, ~cleaned
    smooth = cv2.GaussianBlur(scan, (3, 3), 0.6)
    ground = cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, square(BROADEST))
    before = cv2.subtract(ground, smooth)
    after = cv2.dilate(cv2.morphologyEx(cleaned, cv2.MORPH_BLACKHAT, square(BROADEST)), square(3))
    mottle = np.percentile(np.append(before[::3, ::3][after[::3, ::3] == 0], 0), 95)
    strokes = before > max(LIGHT_CONTRAST if light else DARK_CONTRAST, OVER_MOTTLE * mottle)
    strokes &= ground > (255 - LIGHTEST_GROUND if light else DARKEST_GROUND)
    lost = strokes & (after < cv2.convertScaleAbs(before, alpha=LEFT))
    lost &= cleaned == (0 if light else 255)
    if np.count_nonzero(lost) < FEWEST_PIXELS:
        return []
    kept = Look.of(scan, before, strokes & ~lost)
    lost &= ~_long_lines(strokes)
    found = []
    for window, group in parts(grown(lost, 4), 2 * FEWEST_PIXELS):
        gone = group & lost[window]
        count = np.count_nonzero(gone)
        is_gone = count >= max(
            FEWEST_PIXELS, MOSTLY_LOST * np.count_nonzero(group & strokes[window])
        )
        near = ground[tuple(slice(max(s.start - AROUND, 0), s.stop + AROUND) for s in window)]
        darkest, lightest = np.percentile(near, (3, 97))
        if (
            is_gone
            and darkest > EVEN * lightest
            and _is_writing(scan[window], before[window], gone, kept)
        ):
            found.append(window)
    return found


def _long_lines(strokes: Mask) -> Mask:
    lines = np.zeros_like(strokes)
    for widen, run in ((1, 3), (LONG_LINE, 1)), ((3, 1), (1, LONG_LINE)):
        widened = cv2.dilate(strokes.view(np.uint8), np.ones(widen, np.uint8))
        lines |= cv2.morphologyEx(widened, cv2.MORPH_OPEN, np.ones(run, np.uint8)).view(bool)
    return grown(lines, 2)


class Look(NamedTuple):
    depth: float
    crispness: float

    @classmethod
    def of(cls, scan: Pixels, contrast: Pixels, strokes: Mask) -> "Look":
        depth = cv2.mean(contrast, strokes.view(np.uint8))[0]
        sharp = cv2.subtract(cv2.GaussianBlur(scan, (0, 0), 1.5), scan, dtype=cv2.CV_16S)
        return cls(depth, cv2.mean(sharp, strokes.view(np.uint8))[0] / max(depth, 1))


def _is_writing(scan: Pixels, contrast: Pixels, strokes: Mask, kept: Look) -> bool:
    depth, crispness = Look.of(scan, contrast, strokes)
    if depth < GHOST_DEPTH * kept.depth and crispness < GHOST_CRISPNESS * kept.crispness:
        return False
    crisp, thin, varied = (np.interp(depth, CONTRASTS, ends) for ends in (CRISP, THIN, VARIED))
    is_thin = np.count_nonzero(shrunk(strokes, 1)) < thin * np.count_nonzero(strokes)
    return bool(crispness > crisp and is_thin and variety(scan, grown(strokes, 1)) > varied)
