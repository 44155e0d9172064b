"""Telling colours that someone printed from those that age brings."""

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats, Mask

# Foxing, damp and iron-gall ink lie between these hues, in degrees.
BROWN = (17, 70)
TINT, STRONG_BROWN = 0.12, 0.45


def hue_and_chroma(colours: Floats) -> tuple[Floats, Floats]:
    """Hue in degrees, and the largest channel less the smallest."""
    hue, saturation, value = cv2.split(
        cv2.cvtColor(colours.astype(np.float32, copy=False), cv2.COLOR_RGB2HSV)
    )
    return hue, saturation * value


def is_brown(hue: Floats) -> Mask:
    return (hue > BROWN[0]) & (hue < BROWN[1])


def is_tinted(relative: Floats) -> Mask:
    """Where a page, divided by its paper's colour, has a tint that no stain explains."""
    if relative.ndim == 2:
        return np.zeros(relative.shape, bool)
    hue, chroma = hue_and_chroma(np.minimum(relative, 1))
    return np.asarray(chroma > np.where(is_brown(hue), STRONG_BROWN, TINT))
