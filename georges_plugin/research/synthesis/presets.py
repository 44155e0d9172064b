"""Amounts of local damage, and the six sets of section 4.2 of Kieu et al. 2014.

The paper gives the points of Ld, Md and Hd. Their sizes, and the points of the others, are ours.
"""

from dataclasses import dataclass
from itertools import accumulate


@dataclass(frozen=True)
class Spots:
    """It says how many defects there are of each kind. `size` scales their ellipses."""

    cuts: int = 0
    touching: int = 0
    isolated: int = 0
    size: float = 1

    @classmethod
    def shared(cls, points: int, shares: tuple[float, float, float], size: float = 1) -> "Spots":
        """Return so many defects, divided among the three kinds in these shares.

        >>> Spots.shared(1000, (1, 1, 1))
        Spots(cuts=333, touching=334, isolated=333, size=1)
        """
        first, second, _ = (round(points * upto / sum(shares)) for upto in accumulate(shares))
        return cls(first, second - first, points - second, size)


PRESETS = {
    "Is": Spots(isolated=1500),
    "Os": Spots(touching=1500),
    "Ds": Spots(cuts=1500),
    "Ld": Spots.shared(1000, (1, 1, 1), 1.0),
    "Md": Spots.shared(1500, (1, 1, 1), 1.3),
    "Hd": Spots.shared(2500, (1, 1, 1), 1.7),
}
