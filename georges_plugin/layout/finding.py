"""The layout of a page, found once for all who need it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from georges_plugin.layout.hues import is_tinted
from georges_plugin.layout.maps import (
    Window,
    averaged,
    boxed,
    connected_to,
    fitted,
    frame,
    grown,
    hulls,
    opened,
    parts,
    ramp,
    square,
    variety,
)
from georges_plugin.layout.sight import Sight
from georges_plugin.layout.views import working_copy
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.regions import KEPT, PAPER, SURROUND, TONES

# Odds from which a part of a region counts at all, and which some of it must reach.
TONES_ODDS, KEPT_ODDS, SURROUND_ODDS = (0.25, 0.6), (0.35, 0.8), (0.5, 0.8)
WRITTEN = 0.08  # the share of a word's box that its strokes take at least
SUPPORT, COMPANY = (0.42, 0.72), 11  # the odds that some stroke must have, within so many cells
OVERRUN, TRACE = 0.08, 0.02  # how far, and at what odds, a picture is followed off the page
DARK_GREY = 150  # there, what is darker may be taken for the bed
HINT, HATCHED, BROAD = 0.05, 0.8, 0.04  # odds; a share of the paper's grey, and of the page
NARROW_GUTTER, ONE_WAY = 0.12, 0.2  # its width over its length, and its `variety`
SOLID_LABEL = 0.6  # of its hull
SMALLEST_REGION = 30  # cells
NEAR_BORDER, LONG_GUTTER = 0.03, 0.4  # shares of the page


@dataclass(frozen=True, eq=False)
class Layout:
    """Maps of the page, in cells of two by two pixels of its working `copy`.

    `given` holds the pictures at the size of the scan, if they were found in some other way.
    """

    sight: Sight
    given: Mask | None = None
    is_leaf: bool = False

    @classmethod
    def of(cls, pixels: Pixels) -> "Layout":
        return cls(Sight(working_copy(pixels)))

    def with_pictures(self, pictures: Mask) -> "Layout":
        """With these pictures, a mask the size of the scan, in place of those that were found."""
        return replace(self, given=pictures)

    def as_leaf(self) -> "Layout":
        """For a page that is to be cleaned although it looks like a cover."""
        return replace(self, is_leaf=True)

    @property
    def copy(self) -> Pixels:
        return self.sight.copy

    @property
    def cells(self) -> Pixels:
        """The page itself, in RGB."""
        return self.sight.cells

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.copy) // 2, self.copy.shape[1] // 2

    @cached_property
    def odds(self) -> list[Floats]:
        """For each region, how likely it is, from 0 to 1."""
        odds = list(self.sight.regions)
        if self.is_leaf:
            odds[PAPER], odds[KEPT] = odds[PAPER] + odds[KEPT], np.zeros_like(odds[KEPT])
        return odds

    @property
    def dark_marks(self) -> Floats:
        """How likely it is that someone wrote, drew or printed there, however palely."""
        return np.asarray(self.sight.marks[0])

    @property
    def light_marks(self) -> Floats:
        return np.asarray(self.sight.marks[1])

    @property
    def coloured_marks(self) -> Floats:
        """How likely a real colour is, as opposed to foxing, browned ink or a fringe."""
        return np.asarray(self.sight.marks[2])

    @cached_property
    def marks(self) -> Floats:
        """Dark or coloured."""
        return np.maximum(self.dark_marks, self.coloured_marks)

    @cached_property
    def believed_marks(self) -> Floats:
        """Writing has some strokes that leave no doubt; show-through has not."""
        surest = cv2.dilate(averaged(self.marks, 3), square(COMPANY))
        return np.asarray(self.marks * ramp(surest, *SUPPORT))

    def is_written(self, boxes: Sequence[Box], shape: tuple[int, ...]) -> bool:
        """Whether these boxes, on a scan of this shape, hold marks of the page's own."""
        inside = self.dark_marks[boxed(boxes, shape, self.shape)]
        return not inside.size or bool(np.mean(inside > 0.5) > WRITTEN)

    @cached_property
    def kept(self) -> Mask:
        """Charts, rulers and labels beside the leaf. They have no bays."""
        likely = _likely(self.odds[KEPT], *KEPT_ODDS)
        whole = likely | (hulls(likely, SOLID_LABEL) & (self.odds[PAPER] < 0.5))
        return grown(whole & ~self.pictures, 1)

    @cached_property
    def pictures(self) -> Mask:
        """Pictures, washes and panels. On the leaf, what looks like a cover has tones too."""
        if self.given is not None:
            return fitted(self.given, self.shape)
        beside = connected_to(self.odds[PAPER] + self.odds[TONES] < 0.5, self._border)
        odds = self.odds[TONES] + self.odds[KEPT] * ~beside
        at_edge = grown(self.odds[SURROUND] > SURROUND_ODDS[0], NEAR_BORDER * max(self.shape))
        odds = np.maximum(odds, self._hatched((odds > HINT) & ~at_edge))
        found = _likely(odds * ~(at_edge & (odds < SURROUND_ODDS[0])), *TONES_ODDS)
        for window, part in parts(found):
            span = max(np.divide(part.shape, self.shape))
            if (
                span > LONG_GUTTER
                and (part & at_edge[window]).any()
                and self._is_shadow(window, part)
            ):
                found[window] &= ~part
            elif span > 1 - NEAR_BORDER / 2:  # it runs off
                beyond = grown(found, OVERRUN * max(self.shape))
                beyond &= self.cells[..., 1] < DARK_GREY
                found |= beyond & (self.odds[PAPER] < 0.5) & (self.odds[TONES] > TRACE)
        return found

    def _is_shadow(self, window: Window, part: Mask) -> bool:
        """A gutter or a strip of the bed: narrow, colourless, and the same all along."""
        if np.count_nonzero(part) > NARROW_GUTTER * max(part.shape) ** 2:
            return False
        ground = cv2.morphologyEx(self.cells[window], cv2.MORPH_CLOSE, square(7))
        if is_tinted(ground / np.float32(255))[part].mean() > 0.5:
            return False
        return variety(ground[..., 1], part) < ONE_WAY

    def _hatched(self, hinted: Mask) -> Mask:
        """Broad, dark areas in which no marks are made out: the fine lines of an engraving."""
        grey = averaged(self.cells[..., 1], 9)
        dark = hinted & (grey < HATCHED * np.percentile(grey[::4, ::4], 80))
        unread = dark & (averaged(self.dark_marks > 0.5, 15) < 2 * WRITTEN)
        return connected_to(dark, opened(unread, BROAD * max(self.shape)))

    @cached_property
    def surround(self) -> Mask:
        """The bed and the edges of the book, which reach the border; and a gutter."""
        likely = _likely(self.odds[SURROUND], *SURROUND_ODDS)
        found = connected_to(likely, self._border)
        for window, part in parts(likely & ~found):
            if max(np.divide(part.shape, self.shape)) > LONG_GUTTER:
                found[window] |= part
        whole = cv2.morphologyEx(found.view(np.uint8), cv2.MORPH_CLOSE, square(5)).view(bool)
        return np.asarray(whole & ~self.pictures & ~self.kept)

    @property
    def _border(self) -> Mask:
        return frame(self.shape, max(round(NEAR_BORDER * max(self.shape)), 1))


def _likely(odds: Floats, least: float, surest: float) -> Mask:
    found = np.zeros(odds.shape, bool)
    for window, part in parts(connected_to(odds > least, odds > surest), SMALLEST_REGION):
        found[window] |= part
    return found
