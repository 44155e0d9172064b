"""The three numbers that clean a page."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from georges_plugin.errors import UsageError

Curve = Literal["clip", "stretch"]
CURVES: tuple[Curve, ...] = ("clip", "stretch")


@dataclass(frozen=True)
class Triple:
    """Levels run from 0 (black) to 1 (white); a gamma above 1 darkens."""

    black_level: float
    white_level: float
    gamma: float

    def __post_init__(self) -> None:
        for name in ("black_level", "white_level", "gamma"):
            object.__setattr__(self, name, float(getattr(self, name)))
        if not 0 <= self.black_level <= self.white_level <= 1:
            raise UsageError(f"triple {self}: the levels must satisfy 0 <= black <= white <= 1")
        if not 0 < self.gamma < math.inf:
            raise UsageError(f"triple {self}: gamma must be a number above 0")

    def __iter__(self) -> Iterator[float]:
        return iter((self.black_level, self.white_level, self.gamma))

    def __str__(self) -> str:
        return ",".join(f"{value:g}" for value in self)

    @classmethod
    def parse(cls, text: str) -> "Triple":
        """Read `BL,WL,GAMMA`.

        >>> Triple.parse("0.3, 0.7, 1.5")
        Triple(black_level=0.3, white_level=0.7, gamma=1.5)
        """
        try:
            black_level, white_level, gamma = map(float, text.split(","))
        except ValueError:
            raise UsageError(
                f"triple {text!r}: expected three numbers BL,WL,GAMMA, such as 0.3,0.7,1.5"
            ) from None
        return cls(black_level, white_level, gamma)


NEUTRAL = Triple(0, 1, 1)
"""Leaves every grey as it is."""
