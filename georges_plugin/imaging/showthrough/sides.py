"""One side of a leaf, reduced to what its ink takes from the light."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import Literal, get_args

import cv2
import numpy as np

from georges_plugin.imaging.layout.predictions import Predictions
from georges_plugin.imaging.measures import quantile
from georges_plugin.imaging.morphology import dilate
from georges_plugin.imaging.resampling import halve
from georges_plugin.model.arrays import Floats, Mask, Pixels

# Darkness runs from 0 on paper to 1 on black.
PAPER, DEEPEST = 35, 99.5  # the percentiles of darkness that stand for paper and for ink
GRAIN = 0.04  # a darkness that is no ink
PALEST_INK = 0.4  # a page with nothing darker may hold nothing but show-through
OWN_INK = 0.6  # of the ink's darkness: what is darker is no show-through
BESIDE_INK = 2  # pixels of the working copy
EDGE = 0.08  # of the page: shadows there are no sign of show-through
NOTICEABLE, PATCH, HAZY = 0.06, 48, 0.015  # so dark, in some square of so many cells, on this share
OFF_CENTRE = 0.12  # of a spread's width: the gutter lies no further from its middle

Half = Literal["left", "right"]
HALVES: tuple[Half, ...] = get_args(Half)


def is_wide(size: tuple[int, int]) -> bool:
    """Return whether a scan may be a spread, which shows two facing pages."""
    return size[0] > size[1]


def estimate_gutter(grey: Pixels) -> float:
    """Return the middle of the columns that are mostly paper, as a share of the width."""
    columns = quantile(grey[:: max(len(grey) // 50, 1)], 0.7)
    paper = np.flatnonzero(columns >= columns.max() / 2)
    middle = (paper[0] + paper[-1] + 1) / 2 / len(columns)
    return float(np.clip(middle, 0.5 - OFF_CENTRE, 0.5 + OFF_CENTRE))


def measure_paper_grey(levelled: Pixels) -> float:
    """Return the grey of bare paper in one channel."""
    return max(float(quantile(levelled[::8, ::8].ravel(), 1 - PAPER / 100)), 1)


def _darkness(levelled: Pixels) -> Floats:
    return np.asarray(1 - levelled * np.float32(1 / measure_paper_grey(levelled)))


@dataclass(frozen=True, eq=False)
class Side:
    """A side's `grey` is its levelled working copy, and `cells` is that in RGB at half size.

    `size` is the scan's width and height. If it is a spread, its `gutter` is at this share of it.
    """

    grey: Pixels
    cells: Pixels
    size: tuple[int, int]
    gutter: float = 0.5

    @classmethod
    def of(cls, predictions: Predictions, size: tuple[int, int]) -> "Side":
        gutter = estimate_gutter(predictions.grey) if is_wide(size) else 0.5
        return cls(predictions.flat, halve(predictions.levelled), size, gutter)

    def turned(self, quarters: int) -> "Side":
        if not quarters:
            return self
        grey, cells = (np.ascontiguousarray(np.rot90(a, quarters)) for a in (self.grey, self.cells))
        size = self.size[::-1] if quarters % 2 else self.size
        return Side(grey, cells, size, 1 - self.gutter)

    def part(self, half: Half | None) -> "Side":
        if not half:
            return self
        grey, cells = self.cut(self.grey, half), self.cut(self.cells, half)
        width = round(self.size[0] * grey.shape[1] / self.grey.shape[1])
        return Side(grey, cells, (width, self.size[1]))

    def cut(self, values: np.ndarray, half: Half | None) -> np.ndarray:
        """Return that half of a map which has the size of `grey`, or of `cells`."""
        columns = self.cells.shape[1]
        at = round(self.gutter * columns) * values.shape[1] // columns
        part = values[:, :at] if half == "left" else values[:, at:]
        return np.ascontiguousarray(part) if half else values

    @cached_property
    def paper(self) -> float:
        return measure_paper_grey(self.grey)

    def darker_than(self, darkness: float) -> Pixels:
        """Return by how many greys each pixel is darker than this."""
        return np.asarray(cv2.subtract(round(self.paper * (1 - darkness)), self.grey))

    @cached_property
    def darkness(self) -> Floats:
        return _darkness(self.grey)

    @cached_property
    def colours(self) -> Floats:
        """The darkness of each channel of `cells`."""
        return np.asarray(cv2.merge([_darkness(channel) for channel in cv2.split(self.cells)]))

    @cached_property
    def depth(self) -> float:
        """The darkness of the page's ink."""
        return 1 - float(quantile(self.grey[::5, ::5].ravel(), 1 - DEEPEST / 100)) / self.paper

    def inked(self, depth: float) -> Mask:
        """Return the page's own ink and its blurred edge, if ink is as dark as this."""
        return dilate(
            self.grey < ceil(self.paper * (1 - OWN_INK * max(depth, PALEST_INK))), BESIDE_INK
        )

    @cached_property
    def haze(self) -> float:
        """The share of soft, pale marks away from the ink, where the page has most of them."""
        pale = halve(self.grey) < self.paper * (1 - NOTICEABLE)
        pale &= halve(self.inked(self.depth).view(np.uint8) * 255) == 0
        broad = cv2.erode(pale.view(np.uint8) * 255, np.ones((2, 2), np.uint8))
        inside = tuple(slice(int(EDGE * n), n - int(EDGE * n)) for n in broad.shape)
        return float(cv2.blur(broad[inside], (PATCH, PATCH)).max() / 255)

    @property
    def is_hazy(self) -> bool:
        """Return whether anything may be showing through."""
        return self.haze > HAZY
