"""The pixels that a page is drawn from."""

from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.layout.maps import GAIN_UNIT, enlarged
from georges_plugin.layout.survey import luma
from georges_plugin.model.arrays import Pixels


class Source(NamedTuple):
    """The `colours` are fetched only for a page that keeps some; a grey scan has none.

    `in_srgb` converts from the scan's colour space. `gains` take out what shows through.
    """

    grey: Pixels
    colours: Callable[[], Pixels] | None = None
    in_srgb: Callable[[Pixels], Pixels] = np.asarray
    gains: Pixels | None = None

    @classmethod
    def of(cls, pixels: Pixels) -> "Source":
        return cls(luma(pixels), (lambda: pixels) if pixels.ndim == 3 else None)

    def pixels(self, in_colour: bool) -> Pixels:
        return self.colours() if in_colour and self.colours else self.grey

    def shaded(self, paper: Pixels) -> Pixels:
        """A map of the paper, darkened by what shows through it."""
        if self.gains is None:
            return paper
        gains = self.gains if paper.ndim == 3 else luma(self.gains)
        return np.asarray(cv2.divide(enlarged(paper, gains.shape), gains, scale=GAIN_UNIT))


def picked(pixels: Pixels, shape: tuple[int, ...]) -> Pixels:
    """Nothing is averaged, so a hairline keeps its darkness."""
    if len(pixels) <= shape[0]:
        return pixels
    return np.asarray(cv2.resize(pixels, shape[1::-1], interpolation=cv2.INTER_NEAREST_EXACT))
