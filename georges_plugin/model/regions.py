"""The few regions of a scan, each with its outline. The report and the hooks call them things."""

import math
from typing import Any, Final, NamedTuple

from georges_plugin.errors import UsageError
from georges_plugin.model.box import Box
from georges_plugin.model.kinds import PICTURE

LEAF: Final = "leaf"
KEEPSAKE: Final = "keepsake"
REGION_TYPES = LEAF, PICTURE, KEEPSAKE

Outline = tuple[tuple[int, int], ...]


class Region(NamedTuple):
    """A region's `sort` is its type, and its `outline` is a polygon in the scan's pixels.

    A leaf's paper turns white, a picture keeps its tones, and a keepsake, such as a chart or a
    library's band, stays as scanned. Whatever is in no region turns white.
    """

    sort: str
    outline: Outline

    @classmethod
    def of_box(cls, sort: str, box: Box) -> "Region":
        """Return a rectangular region.

        >>> Region.of_box("picture", Box(1, 2, 3, 4)).outline
        ((1, 2), (4, 2), (4, 6), (1, 6))
        """
        left, top, right, bottom = map(round, (box.x, box.y, box.right, box.bottom))
        return cls(sort, ((left, top), (right, top), (right, bottom), (left, bottom)))

    @property
    def box(self) -> Box:
        across, down = zip(*self.outline, strict=True)
        return Box.from_corners(min(across), min(down), max(across), max(down))

    def to_json(self) -> dict[str, Any]:
        return {"sort": self.sort, "outline": [list(point) for point in self.outline]}

    @classmethod
    def from_json(cls, data: Any) -> "Region":
        try:
            points = [(float(x), float(y)) for x, y in data["outline"]]
            is_sound = data["sort"] in REGION_TYPES and len(points) > 2
        except (TypeError, ValueError, LookupError, OverflowError):
            is_sound = False
        if not is_sound or not all(math.hypot(*point) < 1e6 for point in points):
            raise UsageError(
                f"a region needs a sort of {', '.join(REGION_TYPES)}, and three or more points"
            )
        return cls(data["sort"], tuple((round(x), round(y)) for x, y in points))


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
