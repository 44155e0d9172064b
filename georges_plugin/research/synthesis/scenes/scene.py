"""A scan in the making, with the truth about each of its pixels."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats, Pixels
from georges_plugin.model.labels import BARE, DARK, LIGHT
from georges_plugin.research.synthesis.scenes.dice import Dice, Shape

REGION, MARK, COLOUR = range(3)  # the planes of the labels
STROKE = 0.2  # the cover from which a pixel belongs to a mark


@dataclass(frozen=True, eq=False)
class Scene:
    """`light` is RGB from 0 to 1. Parts of a scene are views: painting them paints it."""

    light: Floats
    labels: Pixels

    @classmethod
    def plain(cls, shape: Shape, colour: Floats, region: int) -> "Scene":
        scene = cls(np.empty((*shape[:2], 3), np.float32), np.empty((*shape[:2], 3), np.uint8))
        scene.fill(colour, region)
        return scene

    @property
    def shape(self) -> Shape:
        return self.light.shape[:2]

    def part(self, left: float, top: float, right: float, bottom: float) -> "Scene":
        """Return a part, by shares of the width and height, of at least two pixels each way."""

        def span(start: float, end: float, side: int) -> slice:
            first = min(max(round(start * side), 0), max(side - 2, 0))
            return slice(first, max(round(end * side), first + 2))

        window = span(top, bottom, self.shape[0]), span(left, right, self.shape[1])
        return Scene(self.light[window], self.labels[window])

    def somewhere(self, dice: Dice, width: float, height: float) -> "Scene":
        left, top = dice(0, max(1 - width, 0)), dice(0, max(1 - height, 0))
        return self.part(left, top, left + width, top + height)

    def turned(self, quarters: int) -> "Scene":
        return Scene(np.rot90(self.light, quarters), np.rot90(self.labels, quarters))

    def fill(self, colour: Floats, region: int) -> None:
        self.light[:], self.labels[:] = colour, (region, BARE, 0)

    def lay(self, other: "Scene", where: np.ndarray | None = None) -> None:
        """Put another scene of this shape over it."""
        chosen = True if where is None else where[..., None]
        np.copyto(self.light, other.light, where=chosen)
        np.copyto(self.labels, other.labels, where=chosen)

    def shade(self, amount: Floats, absorbed: Floats | Sequence[float] = (1, 1, 1)) -> None:
        """Darken the scene, and leave its labels."""
        self.light[:] *= cv2.merge([1 - amount.astype(np.float32) * float(a) for a in absorbed])

    def ink(self, cover: Floats, absorbed: Floats, coloured: bool = False) -> None:
        self.shade(cover, absorbed)
        stroke = cover > STROKE * max(float(cover.max()), 0.3)
        self.labels[..., MARK][stroke] = DARK
        if coloured:
            self.labels[..., COLOUR][stroke] = 1

    def gild(self, cover: Floats, colour: Floats) -> None:
        self.light[:] += cover[..., None] * (colour - self.light)
        self.labels[..., MARK][cover > STROKE] = LIGHT

    def write(self, cover: Floats, colour: Floats) -> None:
        """Write in an opaque ink, which may be lighter or darker than its ground."""
        mark = LIGHT if colour.mean() > self.light.mean() else DARK
        self.gild(cover, colour)
        self.labels[..., MARK][cover > STROKE] = mark


@dataclass(frozen=True)
class Stock:
    """The stock is real material to compose with: photographs, plates, covers and leaves."""

    pictures: Sequence[Pixels]
    covers: Sequence[Pixels] = ()
    leaves: Sequence[tuple[Pixels, Pixels]] = ()
