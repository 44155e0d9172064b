"""Coloured ink: finding it, and giving it back its colour on white paper."""

import cv2
import numpy as np

from georges_plugin.cleaning.paper import PAPER_GREY
from georges_plugin.layout.hues import STRONG_BROWN, hue_and_chroma, is_brown
from georges_plugin.layout.maps import averaged, connected_to, grown, parts, ramp
from georges_plugin.layout.survey import LUMA, Survey, luma
from georges_plugin.model.arrays import Floats, Mask, Pixels

# Chroma per unit of darkness, from which ink starts to count as coloured, and fully does.
NEUTRAL, COLOURED = 0.14, 0.24
MIN_CHROMA = 0.04
STRIDE = 3  # cells; the sums over a letter vary slowly
MAX_CHROMA_GAIN = 2.5
# A coloured stroke counts as darker than its luma by this share of the way to its darkest channel.
DEEPENING = 0.3


def ink_colourfulness(survey: Survey, flat: Pixels, marks: Mask, ink: float) -> Floats:
    """From 0 where the `marks` are black or brown to 1 where they have a real colour.

    `flat` is the small page on neutral paper, and `ink` the grey of its text as a share of the
    paper's. Sums over a letter's area are compared, so thin strokes and fringes do not mislead.
    """
    letter, side = survey.letter, (round(survey.letter) | 1,) * 2
    lost = cv2.subtract((PAPER_GREY,) * 4, flat, mask=marks.view(np.uint8))
    sampled = np.s_[STRIDE // 2 :: STRIDE, STRIDE // 2 :: STRIDE]
    absorbed = cv2.boxFilter(lost, cv2.CV_32F, side)[sampled] / PAPER_GREY
    density = averaged(marks, letter)[sampled]
    inked = density > 0.02
    strength, none = np.zeros_like(density), np.zeros(marks.shape, np.float32)
    if not inked.any():
        return none
    absorbed = (absorbed[inked] / density[inked, None])[None]
    # Dividing by yellow paper makes truly black ink bluish, so that is no colour either.
    paper = survey.sheet[len(marks) // 2, marks.shape[1] // 2]
    black = np.maximum(1 - min(ink, 0.5) * (paper @ LUMA) / paper, 0.1)
    plain = [black, (black + black @ LUMA) / 2]
    usual = np.median(absorbed, axis=1, keepdims=True)
    if _strength(usual, plain).item() > 0.5:
        return none + 1  # the text itself is coloured: no letter may differ
    if np.ptp(usual) < COLOURED * usual.max():
        plain.append(usual[0, 0])
    strength[inked] = _strength(absorbed, plain)[0]
    if strength.max() <= 0.9:
        return none
    strength = cv2.resize(strength, marks.shape[::-1])

    seeds = np.zeros_like(marks)
    for window, part in parts(strength > 0.9, 3 * letter**2):
        if np.count_nonzero(part & marks[window]) > 0.8 * letter**2:
            seeds[window] |= part
    coloured = connected_to(strength > 0, seeds) & (strength > 0.3)
    return averaged(grown(coloured, letter / 3), letter / 3)


def _strength(absorbed: Floats, plain_inks: list[Floats]) -> Floats:
    """How far inks, given by what they absorb of each channel, are from grey and the plain inks."""
    hue, chroma = hue_and_chroma(1 - absorbed)
    for plain in plain_inks:
        chroma = np.minimum(chroma, hue_and_chroma(1 - absorbed * (plain @ LUMA) / plain)[1])
    saturation = chroma / (luma(absorbed) + 1e-3)
    # Black ink ages towards brown, which shades into red and olive: those must be plainly so.
    saturation[(hue < 100) | (hue > 350)] /= 2
    real = chroma > np.where(is_brown(hue), STRONG_BROWN, MIN_CHROMA)
    return np.asarray(real * ramp(saturation, NEUTRAL, COLOURED))


def colour_strokes(
    flat: Pixels, grey: Pixels, strength: Floats, table: Pixels, contrast: float
) -> Pixels:
    """Clean a list of flattened RGB pixels.

    Their `grey` goes through `table`, as for black ink, so the strokes get the same weight. It is
    then raised just enough to hold the ink's own chroma: red ends as deep red, not as black.
    """
    colours = flat.astype(np.float32)
    chroma = (colours - (colours @ LUMA)[:, None]) * (strength[:, None] * 255 / PAPER_GREY)
    red, green, blue = chroma.T
    below = np.maximum(-np.minimum(np.minimum(red, green), blue), 1e-3)
    above = np.maximum(np.maximum(np.maximum(red, green), blue), 1e-3)
    cleaned = table[np.rint(grey - DEEPENING * below).clip(0, 255).astype(np.uint8)]
    lightness = cleaned + below * (1 - cleaned / np.float32(255)) ** 2
    room = np.minimum(lightness / below, (255 - lightness) / above)
    chroma *= np.minimum(room, min(contrast, MAX_CHROMA_GAIN))[:, None]
    return np.asarray(np.rint(lightness[:, None] + chroma).clip(0, 255), dtype=np.uint8)
