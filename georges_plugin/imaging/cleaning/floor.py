"""The ink floor: the least darkness that a stroke on a leaf keeps, whatever the networks say.

It reads the scan at its full size, since a small map averages a hairline away. A pixel's depth
runs from 0 on the flattened paper to 1 in the page's own ink.
"""

from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.imaging.cleaning.ground import Ground
from georges_plugin.imaging.cleaning.paper import PAPER_GREY, SHARES
from georges_plugin.imaging.cleaning.sparse_map import SparseMap
from georges_plugin.imaging.measures import ramp
from georges_plugin.imaging.morphology import square
from georges_plugin.model.arrays import Floats, Pixels

# Depths, between which a pixel comes to count. A stroke is ink if it is DARK and stands out from
# both its sides by CRISP, or if it is as BLACK as the print. In a word that the OCR has read, it
# need only be LEGIBLE.
DARK, CRISP, BLACK, LEGIBLE = (0.35, 0.45), (0.2, 0.3), (0.75, 0.9), (0.22, 0.3)
# The floor is SLOPE * (depth - TOE), as a share of black.
SLOPE, TOE = 1.1, 0.1
HAIRLINE, GAP = 1 / 6, 1 / 4  # of a tall letter: the broadest hairline, and the widest gap in one
LEAST_HAIRLINE, LEAST_GAP = 5, 7  # pixels


class Tables(NamedTuple):
    """Each gives a share of 255 for a flattened grey; `crisp` does so for a contrast."""

    crisp: Pixels
    dark: Pixels
    legible: Pixels
    black: Pixels
    floor: Pixels

    @classmethod
    def of(cls, depths: Floats) -> "Tables":
        crisp = ramp(np.arange(256) / PAPER_GREY * depths[0], *CRISP)
        inked = (ramp(depths, *span) for span in (DARK, LEGIBLE, BLACK))
        shares = crisp, *inked, SLOPE * (depths - TOE)
        return cls._make(np.rint(255 * share.clip(0, 1)).astype(np.uint8) for share in shares)


class Floor(NamedTuple):
    """The floor holds on the `leaf`, and more readily on the `words`. Sizes are in pixels."""

    leaf: SparseMap
    words: SparseMap
    tables: Tables
    hairline: int
    gap: int

    @classmethod
    def of(cls, ground: Ground) -> "Floor":
        letter = ground.letter * len(ground.source.grey) / len(ground.flat)
        return cls(
            SparseMap.of(ground.plain),
            SparseMap.of(ground.text),
            Tables.of(np.maximum(1 - SHARES, 0) / ground.ink_depth),
            round(max(HAIRLINE * letter, LEAST_HAIRLINE)) | 1,
            round(max(GAP * letter, LEAST_GAP)) | 1,
        )

    @property
    def reach(self) -> int:
        """The distance in pixels from which the scan can still change the floor of a pixel."""
        return max(self.hairline, self.gap) + 1

    def darkness(self, flat: Pixels, drawn: Pixels, words: Pixels | None) -> Pixels:
        """Return the floor of each flattened pixel, given the darkness that it is `drawn` with."""
        tables = self.tables
        contrast = cv2.morphologyEx(flat, cv2.MORPH_BLACKHAT, square(self.hairline))
        dark = cv2.LUT(flat, tables.dark)
        if words is not None:
            cv2.max(dark, cv2.min(cv2.LUT(flat, tables.legible), words), dst=dark)
        sure = cv2.max(cv2.min(dark, cv2.LUT(contrast, tables.crisp)), cv2.LUT(flat, tables.black))
        strokes = cv2.compare(drawn, 127, cv2.CMP_GT)
        cv2.max(sure, cv2.morphologyEx(strokes, cv2.MORPH_CLOSE, square(self.gap)), dst=sure)
        floor = cv2.LUT(flat, tables.floor)
        return np.asarray(cv2.multiply(floor, cv2.dilate(sure, square(3)), scale=1 / 255))
