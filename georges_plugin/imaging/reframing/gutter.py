"""Where two leaves meet: at their fold, at the bed between them, or in a wide blank."""

from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.imaging.dirtiness.ink import find_runs
from georges_plugin.imaging.layout.folds import Crease
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.measures import luma
from georges_plugin.imaging.reframing.tilt import find_tilt
from georges_plugin.model.arrays import Floats, Mask

WIDE = 1.0  # the least width of two leaves, over their height
SMALLEST = 32  # cells
MIDDLE = 0.37, 0.63  # of their width
END = 0.04  # of their height: the margin that print leaves free
BRIDGE = 0.035  # of their width, on each side of the gutter
RULE = 0.8  # of the grey beside it
NEAR = 6  # cells round a fold, which the networks may take for a mark
# Shares of the rows that have marks: in a blank column, in a margin, and where a page runs across.
BLANK, STRAYING, CROSSING = 0.015, 0.06, 0.3
CHANNEL, NARROW_CHANNEL = 0.06, 0.035  # of their width: two margins, or perhaps only two columns
PRINTED = 0.1  # of the rows, in the fullest column of a leaf that is not blank
APART = 0.9  # of the rows, that show the bed between two leaves
ALIKE = 1.5  # the ratio within which two pages have blocks of one width


class Gutter(NamedTuple):
    """A gutter is given by its x at the top and at the bottom of the scan."""

    top: float
    bottom: float
    is_sure: bool


class Spread(NamedTuple):
    """A spread is the box round the leaves, in cells, seen along a `slant` in columns a row."""

    layout: Layout
    left: int
    top: int
    width: int
    height: int
    slant: float = 0

    @property
    def middle(self) -> slice:
        return slice(*(self.left + round(share * self.width) for share in MIDDLE))

    def upright(self, cells: Mask) -> Floats:
        """Return the box's rows of a map, sheared so that lines of the slant run straight down."""
        rows = cells[self.top : self.top + self.height].astype(np.float32)
        shear = np.array([[1, self.slant, -self.slant * self.height / 2], [0, 1, 0]])
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        return np.asarray(cv2.warpAffine(rows, shear, rows.shape[::-1], flags=flags))

    def gutter(self, column: float, is_sure: bool) -> Gutter:
        """Return the line of the slant that passes this column halfway down the box."""
        layout, halfway = self.layout, self.top + self.height / 2
        columns = column + 0.5 + self.slant * (np.array([0, layout.shape[0]]) - halfway)
        top, bottom = (columns * layout.size[0] / layout.shape[1]).clip(0, layout.size[0]).tolist()
        return Gutter(round(top, 1), round(bottom, 1), bool(is_sure))

    def is_bridged(self, column: int) -> bool:
        """Return whether a rule runs right across a column, as on a table that folds out."""
        grey = luma(self.layout.predictions.cells)
        above_and_below = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((7, 1), np.uint8))
        rules = self.upright(grey < RULE * above_and_below)
        reach, end = round(BRIDGE * self.width), round(END * self.height)
        span = rules[end:-end, column - reach : column + reach + 1]
        return bool((cv2.dilate(span, np.ones((5, 1), np.uint8)).mean(axis=1) > 0.97).any())


def find_gutter(layout: Layout, marks: Mask) -> Gutter | None:
    """Return where to split a scan. The `marks` are in cells, and include the pictures."""
    leaves = ~layout.surround & ~layout.kept
    spread = Spread(layout, *cv2.boundingRect(leaves.view(np.uint8)))
    across, down = np.divide(layout.size, marks.shape[::-1])
    is_tall = spread.width * across < WIDE * spread.height * down
    if is_tall or min(spread.width, spread.height) < SMALLEST:
        return None
    if crease := layout.folds.crease:
        slant = (crease.bottom - crease.top) / across / len(marks)
        column = crease.top / across + slant * (spread.top + spread.height / 2)
        return _find_at_fold(spread._replace(slant=slant), marks, round(column), crease)
    slant = -np.tan(np.radians(find_tilt(layout, leaves) or 0))
    return _find_in_blank(spread._replace(slant=float(slant)), marks)


def _find_at_fold(spread: Spread, marks: Mask, column: int, crease: Crease) -> Gutter | None:
    near = slice(column - NEAR // 2, column + NEAR // 2 + 1)
    shares = spread.upright(marks).mean(axis=0)
    pictured, reach = spread.upright(spread.layout.pictures), round(CHANNEL * spread.width)
    if pictured[:, near].min(axis=1).mean() > BLANK:
        # The outline of a picture on one leaf may just have spilt over the fold.
        is_across = pictured[:, column - reach : column + reach].min(axis=1).mean() > BLANK
        return None if is_across else spread.gutter(column, False)
    if shares[near].min() > CROSSING:
        return None
    shares[column - NEAR : column + NEAR + 1] = 0
    margins = next(run for run in _runs(shares < STRAYING) if column in run)
    is_cut = spread.upright(spread.layout.surround)[:, near].max(axis=1).mean() > BLANK
    is_parted = is_cut or (len(margins) > CHANNEL * spread.width and not crease.is_crisp)
    return spread.gutter(column, is_parted and not (crease.is_crossed or spread.is_bridged(column)))


def _find_in_blank(spread: Spread, marks: Mask) -> Gutter | None:
    """Return the gutter of a spread without a fold. Print across its middle makes it one page."""
    middle, centre = spread.middle, spread.left + spread.width // 2
    bed = spread.upright(spread.layout.surround).mean(axis=0)
    for gap in _runs(bed > APART):
        if middle.start < (column := (gap.start + gap.stop - 1) / 2) < middle.stop:
            return spread.gutter(column, True)
    shares = spread.upright(marks).mean(axis=0)
    blanks = [
        blank
        for blank in _runs(shares <= BLANK)
        if blank.start < middle.stop and blank.stop > middle.start
        if min(shares[: blank.start].max(initial=0), shares[blank.stop :].max(initial=0)) > PRINTED
    ]
    blank = max(blanks, key=len, default=range(0))
    reach = round(BRIDGE * spread.width / 2)
    lines = cv2.dilate(spread.upright(marks), np.ones((3, reach), np.uint8)) > 0.5
    is_crossed = lines[:, centre - reach : centre + reach + 1].all(axis=1).any()
    if is_crossed or len(blank) <= NARROW_CHANNEL * spread.width:
        return None
    column = int(np.clip(centre, blank.start + len(blank) // 4, blank.stop - len(blank) // 4))
    blocks = [np.count_nonzero(half > BLANK) for half in (shares[:column], shares[column:])]
    is_pair = len(blank) > CHANNEL * spread.width and bool(max(blocks) < ALIKE * min(blocks))
    return spread.gutter(column, is_pair and not spread.is_bridged(column))


def _runs(flags: Mask) -> list[range]:
    return [range(*ends) for ends in zip(*find_runs(flags), strict=True)]
