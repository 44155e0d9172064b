"""A small copy of the page, scaled by its letters, on which its paper is found."""

from functools import cached_property

import cv2
import numpy as np

from georges_plugin.imaging.measures import luma
from georges_plugin.imaging.morphology import erode, square
from georges_plugin.imaging.resampling import resize
from georges_plugin.model.arrays import Floats, Mask, Pixels

LETTER_CELLS = 8
MIN_LETTER, LETTERS_PER_PAGE = 12, 80


def choose_letter_height(measured: float | None, shape: tuple[int, ...]) -> float:
    """Return the height of a tall letter on a scan of this shape, in its pixels."""
    return max(measured or max(shape) / LETTERS_PER_PAGE, MIN_LETTER)


class Survey:
    """A survey is the page as a `small` copy, on which a tall `letter` is about `LETTER_CELLS`
    high.

    `blank` is the page with every stroke closed over: paper, stains, shadows and the broad
    tones of pictures. `sheet` is the smooth surface of its clean paper, which is
    sought in the cells of `paper` if those are given.
    """

    def __init__(self, small: Pixels, letter: float, paper: Mask | None = None) -> None:
        self.small, self.letter = small, letter
        self.blank: Pixels = cv2.morphologyEx(small, cv2.MORPH_CLOSE, square(letter))
        self.sheet = _fit_sheet(self.blank, paper)

    @cached_property
    def relative(self) -> Floats:
        """The page without its strokes, as a share of `sheet`. It is 1 on clean paper."""
        return np.asarray(self.blank / self.sheet)

    @cached_property
    def depth(self) -> Floats:
        """How much darker than clean paper the page is here, strokes aside."""
        return np.asarray(1 - luma(self.relative))

    @cached_property
    def tone(self) -> Floats:
        """The page's grey as a share of clean paper's."""
        return np.asarray(luma(self.small) / luma(self.sheet))


def _fit_sheet(blank: Pixels, leaf: Mask | None) -> Floats:
    """Return a quadratic surface that climbs to the lightest wide area of the leaf."""
    size = min(blank.shape[1], 48), min(len(blank), 48)
    grid = cv2.resize(blank, size, interpolation=cv2.INTER_NEAREST)
    logs, grey = np.log(grid.reshape(size[0] * size[1], -1) + 1.0), np.log(luma(grid).ravel() + 1.0)
    x, y = (axis.ravel() for axis in np.meshgrid(*(np.linspace(-1, 1, n) for n in size)))
    terms = np.column_stack([np.ones_like(x), x, y, x * x, x * y, y * y])
    stiffness = np.diag([1e-6, 1, 1, 2, 2, 2])
    middle, allowed = np.maximum(abs(x), abs(y)) < 0.85, np.ones(len(x), bool)
    if leaf is not None and (on_leaf := erode(resize(leaf, size[::-1]), 1).ravel()).mean() > 0.03:
        middle = allowed = on_leaf
    surface = np.full_like(
        grey, np.quantile(grey[middle] if middle.any() else grey, 0.9, method="lower")
    )
    found = np.broadcast_to(logs.max(axis=0), logs.shape)
    for below in (0.15, 0.1, 0.07, 0.05, 0.05):
        paper = allowed & (grey > surface - below) & (grey < surface + 0.08)
        if paper.any():
            used, seen = terms[paper], logs[paper]
            solver = np.linalg.inv(used.T @ used + stiffness) @ used.T
            surface = terms @ (solver @ grey[paper])
            found = np.clip(terms @ (solver @ seen), seen.min(0), seen.max(0))
    sheet = np.exp(found).reshape(grid.shape).astype(np.float32)
    return np.asarray(cv2.resize(np.maximum(sheet - 1, 8), blank.shape[1::-1]))
