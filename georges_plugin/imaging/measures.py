"""Filters and statistics on images and maps."""

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats, Mask

SAMPLE = 5000  # cells
LUMA = np.array([0.299, 0.587, 0.114], np.float32)


def luma(values: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(values, cv2.COLOR_RGB2GRAY) if values.ndim == 3 else values


def box_filter(values: np.ndarray, side: float) -> Floats:
    return np.asarray(cv2.blur(values.astype(np.float32, copy=False), (round(side) | 1,) * 2))


def ramp(values: Floats, start: float, end: float) -> Floats:
    """Return 0 for values at or before `start`, 1 at or after `end`, and a slope between."""
    shares = (values - start) * (1 / (end - start))
    return np.asarray(shares.clip(0, 1, out=shares))


def edge_isotropy(grey: np.ndarray, where: Mask) -> float:
    """Return 0 where all edges run one way, and up to 1 where they run in all directions."""
    slopes = np.stack([cv2.Sobel(grey, cv2.CV_32F, *axis)[where] for axis in ((1, 0), (0, 1))])
    least, most = np.linalg.eigvalsh(slopes @ slopes.T)
    return float(least / max(most, 1e-6))


def sample_values(values: np.ndarray, where: Mask) -> np.ndarray:
    """Return enough of the values in these cells to take statistics of."""
    step = max(int((np.count_nonzero(where) / SAMPLE) ** 0.5), 1)
    found = values[::step, ::step][where[::step, ::step]]
    return np.asarray(found if len(found) else values[where])


def quantile(values: np.ndarray, share: float) -> np.ndarray:
    """Return the nearest value to a quantile along the first axis, much faster than numpy."""
    ordered = np.sort(values, axis=0, kind="stable" if values.dtype == np.uint8 else None)
    return np.asarray(ordered[round(share * (len(values) - 1))], np.float32)


def inpaint(values: Floats, known: Mask, default: float) -> Floats:
    """Fill the unknown cells smoothly from the known ones, by averaging at ever coarser scales."""
    if known.all():
        return values
    if not known.any():
        return np.full_like(values, default)
    weights = known.astype(np.float32)
    if values.ndim == 3:
        weights = cv2.merge([weights] * values.shape[2])
    return _fill(values * weights, weights)


def _fill(sums: Floats, weights: Floats) -> Floats:
    if max(sums.shape[:2]) == 1:
        return sums / np.maximum(weights, 1e-12)
    coarse = _fill(cv2.pyrDown(sums), cv2.pyrDown(weights))
    return np.asarray(sums + (1 - weights) * cv2.pyrUp(coarse, dstsize=sums.shape[1::-1]))
