"""What the anchor words tell the cleaning about a page."""

from typing import NamedTuple


class Tones(NamedTuple):
    """The greys of ink and paper, from 0 to 1, and the height of a tall letter in pixels."""

    ink: float
    paper: float
    letter_height: float | None = None


USUAL_TONES = Tones(0.25, 0.8)
"""Assumed for a document without any text."""
