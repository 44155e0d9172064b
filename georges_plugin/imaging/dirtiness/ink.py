"""Telling ink from paper in a small patch of text."""

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats, Integers, Mask, Pixels

MIN_CONTRAST = 12


def ink_threshold(patch: Pixels) -> float | None:
    """Return Otsu's threshold, up to which greys are ink, or None if there is only paper."""
    if min(patch.shape) < 3:
        return None
    threshold, paper = cv2.threshold(patch, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    if not 0 < cv2.countNonZero(paper) < paper.size:
        return None
    contrast = cv2.mean(patch, paper)[0] - cv2.mean(patch, ~paper)[0]
    return float(threshold) if contrast >= MIN_CONTRAST else None


def find_runs(flags: Mask) -> tuple[Integers, Integers]:
    """Start and end (exclusive) of each run of True.

    >>> find_runs(np.array([True, True, False, True]))
    (array([0, 3]), array([2, 4]))
    """
    padded = np.zeros(len(flags) + 2, bool)
    padded[1:-1] = flags
    edges = (padded[1:] != padded[:-1]).nonzero()[0]
    return edges[::2], edges[1::2]


def find_core_band(ink: Mask, centre: float, spread: float) -> tuple[int, int]:
    """Return the top and bottom of the densest rows near `centre`: the small letters' body."""
    density: Floats = ink.mean(axis=1)
    window = max(round(spread / 2), 1) | 1
    density = cv2.blur(density[:, None], (1, window))[:, 0]
    nearness = np.exp(-0.5 * ((np.arange(len(density)) - centre) / spread) ** 2)
    peak = int(np.argmax(density * nearness))
    starts, ends = find_runs(density >= 0.55 * density[peak])
    band = int(np.searchsorted(starts, peak, side="right")) - 1
    return int(starts[band]), int(ends[band])
