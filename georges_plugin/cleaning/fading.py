"""Evening out the ink where the OCR shows text: faded words gain, the haze between them goes."""

import cv2
import numpy as np

from georges_plugin.cleaning.paper import PAPER_GREY
from georges_plugin.layout.maps import averaged, grown, ramp, square, window_of
from georges_plugin.layout.survey import Survey
from georges_plugin.model.arrays import Mask, Pixels

MAX_GAIN = 2
GOOD_ENOUGH = 0.95  # of the usual darkness
# Fainter than this share of the usual darkness, a mark is more likely show-through than a letter.
FAINT = 0.25, 0.4
HAZE = 0.5, 0.2  # shares of the cleaned ink's darkness, between which a mark fades out


def strengthened(flat: Pixels, text: Mask, survey: Survey) -> Pixels:
    """The flattened page with the faded words of the `text` as dark as the others."""
    if not text.any():
        return flat
    step, window = survey.step, window_of(grown(text, survey.letter))
    where, text = survey.pixels_of(window), text[window]
    # The darkest pixel of each cell, so that thin type does not pass for faded type.
    darkest = cv2.erode(flat[where], np.ones((step, step), np.uint8), anchor=(0, 0))[::step, ::step]
    darkest = cv2.erode(darkest[: len(text), : text.shape[1]], square(survey.letter))
    darkness = averaged(np.maximum(1 - darkest / np.float32(PAPER_GREY), 0.01), survey.letter / 2)
    share = darkness / np.median(darkness[text])
    gain = np.clip(GOOD_ENOUGH / share, 1, MAX_GAIN)
    added = averaged((gain - 1) * ramp(share, *FAINT) * text, survey.letter / 2)
    extra = np.zeros(survey.words.shape, np.uint8)
    extra[window] = cv2.convertScaleAbs(added, alpha=255)
    loss = cv2.subtract(PAPER_GREY, flat[where])
    cv2.multiply(loss, survey.enlarged(extra, window), dst=loss, scale=1 / 255)
    even = flat.copy()
    even[where] = cv2.subtract(flat[where], loss, dst=loss)
    return even


def without_haze(cleaned: Pixels, ink: int, text: Mask, survey: Survey) -> Pixels:
    """Fade, in place, the pale marks among the `text` that lean on no stroke: show-through.

    `ink` is the grey of the cleaned text. Pale marks elsewhere, such as pencil notes, stay.
    """
    if not text.any():
        return cleaned
    window = window_of(grown(text, 1))
    part = cleaned[survey.pixels_of(window)]
    haze = cv2.erode(part, square(max(survey.letter * survey.step / 5, 3)))
    share = (255 - np.arange(256)) / max(255 - ink, 1)
    cv2.LUT(haze, np.rint(255 * ramp(share, *HAZE)).astype(np.uint8), dst=haze)
    cv2.min(haze, survey.enlarged(text.view(np.uint8) * 255, window), dst=haze)
    part += cv2.multiply(~part, haze, dst=haze, scale=1 / 255)
    return cleaned
