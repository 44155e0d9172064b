"""Where two leaves meet: at a fold that no print crosses, or in a wide blank between two blocks."""

from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.layout.finding import Layout
from georges_plugin.layout.survey import luma
from georges_plugin.model.arrays import Floats, Mask

WIDE = 1.0  # the least width of two leaves, over their height
MIDDLE = 0.37, 0.63  # of their width
SLANTS = np.tan(np.radians(sorted(np.arange(-6, 6.1, 0.5), key=abs)))
FOLD_WIDTH = 0.03  # of their width
FOLD = 0.025  # of the paper's grey: how much darker a fold is, along most of its length
# Shares of the rows: up to which marks only stray over a fold, and from which a page runs across.
STRAYING, CROSSING = 0.12, 0.3
BLANK = 0.015  # of the rows, that have marks in a blank column
CHANNEL, NARROW_CHANNEL = 0.06, 0.035  # of their width: two margins, or perhaps only two columns
PRINTED = 0.1  # of the rows, in the fullest column of a leaf that is not blank


class Gutter(NamedTuple):
    """Its x at the top and at the bottom of the scan."""

    top: float
    bottom: float
    is_sure: bool


def find_gutter(layout: Layout, marks: Mask) -> Gutter | None:
    """`marks` are in the layout's cells, and include the pictures."""
    left, top, width, height = cv2.boundingRect((~layout.surround & ~layout.kept).view(np.uint8))
    if height < 16 or width * layout.size[0] / marks.shape[1] < WIDE * height * layout.size[
        1
    ] / len(marks):
        return None
    rows = slice(top + height // 20, top + height - height // 20)
    middle = slice(*(left + round(share * width) for share in MIDDLE))
    folded = _fold_depths(layout, width)[rows] * ~marks[rows]

    def line(slant: float, column: float, is_sure: bool) -> Gutter:
        scale, centre = layout.size[0] / marks.shape[1], (rows.start + rows.stop) / 2
        ends = ((column + 0.5 + slant * (y - centre)) * scale for y in (0, len(marks)))
        first, last = (round(float(np.clip(x, 0, layout.size[0])), 1) for x in ends)
        return Gutter(first, last, is_sure)

    depths = np.array([_along(_upright(folded, slant)[:, middle]) for slant in SLANTS])
    written = marks[rows].astype(np.float32)
    best, column = np.unravel_index(depths.argmax(), depths.shape)
    slant, column = SLANTS[best], middle.start + column
    if depths.max() > FOLD:
        crossing = _upright(written, slant)[:, column - 3 : column + 4].mean(axis=0).min()
        pictured = _upright(layout.pictures[rows].astype(np.float32), slant)
        is_pictured = pictured[:, column - 4 : column + 5].min(axis=1).mean() > BLANK
        if crossing < CROSSING and not is_pictured:
            return line(slant, column, crossing < STRAYING)
    channels = ((*_channel(_upright(written, s).mean(axis=0), middle), s) for s in SLANTS)
    breadth, centre, slant = max(channels, key=lambda channel: channel[0])
    return (
        line(slant, centre, breadth > CHANNEL * width) if breadth > NARROW_CHANNEL * width else None
    )


def _fold_depths(layout: Layout, width: int) -> Floats:
    """How much darker each cell is than the paper on both sides, or than its neighbour."""
    grey = luma(layout.sight.cells)
    valley = np.ones((1, round(FOLD_WIDTH * width) | 1), np.uint8)
    depth = cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, valley)
    step = cv2.morphologyEx(grey, cv2.MORPH_GRADIENT, np.ones((1, 3), np.uint8))
    paper = max(float(np.median(grey[layout.paper])) if layout.paper.any() else 255, 1)
    depths = np.maximum(depth, step // 2).astype(np.float32) / np.float32(paper)
    return np.asarray(cv2.blur(depths, (3, 5)))


def _along(depths: Floats) -> Floats:
    """The depth that each column has along most of its length, leaning to the deepest."""
    return np.asarray(np.quantile(depths[::4], 0.3, axis=0) + depths.mean(axis=0) / 10)


def _upright(cells: Floats, slant: float) -> Floats:
    """Sheared about the middle row, so that lines of this slant run straight down."""
    shear = np.array([[1, slant, -slant * len(cells) / 2], [0, 1, 0]])
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return np.asarray(cv2.warpAffine(cells, shear, cells.shape[::-1], flags=flags))


def _channel(shares: Floats, middle: slice) -> tuple[int, float]:
    """The breadth and the centre of the widest blank that has print on both sides."""
    written = np.flatnonzero(shares > BLANK)
    found = [(0, 0.0)]
    for gap in np.flatnonzero(np.diff(written) > 2):
        start, stop = written[gap : gap + 2].tolist()
        is_between = min(shares[: start + 1].max(), shares[stop:].max()) > PRINTED
        inner = (
            max(start + (stop - start) / 4, middle.start),
            min(stop - (stop - start) / 4, middle.stop),
        )
        if is_between and inner[0] < inner[1]:
            found.append((stop - start, float(np.clip((middle.start + middle.stop) / 2, *inner))))
    return max(found)
