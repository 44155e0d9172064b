"""The dirtiness indexes of section 5.2 of the paper."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from georges_plugin.arrays import Floats, Pixels
from georges_plugin.box import Box

CROP_ROWS, CROP_COLUMNS = 20, 24
PAPER_PERCENTILE = 80


@dataclass(frozen=True, eq=False)
class DirtinessIndex:
    """How the anchor words of a page look. Greys run from 0 to 1.

    `mean_crop` is the paper's MGV. `histogram` gives the share of each of the 256 greys in the
    unscaled crops, each brought to the same paper tone first so that uneven light does not blur it.
    """

    mean_crop: Floats
    histogram: Floats
    word_height: float

    @property
    def index_1x1(self) -> float:
        return float(self.mean_crop.mean())

    @property
    def index_2x3(self) -> Floats:
        """The mean grey of 2 bands of rows by 3 bands of columns."""
        rows, columns = self.mean_crop.shape
        return np.asarray(self.mean_crop.reshape(2, rows // 2, 3, columns // 3).mean(axis=(1, 3)))


def normalised_crop(grey: Pixels, box: Box) -> Floats:
    """The box scaled to the common size, with greys from 0 to 1."""
    crop = grey[box.slices()] / 255
    return np.asarray(cv2.resize(crop, (CROP_COLUMNS, CROP_ROWS), interpolation=cv2.INTER_AREA))


def dirtiness_index(grey: Pixels, boxes: Sequence[Box]) -> DirtinessIndex:
    """Average the crops of `boxes`, of which at least one must lie on the page.

    >>> page = np.full((40, 60), 255, np.uint8)
    >>> page[:10, :8] = 0
    >>> dirtiness_index(page, [Box(0, 0, 24, 20)]).index_2x3
    array([[0., 1., 1.],
           [1., 1., 1.]])
    """
    boxes = [box for box in boxes if grey[box.slices()].size]
    if not boxes:
        raise ValueError("no anchor word lies on the page")
    crops = [grey[box.slices()] for box in boxes]
    papers = np.array([max(np.percentile(crop, PAPER_PERCENTILE), 1) for crop in crops])
    histogram = np.zeros(256)
    for crop, gain in zip(crops, np.median(papers) / papers, strict=True):
        levelled = np.rint(crop * gain).clip(0, 255).astype(int)
        histogram += np.bincount(levelled.ravel(), minlength=256) / crop.size
    return DirtinessIndex(
        np.mean([normalised_crop(grey, box) for box in boxes], axis=0).clip(0, 1),
        histogram / len(crops),
        float(np.median([box.height for box in boxes])),
    )
