"""What the networks see in a page. Each looks once, when it is first asked."""

from functools import cached_property

import numpy as np

from georges_plugin.layout.maps import fitted
from georges_plugin.layout.networks import mark_odds, region_odds
from georges_plugin.layout.views import halved, levelled
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.regions import KEPT, PAPER, SURROUND

# Shares of the scan. With so much paper and cover at once, and so little bed, it may be a detail.
SOME_PAPER, SOME_COVER, NO_BED = 0.4, 0.08, 0.06


class Sight:
    """`copy` is the working copy. The maps are in cells of two by two of its pixels.

    If the other side of the leaf is known, `blank_behind` says where that has no ink.
    """

    blank_behind: Mask | None = None

    def __init__(self, copy: Pixels) -> None:
        self.copy = copy

    @cached_property
    def cells(self) -> Pixels:
        return halved(self.copy)

    @cached_property
    def levelled(self) -> Pixels:
        return levelled(self.copy)

    @cached_property
    def regions(self) -> list[Floats]:
        """For each region, how likely it is, from 0 to 1."""
        odds = region_odds(self.copy)
        share = odds.mean(axis=(1, 2))
        if share[PAPER] > SOME_PAPER and share[KEPT] > SOME_COVER and share[SURROUND] < NO_BED:
            return self._from_afar()
        return [fitted(plane, self.cells.shape[:2]) for plane in odds]

    def _from_afar(self) -> list[Floats]:
        """A second look, at four copies side by side, in which large letters have a usual size."""
        rows, columns = self.cells.shape[:2]
        return [
            fitted(plane, (2 * rows, 2 * columns)).reshape(2, rows, 2, columns).mean(axis=(0, 2))
            for plane in region_odds(np.tile(self.cells, (2, 2, 1)))
        ]

    @cached_property
    def marks(self) -> Floats:
        """How likely a dark mark, a light mark and coloured ink are."""
        return mark_odds(self.copy, self.levelled)
