"""What the anchor words tell the cleaning about a page."""

from typing import NamedTuple

PALEST_PRINT = 0.45  # of the paper's grey: against a smaller depth, grain would pass for ink


class Tones(NamedTuple):
    """Tones are the greys of ink and paper, from 0 to 1, and a tall letter's height in pixels."""

    ink: float
    paper: float
    letter_height: float | None = None

    @property
    def relative_ink(self) -> float:
        """The ink's grey as a share of the paper's."""
        return self.ink / max(self.paper, 0.01)

    @property
    def ink_depth(self) -> float:
        """How much of the paper's grey the ink takes. Faded ink counts as `PALEST_PRINT`."""
        return max(1 - self.relative_ink, PALEST_PRINT)


USUAL_TONES = Tones(0.25, 0.8)
"""Assumed for a document without any text."""
