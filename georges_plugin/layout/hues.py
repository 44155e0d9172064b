"""Telling colours that someone printed from those that age brings."""

import cv2
import numpy as np

from georges_plugin.layout.sight import Sight
from georges_plugin.layout.survey import luma
from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.regions import PAPER

# Foxing, damp and iron-gall ink lie between these hues, in degrees.
BROWN = (17, 70)
INK_CHROMA = 0.1


def hue_and_chroma(colours: Floats) -> tuple[Floats, Floats]:
    """Hue in degrees, and the largest channel less the smallest."""
    hue, saturation, value = cv2.split(
        cv2.cvtColor(colours.astype(np.float32, copy=False), cv2.COLOR_RGB2HSV)
    )
    return hue, saturation * value


def is_brown(hue: Floats) -> Mask:
    return (hue > BROWN[0]) & (hue < BROWN[1])


def inked_in_colour(sight: Sight) -> Mask:
    """The cells that have a colour other than brown, both as they are and against their paper."""
    smooth = cv2.blur(sight.cells, (2, 2)).astype(np.float32)
    bare = sight.regions[PAPER] > 0.5
    paper = np.percentile(smooth[::3, ::3][bare[::3, ::3] | ~bare[::3, ::3].any()], 75, axis=0)
    coloured = np.ones(bare.shape, bool)
    for white in np.maximum(paper, 16), np.full(3, 255):
        relative = cv2.min(cv2.transform(smooth, np.diag(1 / white)), (1, 1, 1, 1))
        hue, chroma = hue_and_chroma(relative)
        coloured &= (chroma > INK_CHROMA) & ~is_brown(hue) & (luma(relative) > 3 * INK_CHROMA)
    return coloured
