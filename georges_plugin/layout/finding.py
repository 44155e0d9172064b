"""The layout of a page, found once for all who need it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from georges_plugin.layout.maps import (
    averaged,
    boxed,
    connected_to,
    fitted,
    frame,
    grown,
    opened,
    parts,
    square,
)
from georges_plugin.layout.networks import mark_odds, region_odds
from georges_plugin.layout.views import halved, working_copy
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.regions import KEPT, PAPER, SURROUND, TONES

# Odds from which a part of a region counts at all, and which some of it must reach.
TONES_ODDS, KEPT_ODDS, SURROUND_ODDS = (0.25, 0.6), (0.35, 0.8), (0.5, 0.8)
WRITTEN = 0.08  # the share of a word's box that its strokes take at least
OVERRUN, TRACE = 0.08, 0.02  # how far, and at what odds, a picture is followed off the page
DARK_GREY = 150  # there, what is darker may be taken for the bed
HINT, HATCHED, BROAD = 0.05, 0.8, 0.04  # odds; a share of the paper's grey, and of the page
NARROW_GUTTER = 0.06  # its width over its length
SMALLEST_REGION = 30  # cells
NEAR_BORDER, LONG_GUTTER = 0.03, 0.4  # shares of the page


@dataclass(frozen=True, eq=False)
class Layout:
    """Maps of the page, in cells of two by two pixels of its working `copy`.

    `given` holds the pictures at the size of the scan, if they were found in some other way.
    """

    copy: Pixels
    given: Mask | None = None

    @classmethod
    def of(cls, pixels: Pixels) -> "Layout":
        return cls(working_copy(pixels))

    def with_pictures(self, pictures: Mask) -> "Layout":
        """With these pictures, a mask the size of the scan, in place of those that were found."""
        layout = replace(self, given=pictures)
        vars(layout).update({k: v for k, v in vars(self).items() if k in ("odds", "_marks")})
        return layout

    def as_leaf(self) -> "Layout":
        """For a page that is to be cleaned although it looks like a cover."""
        odds, layout = list(self.odds), replace(self)
        odds[PAPER], odds[KEPT] = odds[PAPER] + odds[KEPT], np.zeros_like(odds[KEPT])
        vars(layout).update(odds=odds, _marks=self._marks)
        return layout

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.copy) // 2, self.copy.shape[1] // 2

    @cached_property
    def odds(self) -> list[Floats]:
        """For each region, how likely it is, from 0 to 1."""
        return [fitted(odds, self.shape) for odds in region_odds(self.copy)]

    @cached_property
    def _marks(self) -> Floats:
        return mark_odds(self.copy)

    @property
    def dark_marks(self) -> Floats:
        """How likely it is that someone wrote, drew or printed there, however palely."""
        return np.asarray(self._marks[0])

    @property
    def light_marks(self) -> Floats:
        return np.asarray(self._marks[1])

    @property
    def coloured_marks(self) -> Floats:
        """How likely a real colour is, as opposed to foxing, browned ink or a fringe."""
        return np.asarray(self._marks[2])

    def is_written(self, boxes: Sequence[Box], shape: tuple[int, ...]) -> bool:
        """Whether these boxes, on a scan of this shape, hold marks of the page's own."""
        inside = self.dark_marks[boxed(boxes, shape, self.shape)]
        return not inside.size or bool(np.mean(inside > 0.5) > WRITTEN)

    @cached_property
    def kept(self) -> Mask:
        """Charts, rulers and labels beside the leaf."""
        return grown(_likely(self.odds[KEPT], *KEPT_ODDS) & ~self.pictures, 1)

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
            is_long = span > LONG_GUTTER
            is_narrow = np.count_nonzero(part) < NARROW_GUTTER * max(part.shape) ** 2
            if is_long and is_narrow and np.mean(self.dark_marks[window][part] > 0.5) < WRITTEN:
                found[window] &= ~(part & (part & at_edge[window]).any())  # a gutter's shadow
            elif span > 1 - NEAR_BORDER / 2:  # it runs off
                beyond = grown(found, OVERRUN * max(self.shape))
                beyond &= halved(self.copy)[..., 1] < DARK_GREY
                found |= beyond & (self.odds[PAPER] < 0.5) & (self.odds[TONES] > TRACE)
        return found

    def _hatched(self, hinted: Mask) -> Mask:
        """Broad, dark areas in which no marks are made out: the fine lines of an engraving."""
        grey = averaged(halved(self.copy)[..., 1], 9)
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
