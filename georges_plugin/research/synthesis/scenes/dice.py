"""The random choices that composing a scan needs."""

from collections.abc import Sequence
from typing import TypeVar

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats
from georges_plugin.research.synthesis.defects import random_field

Item = TypeVar("Item")
Shape = tuple[int, ...]


class Dice:
    def __init__(self, *seed: int) -> None:
        self.rng = np.random.default_rng(seed)

    def __call__(self, low: float, high: float) -> float:
        return float(low + (high - low) * self.rng.random())

    def scale(self, low: float, high: float) -> float:
        """Return a number that is drawn evenly in the logarithm."""
        return float(np.exp(self(np.log(low), np.log(high))))

    def chance(self, probability: float) -> bool:
        return self(0, 1) < probability

    def times(self, most: int) -> range:
        """Return a range of one to `most` turns."""
        return range(int(self.rng.integers(1, most + 1)))

    def pick(self, items: Sequence[Item]) -> Item:
        return items[int(self.rng.integers(len(items)))]

    def field(self, shape: Shape, grain: float) -> Floats:
        return random_field(shape[:2], max(grain, 1), self.rng)

    def clouds(self, shape: Shape, grain: float) -> Floats:
        """Return a random field with finer ones on top."""
        return sum(
            (self.field(shape, grain / 3**n) / 2.2**n for n in (1, 2)), self.field(shape, grain)
        )

    def colour(self, saturation: tuple[float, float], value: tuple[float, float]) -> Floats:
        """Return a colour of any hue."""
        shade = np.array([[[self(0, 360), self(*saturation), self(*value)]]], np.float32)
        return np.asarray(cv2.cvtColor(shade, cv2.COLOR_HSV2RGB)[0, 0])

    def crop(self, image: np.ndarray, shape: Shape, zoom: float) -> np.ndarray:
        """Return a part of the image, enlarged `zoom` times. It repeats if it is too small."""
        rows, columns = (max(round(side / zoom), 1) for side in shape[:2])
        short = [
            (0, max(wanted - side, 0))
            for wanted, side in zip((rows, columns), image.shape, strict=False)
        ]
        if zoom < 1 and any(more for _, more in short):
            smaller = cv2.resize(image, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_AREA)
            return self.crop(smaller, shape, 1)
        image = np.pad(image, short + [(0, 0)] * (image.ndim - 2), "wrap")
        y, x = int(self(0, len(image) - rows)), int(self(0, image.shape[1] - columns))
        flags = cv2.INTER_AREA if zoom < 1 else cv2.INTER_LINEAR
        return np.asarray(
            cv2.resize(image[y : y + rows, x : x + columns], shape[1::-1], interpolation=flags)
        )
