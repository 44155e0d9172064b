"""A small copy of the page, scaled by its letters, on which its paper is found."""

import math
from collections.abc import Sequence
from functools import cached_property

import cv2
import numpy as np

from georges_plugin.layout.maps import Window, averaged, fitted, grown, shrunk, square
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.box import Box

LETTER_CELLS = 8
# On a large page of small type, letters get fewer cells, down to this, to bound memory.
MAX_CELLS, FEWEST_CELLS = 1_500_000, 4
MIN_LETTER, LETTERS_PER_PAGE = 12, 80
LUMA = np.array([0.299, 0.587, 0.114], np.float32)


def luma(values: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(values, cv2.COLOR_RGB2GRAY) if values.ndim == 3 else values


class Survey:
    """The page in cells of `step` pixels, so that a tall letter is about 8 cells high.

    `blank` is the page with every stroke closed over: paper, stains, shadows and the broad
    tones of pictures. `sheet` is the smooth surface of its clean paper, which is
    sought in the cells of `paper` if those are given.
    """

    def __init__(
        self,
        pixels: Pixels,
        letter_height: float | None,
        words: Sequence[Box],
        paper: Mask | None = None,
    ) -> None:
        self.height, self.width = pixels.shape[:2]
        letter = max(letter_height or max(pixels.shape) / LETTERS_PER_PAGE, MIN_LETTER)
        affordable = math.ceil(math.sqrt(self.height * self.width / MAX_CELLS))
        step = max(round(letter / LETTER_CELLS), min(affordable, int(letter / FEWEST_CELLS)))
        self.step = max(min(step, self.height // 16, self.width // 16), 1)
        self.letter = min(letter / self.step, 3 * LETTER_CELLS)
        rows, columns = self.height // self.step, self.width // self.step
        whole_cells = pixels[: rows * self.step, : columns * self.step]
        self.small: Pixels = cv2.resize(whole_cells, (columns, rows), interpolation=cv2.INTER_AREA)
        self.blank: Pixels = cv2.morphologyEx(self.small, cv2.MORPH_CLOSE, square(self.letter))
        self.sheet = _fit_sheet(self.blank, paper)
        self.words: Mask = np.zeros((rows, columns), bool)
        for box in words:
            if box.height < 4 * letter:
                self.words[Box(*(value / self.step for value in box)).slices()] = True

    @cached_property
    def relative(self) -> Floats:
        """`blank` as a share of `sheet`: 1 on clean paper."""
        return np.asarray(self.blank / self.sheet)

    @cached_property
    def depth(self) -> Floats:
        """How much darker than clean paper the page is here, strokes aside."""
        return np.asarray(1 - luma(self.relative))

    @cached_property
    def text(self) -> Mask:
        """Where the OCR's words stand close together. Stray words read in a picture do not."""
        dense = averaged(self.words, 5 * self.letter) > 0.25
        return grown(self.words & grown(dense, 2 * self.letter), self.letter / 3)

    @cached_property
    def tone(self) -> Floats:
        """The page's grey as a share of clean paper's."""
        return np.asarray(luma(self.small) / luma(self.sheet))

    def pixels_of(self, window: Window) -> Window:
        """The pixels under a window of cells; the last cells take the odd pixels too."""
        rows, columns = (
            slice(part.start * self.step, size if part.stop == cells else part.stop * self.step)
            for part, cells, size in zip(
                window, self.words.shape, (self.height, self.width), strict=True
            )
        )
        return rows, columns

    def enlarged(self, values: np.ndarray, window: Window | None = None) -> np.ndarray:
        """A map, or a window of it, at the size of the scan."""
        rows, columns = window = window or (slice(0, len(values)), slice(0, values.shape[1]))
        # One more cell all round, so that windows which meet leave no joint.
        top, left = max(rows.start - 1, 0), max(columns.start - 1, 0)
        part = values[top : rows.stop + 1, left : columns.stop + 1]
        padded = cv2.copyMakeBorder(part, 0, 1, 0, 1, cv2.BORDER_REPLICATE)
        large = cv2.resize(padded, None, fx=self.step, fy=self.step, interpolation=cv2.INTER_LINEAR)
        rows, columns = self.pixels_of(window)
        y, x = top * self.step, left * self.step
        return np.asarray(
            large[rows.start - y : rows.stop - y, columns.start - x : columns.stop - x]
        )


def _fit_sheet(blank: Pixels, leaf: Mask | None) -> Floats:
    """A quadratic surface that climbs to the lightest wide area of the leaf, or of the middle."""
    size = min(blank.shape[1], 48), min(len(blank), 48)
    grid = cv2.resize(blank, size, interpolation=cv2.INTER_NEAREST)
    logs, grey = np.log(grid.reshape(size[0] * size[1], -1) + 1.0), np.log(luma(grid).ravel() + 1.0)
    x, y = (axis.ravel() for axis in np.meshgrid(*(np.linspace(-1, 1, n) for n in size)))
    terms = np.column_stack([np.ones_like(x), x, y, x * x, x * y, y * y])
    stiffness = np.diag([1e-6, 1, 1, 2, 2, 2])
    middle, allowed = np.maximum(abs(x), abs(y)) < 0.85, np.ones(len(x), bool)
    if leaf is not None and (on_leaf := shrunk(fitted(leaf, size[::-1]), 1).ravel()).mean() > 0.03:
        middle = allowed = on_leaf
    surface = np.full_like(
        grey, np.quantile(grey[middle] if middle.any() else grey, 0.9, method="lower")
    )
    found = np.broadcast_to(logs.max(axis=0), logs.shape)
    for below in (0.15, 0.1, 0.07, 0.05, 0.05):
        paper = allowed & (grey > surface - below) & (grey < surface + 0.08)
        if paper.any():
            solver = np.linalg.solve(terms[paper].T @ terms[paper] + stiffness, terms[paper].T)
            surface = terms @ (solver @ grey[paper])
            found = np.clip(terms @ (solver @ logs[paper]), logs[paper].min(0), logs[paper].max(0))
    sheet = np.exp(found).reshape(grid.shape).astype(np.float32)
    return np.asarray(cv2.resize(np.maximum(sheet - 1, 8), blank.shape[1::-1]))
