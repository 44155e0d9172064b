"""The dirtiness indexes of section 5.2 of the paper, and one of the spread of the greys."""

from base64 import b64decode, b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np

from georges_plugin.imaging.dirtiness.between import measure_between_lines
from georges_plugin.model.arrays import Floats, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.page_result import Measurement
from georges_plugin.model.tones import Tones

CROP_ROWS, CROP_COLUMNS = 20, 24
QUANTILES = (0.04, 0.12, 0.22, 0.35, 0.55, 0.8, 0.95)
INK, PAPER = 0, 5  # the positions of the quantiles that stand for them


@dataclass(frozen=True, eq=False)
class DirtinessIndex:
    """The index says how the anchor words of a page look. Greys run from 0 to 1.

    `mean_crop` is the paper's MGV. `histogram` gives the share of each of the 256 greys in the
    unscaled crops, each brought to the same paper tone first so that uneven light does not blur it.
    `between_lines` is the grey of the darkest paper around the words, if it is known.
    """

    mean_crop: Floats
    histogram: Floats
    word_height: float
    between_lines: float | None = None

    @property
    def index_1x1(self) -> float:
        return float(self.mean_crop.mean())

    @property
    def index_2x3(self) -> Floats:
        """The mean grey of 2 bands of rows by 3 bands of columns."""
        rows, columns = self.mean_crop.shape
        return np.asarray(self.mean_crop.reshape(2, rows // 2, 3, columns // 3).mean(axis=(1, 3)))

    @property
    def spread(self) -> Floats:
        """The `QUANTILES` of the greys. Unlike a mean, they tell bold type from dark paper."""
        return quantiles(self.histogram, QUANTILES)

    @property
    def tones(self) -> Tones:
        ink, paper = self.spread[[INK, PAPER]].tolist()
        return Tones(ink, paper, self.word_height)

    def summary(self, basis: str, word: str | None, count: int) -> Measurement:
        return Measurement(
            basis=basis,
            anchor_word=word,
            anchor_count=count,
            index_1x1=round(self.index_1x1, 6),
            index_2x3=self.index_2x3.round(6).tolist(),
            spread=self.spread.round(6).tolist(),
            between_lines=self.between_lines and round(self.between_lines, 6),
            tones=self.tones,
        )

    @classmethod
    def from_summary(cls, used: Measurement) -> "DirtinessIndex":
        """Return an index that predicts as the one did of which an old report has this summary."""
        greys = [0, *(255 * grey + 0.5 for grey in used.spread or ()), 256]
        histogram = np.diff(np.interp(np.arange(257), greys, [0, *QUANTILES, 1]))
        crop = np.kron(np.array(used.index_2x3), np.ones((CROP_ROWS // 2, CROP_COLUMNS // 3)))
        height = (used.tones and used.tones.letter_height) or CROP_ROWS
        return cls(crop, histogram, height, used.between_lines)

    def to_json(self) -> list[Any]:
        """Return it exactly, so that a stored index gives the same triple as a new one."""
        arrays = (np.asarray(array, "<f8") for array in (self.mean_crop, self.histogram))
        packed = (b64encode(array.tobytes()).decode() for array in arrays)
        between = self.between_lines and float(self.between_lines)
        return [*packed, len(self.mean_crop), float(self.word_height), between]

    @classmethod
    def from_json(cls, data: list[Any]) -> "DirtinessIndex":
        crop, histogram = (np.frombuffer(b64decode(text), "<f8") for text in data[:2])
        return cls(crop.reshape(data[2], -1), histogram, *data[3:])


def grey_histogram(grey: Pixels) -> Floats:
    """Return the share of each of the 256 greys."""
    return np.asarray(cv2.calcHist([grey], [0], None, [256], [0, 256]).ravel() / grey.size, float)


def quantiles(histogram: Floats, shares: Sequence[float]) -> Floats:
    """Return greys from 0 to 1, with the pixels of each of the 256 bins spread over it."""
    upto = np.cumsum(histogram) / histogram.sum()
    bins = np.searchsorted(upto, shares)
    short = (upto[bins] - shares) * histogram.sum() / histogram[bins]
    return np.asarray(np.clip((bins + 0.5 - short) / 255, 0, 1))


def normalised_crop(grey: Pixels, box: Box) -> Floats:
    """Return the box scaled to the common size, with greys from 0 to 1."""
    crop = grey[box.slices()] / 255
    return np.asarray(cv2.resize(crop, (CROP_COLUMNS, CROP_ROWS), interpolation=cv2.INTER_AREA))


def compute_index(grey: Pixels, boxes: Sequence[Box], others: Sequence[Box] = ()) -> DirtinessIndex:
    """Average the crops of `boxes`, of which at least one must lie on the page.

    `others` count for the histogram alone, where the word's shape does not matter.

    >>> page = np.full((40, 60), 255, np.uint8)
    >>> page[:10, :8] = 0
    >>> compute_index(page, [Box(0, 0, 24, 20)]).index_2x3
    array([[0., 1., 1.],
           [1., 1., 1.]])
    """
    boxes = [box for box in boxes if grey[box.slices()].size]
    if not boxes:
        raise ValueError("no anchor word lies on the page")
    crops = [grey[box.slices()] for box in (*boxes, *others)]
    papers = np.array([max(np.quantile(crop, QUANTILES[PAPER]), 1) for crop in crops])
    histogram = np.zeros(256)
    for crop, gain in zip(crops, np.median(papers) / papers, strict=True):
        levelled = np.rint(crop * gain).clip(0, 255).astype(int)
        histogram += np.bincount(levelled.ravel(), minlength=256) / crop.size
    ink, paper = quantiles(histogram, QUANTILES)[[INK, PAPER]].tolist()
    return DirtinessIndex(
        np.mean([normalised_crop(grey, box) for box in boxes], axis=0).clip(0, 1),
        histogram / len(crops),
        float(np.median([box.height for box in boxes])),
        measure_between_lines(grey, [*boxes, *others], ink, paper),
    )
