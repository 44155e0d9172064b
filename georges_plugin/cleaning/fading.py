"""Evening out the ink where the OCR shows text: faded words gain, the haze between them goes."""

import cv2
import numpy as np

from georges_plugin.arrays import Mask, Pixels
from georges_plugin.cleaning.maps import averaged, ramp, square
from georges_plugin.cleaning.paper import PAPER_GREY
from georges_plugin.cleaning.survey import Survey

MAX_GAIN = 2
GOOD_ENOUGH = 0.95  # of the usual darkness
# Fainter than this share of the usual darkness, a mark is more likely show-through than a letter.
TOO_FAINT, SURELY_INK = 0.25, 0.4
HAZE, NO_HAZE = 0.2, 0.5  # shares of the cleaned ink's darkness


def strengthened(flat: Pixels, text: Mask, survey: Survey) -> Pixels:
    """The flattened page with the faded words of the `text` as dark as the others."""
    if not text.any():
        return flat
    step, (rows, columns) = survey.step, text.shape
    # The darkest pixel of each cell, so that thin type does not pass for faded type.
    darkest = cv2.erode(flat, np.ones((step, step), np.uint8), anchor=(0, 0))[::step, ::step]
    darkest = cv2.erode(darkest[:rows, :columns], square(survey.letter))
    darkness = averaged(np.maximum(1 - darkest / np.float32(PAPER_GREY), 0.01), survey.letter / 2)
    share = darkness / np.median(darkness[text])
    gain = np.clip(GOOD_ENOUGH / share, 1, MAX_GAIN)
    added = averaged((gain - 1) * ramp(share, TOO_FAINT, SURELY_INK) * text, survey.letter / 2)
    extra = survey.enlarged(cv2.convertScaleAbs(added, alpha=255))
    darkness = cv2.LUT(flat, np.maximum(PAPER_GREY - np.arange(256), 0).astype(np.uint8))
    return np.asarray(cv2.subtract(flat, cv2.multiply(darkness, extra, scale=1 / 255)))


def without_haze(cleaned: Pixels, ink: int, text: Mask, survey: Survey) -> Pixels:
    """Fade the pale marks among the `text` that lean on no stroke: show-through and grain.

    `ink` is the grey of the cleaned text. Pale marks elsewhere, such as pencil notes, stay.
    """
    if not text.any():
        return cleaned
    nearby = cv2.erode(cleaned, square(max(survey.letter * survey.step / 5, 3)))
    share = (255 - np.arange(256)) / max(255 - ink, 1)
    haze = cv2.LUT(nearby, np.rint(255 * ramp(share, NO_HAZE, HAZE)).astype(np.uint8))
    haze = cv2.min(haze, survey.enlarged(text.view(np.uint8) * 255))
    return np.asarray(cv2.add(cleaned, cv2.multiply(~cleaned, haze, scale=1 / 255)))
