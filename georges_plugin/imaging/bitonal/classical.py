"""The eleven methods of section 5 of Kieu et al. Each marks the ink of a grey page."""

from collections.abc import Callable

import cv2
import numpy as np
from skimage import filters

from georges_plugin.model.arrays import Floats, Mask, Pixels

Method = Callable[[Pixels, int], Mask]
"""The second argument is the odd side of the window, which global methods ignore."""

GREYS = np.arange(256.0)
BERNSEN_CONTRAST = 15
WHITE_BIAS = 1.25


def kittler(shares: Floats) -> int:
    """Return the threshold of minimum error, which best fits two Gaussians."""
    (low, low_variance), (high, high_variance) = _classes(shares)
    # A class of one grey has the variance of rounding, not 0.
    cost = low * np.log((low_variance + 1 / 12) / low**2) + high * np.log(
        (high_variance + 1 / 12) / high**2
    )
    return _best(shares, cost)


def ramesh(shares: Floats) -> int:
    """Return the threshold of the two-level histogram with the least sum of variances."""
    (_, low_variance), (_, high_variance) = _classes(shares)
    return _best(shares, low_variance + high_variance)


def kapur(shares: Floats) -> int:
    """Return the threshold with the largest sum of the entropies of the two classes."""
    (low, _), (high, _) = _classes(shares)
    upto = np.cumsum(shares * np.log(np.maximum(shares, 1e-300)))
    return _best(shares, upto / low - np.log(low) + (upto[-1] - upto) / high - np.log(high))


def shanbhag(shares: Floats) -> int:
    """Return the threshold at which both classes hold as much fuzzy information."""
    (low, _), (high, _) = _classes(shares)
    is_low = GREYS[None, :] <= GREYS[:, None]  # rows are thresholds, columns greys
    beyond = np.where(is_low, (low - shares) / low[:, None], high / high[:, None])
    information = -shares * np.log(1 - 0.5 * np.clip(beyond, 0, 1))
    sides = (information * is_low).sum(axis=1) / low, (information * ~is_low).sum(axis=1) / high
    return _best(shares, np.abs(sides[0] - sides[1]))


def _classes(shares: Floats) -> list[tuple[Floats, Floats]]:
    """Return, for each threshold, the weight and variance of the greys up to it and above it."""
    upto = np.cumsum([shares, shares * GREYS, shares * GREYS**2], axis=1)
    classes = []
    for weight, first, second in (upto, upto[:, -1:] - upto):
        weight = np.maximum(weight, 1e-12)
        classes.append((weight, np.maximum(second / weight - (first / weight) ** 2, 0)))
    return classes


def _best(shares: Floats, cost: Floats) -> int:
    first, last = np.flatnonzero(shares)[[0, -1]]
    return int(first + cost[first:last].argmin())


def _global(threshold: Callable[[Pixels], float]) -> Method:
    return lambda grey, window: grey <= (threshold(grey) if grey.min() < grey.max() else -1)


def _by_histogram(threshold: Callable[[Floats], int]) -> Method:
    return _global(lambda grey: threshold(np.bincount(grey.ravel(), minlength=256) / grey.size))


def bernsen(grey: Pixels, window: int) -> Mask:
    """Return what is below the middle of the local range, where that range is wide enough."""
    square = np.ones((window, window), np.uint8)
    low, high = cv2.erode(grey, square).astype(int), cv2.dilate(grey, square)
    return np.asarray((2 * grey.astype(int) < low + high) & (high - low >= BERNSEN_CONTRAST))


def white(grey: Pixels, window: int) -> Mask:
    """Return what is darker than the local mean by a fixed factor, after White and Rohrer."""
    return np.asarray(grey * WHITE_BIAS < cv2.blur(grey, (window, window)))


CLASSICAL: dict[str, Method] = {
    "bernsen": bernsen,
    "kittler": _by_histogram(kittler),
    "li": _global(filters.threshold_li),
    "niblack": lambda grey, window: grey < filters.threshold_niblack(grey, window, k=0.2),
    "ramesh": _by_histogram(ramesh),
    "ridler": _global(filters.threshold_isodata),
    "shanbhag": _by_histogram(shanbhag),
    "kapur": _by_histogram(kapur),
    "otsu": _global(filters.threshold_otsu),
    "sauvola": lambda grey, window: grey < filters.threshold_sauvola(grey, window, k=0.2),
    "white": white,
}
