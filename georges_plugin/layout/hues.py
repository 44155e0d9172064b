"""Telling colours that someone printed from those that age brings."""

import cv2
import numpy as np

from georges_plugin.layout.lettering import FEWEST_CELLS
from georges_plugin.layout.maps import among, averaged, opened, quantile
from georges_plugin.layout.sight import Sight
from georges_plugin.layout.survey import luma
from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.regions import PAPER

# Foxing, damp and iron-gall ink lie between these hues, in degrees.
BROWN = (17, 70)
INK_CHROMA = 0.1
TINTED, COLOURED = 0.05, 0.1  # the chroma of most of a picture, or of a spot; twice that if brown


def hue_and_chroma(colours: Floats) -> tuple[Floats, Floats]:
    """Hue in degrees, and the largest channel less the smallest."""
    hue, saturation, value = cv2.split(
        cv2.cvtColor(colours.astype(np.float32, copy=False), cv2.COLOR_RGB2HSV)
    )
    return hue, saturation * value


def chroma_of(colours: np.ndarray) -> np.ndarray:
    red, green, blue = cv2.split(colours)
    return np.asarray(cv2.max(cv2.max(red, green), blue) - cv2.min(cv2.min(red, green), blue))


def is_brown(hue: Floats) -> Mask:
    return (hue > BROWN[0]) & (hue < BROWN[1])


def inked_in_colour(sight: Sight) -> Mask:
    """The cells that have a colour other than brown, both as they are and against their paper."""
    smooth, bare = cv2.blur(sight.cells, (2, 2)), sight.regions[PAPER] > 0.5
    paper = quantile(among(smooth, bare | ~bare.any()), 0.75)
    coloured = np.ones(bare.shape, bool)
    for white in np.maximum(paper, 16), np.full(3, 255):
        relative = cv2.transform(smooth, np.diag(255 / white))
        coloured &= (chroma_of(relative) > 255 * INK_CHROMA) & (
            luma(relative) > 3 * 255 * INK_CHROMA
        )
        if (at := np.flatnonzero(coloured)).size:
            hue = hue_and_chroma(relative.reshape(1, -1, 3).take(at, axis=1))[0]
            coloured.flat[at] = ~is_brown(hue[0])
    return coloured


def has_colour(colours: Floats, inside: Mask, times: float = 1) -> bool:
    """Whether a picture, once on neutral paper, is tinted all over or coloured anywhere."""
    hue, chroma = hue_and_chroma(averaged(colours, 3))
    spots = opened(inside & (chroma > times * COLOURED * (1 + is_brown(hue))), 1)
    is_tinted = np.percentile(chroma[inside], 75) > times * TINTED
    return bool(is_tinted or np.count_nonzero(spots) >= FEWEST_CELLS)
