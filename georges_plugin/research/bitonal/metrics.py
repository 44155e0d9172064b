"""The measures of the DIBCO contests. Both arguments mark the ink."""

import math

import cv2
import numpy as np
from skimage.morphology import skeletonize

from georges_plugin.model.arrays import Mask


def f_measure(found: Mask, truth: Mask) -> float:
    """Return the harmonic mean of precision and recall, in per cent.

    >>> f_measure(np.array([True, True, False, False]), np.array([True, False, True, False]))
    50.0
    """
    return _harmonic(found, truth, truth)


def pseudo_f_measure(found: Mask, truth: Mask) -> float:
    """Return the F-measure of H-DIBCO 2010, whose recall counts only the truth's skeleton."""
    return _harmonic(found, truth, skeletonize(truth))


def _harmonic(found: Mask, truth: Mask, wanted: Mask) -> float:
    precision = np.count_nonzero(found & truth) / max(int(found.sum()), 1)
    recall = np.count_nonzero(found & wanted) / max(int(wanted.sum()), 1)
    return float(200 * precision * recall / (precision + recall)) if precision + recall else 0.0


def psnr(found: Mask, truth: Mask) -> float:
    wrong = np.count_nonzero(found != truth)
    return 10 * math.log10(truth.size / wrong) if wrong else math.inf


def drd(found: Mask, truth: Mask) -> float:
    """Return the distance-reciprocal distortion per 8 by 8 block that has ink and paper."""
    distance = np.hypot(*(np.indices((5, 5)) - 2))
    weights = np.divide(1, distance, out=np.zeros((5, 5)), where=distance > 0)
    ink, paper = (
        cv2.filter2D(
            side.astype(float), -1, weights / weights.sum(), borderType=cv2.BORDER_CONSTANT
        )
        for side in (truth, ~truth)
    )
    rows, columns = (side // 8 for side in truth.shape)
    blocks = truth[: 8 * rows, : 8 * columns].reshape(rows, 8, columns, 8).sum(axis=(1, 3))
    mixed = np.count_nonzero((blocks > 0) & (blocks < 64))
    return float((paper[found & ~truth].sum() + ink[~found & truth].sum()) / max(mixed, 1))
