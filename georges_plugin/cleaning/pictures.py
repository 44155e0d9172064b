"""The gentle curve that keeps a picture's tones, and whether it has colour."""

import numpy as np

from georges_plugin.cleaning.paper import PAPER_GREY, SHARES
from georges_plugin.layout.hues import hue_and_chroma, is_brown
from georges_plugin.layout.maps import averaged, opened, ramp
from georges_plugin.layout.pictures import Picture
from georges_plugin.model.arrays import Pixels

TINTED, COLOURED, COLOURED_BROWN = 0.09, 0.2, 0.3  # chroma
RUST = 26  # the hue of a red stamp over grey hatching


def picture_table(black: float, white: float) -> Pixels:
    """A straight line between two levels, given as shares of the paper's grey."""
    return np.rint(255 * ramp(SHARES, black, white)).astype(np.uint8)


def has_colour(flat: Pixels, picture: Picture, letter: float) -> bool:
    """Whether the picture, once on neutral paper, is tinted all over or coloured anywhere."""
    colours = averaged(flat, 3) / PAPER_GREY
    hue, chroma = hue_and_chroma(colours)
    inside = picture.weight > 0.9
    tinted = np.count_nonzero(inside & (chroma > TINTED)) > 0.3 * np.count_nonzero(inside)
    foxing = is_brown(hue) & ((hue > RUST) | (colours[..., 0] > 0.88)) & (chroma < COLOURED_BROWN)
    spots = opened(inside & (chroma > COLOURED) & ~foxing, 1)
    return bool(tinted or np.count_nonzero(spots) > 0.18 * letter**2)
