"""Turning a scan by right angles. A turned scan is cleaned as if it had been scanned upright."""

from typing import NamedTuple

from georges_plugin.model.affine import Affine

TURNS = 0, 90, 180, 270


class Turn(NamedTuple):
    """A scan that has this `size` in its file is turned clockwise by so many `degrees`."""

    degrees: int
    size: tuple[int, int]

    @property
    def turned_size(self) -> tuple[int, int]:
        width, height = self.size
        return (height, width) if self.degrees % 180 else (width, height)

    @property
    def matrix(self) -> Affine:
        """The transform from the pixels of the file to those of the turned scan.

        >>> Turn(90, (30, 20)).matrix.point((0, 0))
        (20, 0)
        """
        width, height = self.size
        return {
            90: Affine(0, -1, height, 1, 0, 0),
            180: Affine(-1, 0, width, 0, -1, height),
            270: Affine(0, 1, 0, -1, 0, width),
        }[self.degrees]

    @classmethod
    def of_turned(cls, degrees: int, turned_size: tuple[int, int]) -> "Turn | None":
        """Return the turn that has given a scan this size, or None for 0 degrees."""
        if degrees not in TURNS:
            raise ValueError(f"{degrees} is no right angle")
        return cls(degrees, cls(degrees, turned_size).turned_size) if degrees else None
