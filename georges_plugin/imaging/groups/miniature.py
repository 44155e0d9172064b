"""A page in a few kilobytes, by which its places can be compared with those of another."""

from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.imaging.layout.predictions import Predictions
from georges_plugin.imaging.resampling import downsample
from georges_plugin.model.arrays import Floats

SIDE = 96  # cells
UNIT = 180  # the grey that stands for 1


class Miniature(NamedTuple):
    """Any page is squeezed into a square. `ground` is RGB without strokes, in shares of the paper.

    `marks` is the share of each cell that is written on, and `leaf` the probability of a leaf.
    """

    ground: Floats
    marks: Floats
    leaf: Floats

    @classmethod
    def of(cls, predictions: Predictions, paper: Floats) -> "Miniature":
        marks = (predictions.marks.max(axis=0) > 0.5).view(np.uint8) * 255
        planes: list[np.ndarray] = [predictions.ground, marks, predictions.leaf]
        ground, marks, leaf = (
            cv2.resize(
                downsample(plane, (2 * SIDE,) * 2), (SIDE,) * 2, interpolation=cv2.INTER_AREA
            )
            for plane in planes
        )
        return cls(ground / paper, marks / np.float32(255), leaf)

    def packed(self) -> bytes:
        planes = np.vstack([*cv2.split(self.ground.astype(np.float32)), self.marks, self.leaf])
        greys = cv2.convertScaleAbs(planes, alpha=UNIT)
        return bytes(cv2.imencode(".jpg", greys, [cv2.IMWRITE_JPEG_QUALITY, 75])[1])

    @classmethod
    def unpacked(cls, data: bytes) -> "Miniature":
        greys = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_GRAYSCALE)
        *colours, marks, leaf = np.split(np.asarray(greys) / np.float32(UNIT), 5)
        return cls(np.dstack(colours), marks * (marks > 0.08), leaf)  # the rest is JPEG's noise

    @property
    def unlike_paper(self) -> Floats:
        """The share by which each cell's ground differs from the paper."""
        return np.asarray(np.abs(self.ground - 1).max(axis=2))
