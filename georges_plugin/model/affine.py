"""Moving, scaling and turning the points of a page."""

import math
from typing import NamedTuple

from georges_plugin.model.box import Box, bounding_box

Point = tuple[float, float]


class Affine(NamedTuple):
    """It takes (x, y) to (a x + b y + c, d x + e y + f). A pixel's corners are whole numbers.

    >>> double = Affine(2, 0, 0, 0, 2, 0)
    >>> double.then(Affine.shift(1, 0)).inverse.point((5, 4))
    (2.0, 2.0)
    """

    a: float = 1
    b: float = 0
    c: float = 0
    d: float = 0
    e: float = 1
    f: float = 0

    @classmethod
    def shift(cls, x: float, y: float) -> "Affine":
        return cls(c=x, f=y)

    @classmethod
    def levelling(cls, angle: float) -> "Affine":
        """Return the turn about the origin that undoes a clockwise tilt of so many degrees."""
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        return cls(cos, sin, 0, -sin, cos, 0)

    @property
    def inverse(self) -> "Affine":
        a, b, c, d, e, f = self
        k = 1 / (a * e - b * d)
        return Affine(e * k, -b * k, (b * f - c * e) * k, -d * k, a * k, (c * d - a * f) * k)

    @property
    def scale(self) -> float:
        return math.sqrt(abs(self.a * self.e - self.b * self.d))

    def then(self, other: "Affine") -> "Affine":
        linear = other._replace(c=0, f=0)
        (a, d), (b, e) = linear.point((self.a, self.d)), linear.point((self.b, self.e))
        c, f = other.point((self.c, self.f))
        return Affine(a, b, c, d, e, f)

    def point(self, point: Point) -> Point:
        x, y = point
        return self.a * x + self.b * y + self.c, self.d * x + self.e * y + self.f

    def box(self, box: Box) -> Box:
        """Return the upright box round the moved one."""
        return bounding_box([self.point(corner) for corner in box.corners])
