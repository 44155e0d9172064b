"""Noticing OCR that belongs to another page."""

from dataclasses import replace

import cv2
import numpy as np

from georges_plugin.imaging.dirtiness.snapping import snap_words
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.ocr import Line, OcrPage
from georges_plugin.sources.ocr.lines import spread_tokens
from georges_plugin.sources.ocr.placement import lies_in_place

SAMPLED_LINES = 10
MIN_WORDS = 25
# Shares of the words that are checked.
MIN_CLEAR_SPACES, MIN_FITTING_WORDS = 0.55, 0.6
BETTER_THAN_CHANCE, SPACED_PRINT = 0.12, 0.33


def is_foreign(grey: Pixels, ocr: OcrPage) -> bool:
    """Return whether the OCR is another page's: its spaces then do not fall on paper."""
    every = [line for line in ocr.lines if len(line.words) >= 4]
    lines = every[:: len(every) // SAMPLED_LINES + 1]
    whole = [line for line in lines if all(word.estimated for word in line.words)]
    if 2 * len(whole) <= len(lines):
        checks = [ok for line in lines for ok in _check_spaces(grey, line)]
        return len(checks) >= MIN_WORDS and np.mean(checks).item() < MIN_CLEAR_SPACES
    if (
        sum(len(line.words) for line in whole) < MIN_WORDS
        or _measure_fit(grey, whole) >= MIN_FITTING_WORDS
    ):
        return False
    # Few words fit in any case where the scribe left no spaces, so a poor fit alone proves nothing.
    lines = every[:: len(every) // (3 * SAMPLED_LINES) + 1]
    fit, chance = _measure_fit(grey, lines), _measure_fit(grey, list(map(_shuffle, lines)))
    if fit >= min(MIN_FITTING_WORDS, chance + BETTER_THAN_CHANCE):
        return False
    text = "".join(line.text for line in lines)
    is_latin = 2 * sum(map(str.isascii, text.replace(" ", ""))) > len(text)
    return (is_latin and chance >= SPACED_PRINT) or not lies_in_place(grey, ocr)


def _measure_fit(grey: Pixels, lines: list[Line]) -> float:
    return np.mean([ok for line in lines for ok in _check_lengths(grey, line)]).item()


def _shuffle(line: Line) -> Line:
    first, *others = (word.text for word in line.words)
    return replace(line, words=tuple(spread_tokens([first, *reversed(others)], line.box)))


def _check_spaces(grey: Pixels, line: Line) -> list[bool]:
    """Return, for each pair of words, whether the space between them is much less inked."""
    checks, ground = [], grey[line.box.slices()][::2, ::3]
    lighter = -1 if ground.size and np.median(ground) < ground.mean() else 1  # ink may be white
    for first, second in zip(line.words, line.words[1:], strict=False):
        a, b = sorted((first.box, second.box))
        top, bottom = max(a.y, b.y), min(a.bottom, b.bottom)
        gap, inset = b.x - a.right, (bottom - top) / 4
        if inset < 1 or gap < 0.4 * inset:
            continue
        space = grey[
            Box.from_corners(a.right + gap / 3, top + inset, b.x - gap / 3, bottom - inset).slices()
        ]
        words = grey[Box.from_corners(a.x, top + inset, b.right, bottom - inset).slices()]
        if space.size and words.size:
            mean, spread = (value.item() for value in cv2.meanStdDev(words))
            checks.append(
                bool(lighter * (cv2.mean(space)[0] - mean) > 0.35 * spread and spread > 4)
            )
        else:
            checks.append(False)
    return checks


def _check_lengths(grey: Pixels, line: Line) -> list[bool]:
    """Return, for each word of a line boxed as a whole, whether some ink has its length."""
    return [
        found is not None
        and abs(found.width - word.box.width) < word.box.width * (0.12 + 0.6 / len(word.text))
        for word, found in zip(line.words, snap_words(grey, line), strict=True)
    ]
