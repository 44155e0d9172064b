"""The colour that the paper has at each place, so that it can be divided out."""

import cv2
import numpy as np

from georges_plugin.layout.maps import grown, inpaint, square
from georges_plugin.layout.survey import Survey
from georges_plugin.model.arrays import Mask, Pixels

# The grey that paper is brought to. Above it is room for grain and for a picture's highlights.
PAPER_GREY = 224
SHARES = np.arange(256) / PAPER_GREY  # each flattened grey as a share of the paper
# No shadow is lifted by more than this: darker, it holds more noise than text.
MAX_GAIN = 3
MAX_JUMP = 25
MAX_GRAIN = 2  # greys, on average over a square half a letter wide


def paper_colour(survey: Survey, covered: Mask) -> Pixels:
    """The paper of each cell. Under what is `covered`, it is continued from the paper around.

    Closing follows a stain right up to its rim, and nothing dark is averaged in, so no halo forms.
    """
    relative = np.maximum(survey.relative, 1 / MAX_GAIN)
    if covered.any():
        relative = inpaint(relative, ~grown(covered, 2), 1)
    paper = cv2.GaussianBlur(relative * survey.sheet, (0, 0), 1)
    return np.asarray(np.maximum(cv2.convertScaleAbs(paper), 1))


def paper_edges(paper: Pixels) -> Mask:
    """Where the paper's colour jumps, as at a torn edge; a mark there has no reliable colour."""
    jump = cv2.morphologyEx(paper, cv2.MORPH_GRADIENT, square(5))
    return np.asarray(np.maximum(np.maximum(jump[..., 0], jump[..., 1]), jump[..., 2]) > MAX_JUMP)


def flattened(pixels: Pixels, paper: Pixels) -> Pixels:
    """`pixels` as they would be on even, neutral paper of `PAPER_GREY`."""
    return np.asarray(cv2.divide(pixels, paper, scale=PAPER_GREY))


def without_grain(cleaned: Pixels, letter_height: float) -> Pixels:
    """Whiten lone dots a tenth of a full stop's area or less: the grain of the paper."""
    side = round(letter_height / 2) | 1
    bare = cv2.compare(cv2.blur(cleaned, (side, side)), 255 - MAX_GRAIN, cv2.CMP_GE)
    return np.asarray(cv2.max(cleaned, bare, dst=bare))
