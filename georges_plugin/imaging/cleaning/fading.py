"""Evening out the ink where the OCR shows text: faded words gain, the haze between them goes."""

import cv2
import numpy as np

from georges_plugin.imaging.cleaning.ground import Ground
from georges_plugin.imaging.cleaning.paper import PAPER_GREY
from georges_plugin.imaging.measures import box_filter, quantile, ramp, sample_values
from georges_plugin.imaging.morphology import bounding_window, dilate, square
from georges_plugin.imaging.resampling import upsample
from georges_plugin.model.arrays import Pixels

MAX_GAIN = 2
GOOD_ENOUGH = 0.95  # of the usual darkness
# Fainter than this share of the usual darkness, a mark is more likely show-through than a letter.
FAINT = 0.25, 0.4
HAZE = 0.5, 0.2  # shares of the cleaned ink's darkness, between which a mark fades out
GRAIN = 3  # the mean darkness, in greys, round a lone dot


def measure_fading(ground: Ground) -> Pixels:
    """Return in cells the share of darkness, up to 255, that a word lacks beside the others."""
    extra, letter = np.zeros(ground.text.shape, np.uint8), ground.letter / 2
    if not ground.text.any():
        return extra
    text = ground.text[window := bounding_window(dilate(ground.text, letter))]
    darkest = cv2.erode(ground.darkest, np.ones((2, 2), np.uint8), anchor=(0, 0))[::2, ::2]
    darkest = cv2.erode(darkest[window], square(letter))
    darkness = box_filter(np.maximum(1 - darkest / np.float32(PAPER_GREY), 0.01), letter / 2)
    share = darkness / quantile(sample_values(darkness, text), 0.5)
    gain = np.clip(GOOD_ENOUGH / share, 1, MAX_GAIN)
    added = box_filter((gain - 1) * ramp(share, *FAINT) * text, letter / 2)
    extra[window] = cv2.convertScaleAbs(added, alpha=255)
    return extra


def strengthen(flat: Pixels, extra: Pixels) -> Pixels:
    paper = np.full_like(flat, PAPER_GREY)  # beside a number, OpenCV takes a few pixels for one too
    loss = cv2.subtract(paper, flat)
    return np.asarray(cv2.subtract(flat, cv2.multiply(loss, extra, dst=loss, scale=1 / 255)))


def find_haze_and_grain(ground: Ground, cleaned: Pixels, ink: int) -> Pixels:
    """Return how much to whiten each place, up to 255, given its darkest `cleaned` pixel.

    Haze is a pale mark among the text that leans on no stroke, and `ink` is the grey of that text.
    Pale marks elsewhere, such as pencil notes, stay. Grain is a lone dot far under a full stop.
    """
    share = (255 - np.arange(256)) / max(255 - ink, 1)
    haze = cv2.erode(cleaned, square(max(ground.letter / 4, 4)))
    cv2.LUT(haze, np.rint(255 * ramp(share, *HAZE)).astype(np.uint8), dst=haze)
    cv2.min(haze, upsample(ground.text.view(np.uint8) * 255, haze.shape), dst=haze)
    left = cv2.multiply(~cleaned, ~haze, scale=1 / 255)
    around = cv2.blur(left, square(max(ground.letter / 2, 3)).shape)
    return np.asarray(cv2.max(haze, cv2.compare(around, GRAIN, cv2.CMP_LE)))
