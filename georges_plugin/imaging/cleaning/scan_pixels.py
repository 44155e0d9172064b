"""The pixels that a page is drawn from."""

from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.imaging.measures import luma
from georges_plugin.imaging.resampling import GAIN_UNIT, upsample
from georges_plugin.model.arrays import Pixels


class ScanPixels(NamedTuple):
    """The `colours` are fetched only for a page that keeps some. A grey scan has none.

    `in_srgb` converts from the scan's colour space. `gains` take out what shows through.
    """

    grey: Pixels
    colours: Callable[[], Pixels] | None = None
    in_srgb: Callable[[Pixels], Pixels] = np.asarray
    gains: Pixels | None = None

    @classmethod
    def of(cls, pixels: Pixels) -> "ScanPixels":
        return cls(luma(pixels), (lambda: pixels) if pixels.ndim == 3 else None)

    def pixels(self, in_colour: bool) -> Pixels:
        return self.colours() if in_colour and self.colours else self.grey

    def shaded(self, paper: Pixels) -> Pixels:
        """Return a map of the paper, darkened by what shows through it."""
        if self.gains is None:
            return paper
        gains = self.gains if paper.ndim == 3 else luma(self.gains)
        return np.asarray(cv2.divide(upsample(paper, gains.shape), gains, scale=GAIN_UNIT))
