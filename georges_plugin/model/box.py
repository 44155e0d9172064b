"""Rectangles on a page."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Box(NamedTuple):
    """A box has a left, a top, a width and a height. The y axis points down."""

    x: float
    y: float
    width: float
    height: float

    @classmethod
    def from_corners(cls, left: float, top: float, right: float, bottom: float) -> "Box":
        return cls(left, top, right - left, bottom - top)

    @classmethod
    def around(cls, boxes: Iterable["Box"]) -> "Box":
        """Return the smallest box that holds all of `boxes`, of which there is at least one."""
        left, top, right, bottom = zip(*((b.x, b.y, b.right, b.bottom) for b in boxes), strict=True)
        return cls.from_corners(min(left), min(top), max(right), max(bottom))

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height

    @property
    def middle(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2

    @property
    def corners(self) -> list[tuple[float, float]]:
        """The four corners, clockwise from the top left."""
        return [
            (self.x, self.y),
            (self.right, self.y),
            (self.right, self.bottom),
            (self.x, self.bottom),
        ]

    @property
    def is_empty(self) -> bool:
        return self.width <= 0 or self.height <= 0

    def touches(self, other: "Box") -> bool:
        across = self.x <= other.right and other.x <= self.right
        return across and self.y <= other.bottom and other.y <= self.bottom

    def grown(self, sideways: float, upwards: float) -> "Box":
        """Return the box with a margin added on all four sides."""
        return Box(
            self.x - sideways,
            self.y - upwards,
            self.width + 2 * sideways,
            self.height + 2 * upwards,
        )

    def slices(self) -> tuple[slice, slice]:
        """Return the box's rows and columns, to index an image. What lies outside is cut off."""
        x, y, width, height = self
        rows = slice(max(round(y), 0), max(round(y + height), 0))
        return rows, slice(max(round(x), 0), max(round(x + width), 0))


NOWHERE = Box(0, 0, 0, 0)


def bounding_box(outline: Sequence[tuple[float, float]]) -> Box:
    return Box.around(Box(x, y, 0, 0) for x, y in outline) if outline else NOWHERE
