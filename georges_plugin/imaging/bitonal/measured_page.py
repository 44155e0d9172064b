"""A page made ready for binarisation. It needs no OCR, so it suits handwriting too."""

import cv2
import numpy as np

from georges_plugin.imaging.morphology import square
from georges_plugin.model.arrays import Pixels

FIRST_WINDOW = 41


class MeasuredPage:
    """`paper` is the page with its strokes closed over, and `flat` the page divided by it.
    `broad` is flattened more loosely, so that the stems of a title stay dark.

    `stroke` is the width of the strokes in pixels, and `ink` their darkness on `flat`, from 0 to 1.
    """

    def __init__(self, grey: Pixels) -> None:
        self.grey = grey
        smooth = cv2.GaussianBlur(grey, (0, 0), 1)
        self._flatten(smooth, FIRST_WINDOW)
        self._flatten(smooth, max(5 * self.stroke, 15))
        closed = cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, square(max(14 * self.stroke, 61)))
        self.broad: Pixels = cv2.divide(grey, np.maximum(closed, 1), scale=255)

    @property
    def window(self) -> int:
        return int(max(8 * self.stroke, 25)) | 1

    def _flatten(self, smooth: Pixels, window: float) -> None:
        closed = cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, square(window))
        self.paper: Pixels = np.maximum(cv2.blur(closed, (5, 5)), 1)
        self.flat: Pixels = cv2.divide(self.grey, self.paper, scale=255)
        # Noise on a black surround is large in proportion, but is not ink on paper.
        lit = self.paper >= 0.55 * np.percentile(self.paper[::4, ::4], 80)
        split, _ = cv2.threshold(self.flat[lit], 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
        strokes = (self.flat <= min(split, 230)) & lit
        depth = cv2.distanceTransform(strokes.view(np.uint8), cv2.DIST_L2, 3)
        ridge = strokes & (depth >= cv2.dilate(depth, square(3)))
        self.stroke, self.ink = 3.0, 0.6
        if ridge.any() and not strokes.all():
            darkness = 1 - self.flat[ridge] / 255
            typical = np.percentile(depth[ridge], 60, weights=darkness**2, method="inverted_cdf")
            self.stroke = float(np.clip(2 * typical - 0.5, 2, 40))
            self.ink = max(float(np.percentile(darkness, 75)), 0.2)
