"""Telling colours that someone printed from those that age brings."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.lettering import FEWEST_CELLS, WORD_CELLS
from georges_plugin.imaging.layout.predictions import Predictions
from georges_plugin.imaging.layout.views import PAPER_LEVEL
from georges_plugin.imaging.measures import box_filter, luma
from georges_plugin.imaging.morphology import dilate, keep_connected, opening, square
from georges_plugin.imaging.resampling import halve
from georges_plugin.model.arrays import Floats, Mask

# Foxing, damp and iron-gall ink lie between these hues, in degrees.
BROWN = (17, 70)
STAIN_CHROMA = 0.05  # the least chroma of a stain
# For strokes against their ground: the least chroma, also as a share of their darkness, and the
# hues that age can bring or that grey can seem to have.
PALEST_CHROMA, VIVID = 0.06, 0.45
AGED, BLUE = (8, 80), (170, 260)
PALEST_BLUE = 0.94  # of the ground's grey: a lighter blue is white paper beside yellowed paper
TINTED, COLOURED = 0.05, 0.1  # the chroma of most of a picture, or of a spot; twice that if brown


def hue_and_chroma(colours: np.ndarray) -> tuple[Floats, Floats]:
    """Return the hue in degrees, and the chroma: the largest channel less the smallest."""
    hue, saturation, value = cv2.split(
        cv2.cvtColor(colours.astype(np.float32, copy=False), cv2.COLOR_RGB2HSV)
    )
    return hue, saturation * value


def measure_chroma(colours: np.ndarray) -> np.ndarray:
    red, green, blue = cv2.split(colours)
    return np.asarray(cv2.max(cv2.max(red, green), blue) - cv2.min(cv2.min(red, green), blue))


def is_brown(hue: Floats) -> Mask:
    return (hue > BROWN[0]) & (hue < BROWN[1])


def find_coloured_strokes(predictions: Predictions, where: Mask) -> Mask:
    """Return the cells of strokes in any colour but brown, among those given. No network has a say.

    Colours are taken against the ground round them, so the tint of the paper or the light is none.
    """
    relative = halve(cv2.blur(predictions.levelled, (3, 3)))
    chroma = measure_chroma(relative)
    darkness = cv2.subtract(PAPER_LEVEL, cv2.erode(luma(relative), square(3)))
    # Beside black print, a scanner leaves coloured fringes.
    least = cv2.max(cv2.convertScaleAbs(darkness, alpha=VIVID), PALEST_CHROMA * PAPER_LEVEL)
    coloured: Mask = where & (chroma > least) & (luma(relative) < PAPER_LEVEL)
    if np.count_nonzero(coloured) < WORD_CELLS:
        return np.zeros_like(where)
    hue, own_hue, own_chroma = (
        hue_and_chroma(relative[coloured][None])[0],
        *hue_and_chroma(predictions.cells[coloured][None]),
    )
    # Against yellow paper, grey looks blue, so a blue must be one in the scan too.
    is_blue = (hue > BLUE[0]) & (hue < BLUE[1])
    is_light = luma(relative[coloured][None]) > PALEST_BLUE * PAPER_LEVEL
    is_grey = is_blue & (is_light | is_brown(own_hue) | (own_chroma < 255 * PALEST_CHROMA))
    is_aged = (hue > AGED[0]) & (hue < AGED[1])
    coloured[coloured] = ~(is_aged | is_grey)[0]
    dense = box_filter(coloured, 9) * 9**2 >= WORD_CELLS
    return keep_connected(dilate(coloured, 2), dense) & coloured


def has_colour(colours: Floats, inside: Mask, times: float = 1) -> bool:
    """Return whether a picture, once on neutral paper, is tinted all over or coloured anywhere."""
    hue, chroma = hue_and_chroma(box_filter(colours, 3))
    spots = opening(inside & (chroma > times * COLOURED * (1 + is_brown(hue))), 1)
    is_tinted = np.percentile(chroma[inside], 75) > times * TINTED
    return bool(is_tinted or np.count_nonzero(spots) >= FEWEST_CELLS)
