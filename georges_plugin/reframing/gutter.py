"""Where two leaves meet: at a fold that no print crosses, or in a wide blank between two blocks."""

from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.dirtiness.ink import runs
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.survey import luma
from georges_plugin.model.arrays import Floats, Mask

WIDE = 1.0  # the least width of two leaves, over their height
SMALLEST = 32  # cells
MIDDLE = 0.37, 0.63  # of their width
SLANTS = np.tan(np.radians(sorted(np.arange(-6, 6.1, 0.5), key=abs)))
FOLD_WIDTH = 0.03  # of their width
FOLD = 0.025  # of the paper's grey: how much darker a fold is, along most of its length
END = 0.04  # of their height: the margin that print leaves free
BRIDGE = 0.035  # of their width, on each side of the gutter
RULE = 0.8  # of the grey beside it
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
    across, down = np.divide(layout.size, marks.shape[::-1])
    if min(width, height) < SMALLEST or width * across < WIDE * height * down:
        return None
    rows = slice(top, top + height)
    middle = slice(*(left + round(share * width) for share in MIDDLE))

    def line(slant: float, column: float, is_sure: bool) -> Gutter:
        ends = ((column + 0.5 + slant * (y - top - height / 2)) * across for y in (0, len(marks)))
        first, last = (round(float(np.clip(x, 0, layout.size[0])), 1) for x in ends)
        return Gutter(first, last, is_sure)

    folds, written = _fold_depths(layout, width)[rows], marks[rows].astype(np.float32)
    folded = folds * ~marks[rows]
    rules = _rules(layout)[rows]
    depths = np.array([_along(_upright(folded, slant)[:, middle]) for slant in SLANTS])
    best, offset = divmod(int(depths.argmax()), depths.shape[1])
    slant, column, is_ruled = SLANTS[best], middle.start + offset, False
    if depths.max() > FOLD:
        near = slice(column - 3, column + 4)
        pictured, bed = (
            _upright(cells[rows].astype(np.float32), slant)
            for cells in (layout.pictures, layout.surround)
        )
        if pictured[:, near].min(axis=1).mean() > BLANK:
            return None
        shares = _upright(written, slant).mean(axis=0)
        crossing = shares[near].min()
        is_ruled = not _reaches_edges(np.maximum(_upright(folds, slant), bed)[:, near])
        if crossing < CROSSING and not is_ruled:
            shares[column - 6 : column + 7] = 0  # the networks may take the fold itself for a mark
            margins = _run_at(shares < STRAYING / 2, column)
            is_parted = len(margins) > CHANNEL * width or bed[:, near].max(axis=1).mean() > BLANK
            is_whole = crossing > STRAYING or _is_bridged(_upright(rules, slant), column, width)
            gap = _run_at(bed.mean(axis=0) > 0.9, column)
            return line(slant, float(np.mean(gap or column)), is_parted and not is_whole)
    channels = ((*_channel(_upright(written, s).mean(axis=0), middle), s) for s in SLANTS)
    breadth, centre, slant = max(channels, key=lambda channel: channel[0])
    if breadth <= NARROW_CHANNEL * width:
        return None
    is_sure = not is_ruled and not _is_bridged(_upright(rules, slant), round(centre), width)
    return line(slant, centre, is_sure and breadth > CHANNEL * width)


def _reaches_edges(depths: Floats) -> bool:
    """A fold runs through the margins above and below, and a printed rule does not."""
    deepest, end = depths.max(axis=1), max(round(END * len(depths)), 1)
    return bool(min(np.median(deepest[:end]), np.median(deepest[-end:])) > FOLD)


def _rules(layout: Layout) -> Floats:
    """The cells of thin lines that run across. In a fold, the networks may overlook them."""
    grey = luma(layout.sight.cells)
    above_and_below = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((7, 1), np.uint8))
    return np.asarray(grey < RULE * above_and_below, np.float32)


def _is_bridged(rules: Floats, column: int, width: int) -> bool:
    """Whether a rule runs right across, as on a table that folds out."""
    reach, end = round(BRIDGE * width), round(END * len(rules))
    span = rules[end:-end, column - reach : column + reach + 1]
    return bool((cv2.dilate(span, np.ones((5, 1), np.uint8)).mean(axis=1) > 0.97).any())


def _run_at(flags: Mask, column: int) -> range:
    """The columns of the run that lies at this one, or just beside it."""
    found = (range(*ends) for ends in zip(*runs(flags), strict=True))
    return next((run for run in found if run.start - 6 <= column <= run.stop + 6), range(0))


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
