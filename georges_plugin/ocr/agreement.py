"""Noticing OCR that belongs to another page."""

import numpy as np

from georges_plugin.arrays import Pixels
from georges_plugin.box import Box
from georges_plugin.dirtiness.snapping import snap_words
from georges_plugin.ocr.model import Line, OcrPage

SAMPLED_LINES = 10
MIN_WORDS = 25
MIN_CLEAR_SPACES, MIN_FITTING_WORDS = 0.55, 0.68


def is_foreign(grey: Pixels, ocr: OcrPage) -> bool:
    """Lines of another page of the book may well lie on ink; its spaces do not fall on paper."""
    lines = [line for line in ocr.lines if len(line.words) >= 4]
    lines = lines[:: len(lines) // SAMPLED_LINES + 1]
    whole = [line for line in lines if all(word.estimated for word in line.words)]
    if 2 * len(whole) > len(lines):
        checks, needed = [ok for line in whole for ok in _words_fit(grey, line)], MIN_FITTING_WORDS
    else:
        checks, needed = [ok for line in lines for ok in _spaces(grey, line)], MIN_CLEAR_SPACES
    return len(checks) >= MIN_WORDS and np.mean(checks).item() < needed


def _spaces(grey: Pixels, line: Line) -> list[bool]:
    """For each pair of words: is the space between them much lighter than they are?"""
    checks = []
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
            mean, spread = words.mean(), words.std()
            checks.append(bool(space.mean() > mean + 0.35 * spread and spread > 4))
        else:
            checks.append(False)
    return checks


def _words_fit(grey: Pixels, line: Line) -> list[bool]:
    """For each word of a line boxed as a whole: is there a piece of ink of its length?"""
    return [
        found is not None
        and abs(found.width - word.box.width) < word.box.width * (0.12 + 0.6 / len(word.text))
        for word, found in zip(line.words, snap_words(grey, line), strict=True)
    ]
