"""Quality features of a page: the intensity, amount and place of ink, degradation and paper."""

import cv2
import numpy as np
from skimage.filters import threshold_multiotsu

from georges_plugin.imaging.morphology import dilate, keep_connected
from georges_plugin.model.arrays import Floats, Pixels


def quality_features(grey: Pixels) -> Floats:
    """Return features of the page's greys in three layers. The middle one is the degradation.

    Intensity: the moments of the page and of each layer, and the gaps between the layers.
    Amount: of ink, and of degradation. Place: how much degradation lies apart from the ink, how
    much ink it touches, and its spots per mark.
    """
    histogram = np.bincount(grey.ravel(), minlength=256)
    if np.count_nonzero(histogram) < 3:
        low = high = (int(grey.min()) + int(grey.max())) / 2 - 0.5
    else:
        low, high = threshold_multiotsu(hist=histogram)
    ink, paper = grey <= low, grey > high
    degradation = ~ink & ~paper
    moments = [
        float(value.item()) / 255
        for layer in (ink, degradation, paper)
        for value in cv2.meanStdDev(grey, mask=layer.view(np.uint8))
    ]
    ink_mean, degradation_mean, paper_mean = moments[::2]
    shares, greys = histogram / grey.size, np.arange(256) / 255
    mean = shares @ greys
    deviation = float(np.sqrt(shares @ (greys - mean) ** 2))

    inked, degraded = max(int(ink.sum()), 1), max(int(degradation.sum()), 1)
    apart = degradation & ~keep_connected(degradation, dilate(ink, 1))
    spread = degradation & ~dilate(ink, 2)  # more than the soft edge of a stroke
    marks, spots = (cv2.connectedComponents(layer.view(np.uint8))[0] for layer in (ink, apart))
    return np.array(
        [
            *(mean, deviation, shares @ (greys - mean) ** 3 / max(deviation, 1e-3) ** 3),
            *moments,
            degradation_mean - ink_mean,
            paper_mean - degradation_mean,
            inked / grey.size,
            np.log(degraded / inked),
            np.count_nonzero(apart) / degraded,
            np.count_nonzero(keep_connected(ink, dilate(spread, 3))) / inked,
            np.log(spots / marks),
        ]
    )
