"""The fold of a leaf, as one page shows it."""

from typing import Any, NamedTuple

from georges_plugin.model.regions import Outline

LEFT, MIDDLE, RIGHT = -1, 0, 1


class Fold(NamedTuple):
    """A fold lies at one `side` of the scan. Its `outline` holds its shadow and all beyond it.

    Unless the page alone `is_sure` of it, it is cut only if the volume has its folds on that side.
    """

    side: int
    outline: Outline
    is_sure: bool

    @classmethod
    def from_json(cls, data: list[Any]) -> "Fold":
        side, outline, is_sure = data
        return cls(side, tuple((x, y) for x, y in outline), is_sure)
