"""Choosing the words whose look stands for the whole page."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from unicodedata import normalize

import numpy as np

from georges_plugin.imaging.dirtiness.recalibration import is_word_shaped, select_typical, tighten
from georges_plugin.imaging.dirtiness.shapes import find_ink_shapes
from georges_plugin.imaging.dirtiness.snapping import snap_words
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.ocr import Line, OcrPage, Word

MAX_ANCHORS = 60
ENOUGH_WORDS = 6
MAX_HEIGHT_RATIO = 2.5


def is_anchor(word: Word, anchor_word: str | None) -> bool:
    """Return whether `word` is the anchor word or, if that is None, any short word."""
    if word.fragment or word.box.is_empty:
        return False
    text = normalize("NFC", word.text)
    if anchor_word is None:
        return 2 <= len(text) <= 4 and text.isalpha()
    return text == normalize("NFC", anchor_word)


def find_anchor_words(grey: Pixels, ocr: OcrPage, anchor_word: str | None) -> list[Word]:
    """Return the usable occurrences of `anchor_word`, or of any short word, tightly boxed."""
    heights = [word.box.height for word in ocr.words() if not word.box.is_empty]
    if not heights:
        return []
    tallest = MAX_HEIGHT_RATIO * float(np.median(heights))
    lines = [line for line in ocr.lines if any(is_anchor(w, anchor_word) for w in line.words)]
    # Where there are too many, every fourth line first: the sample then covers the whole page.
    lines = [line for start in range(4) for line in lines[start::4]]
    found = []
    candidates = (pair for line in lines for pair in _candidates(grey, line, anchor_word))
    for text, box in islice(candidates, MAX_ANCHORS):
        tight = tighten(grey, box) if box.height <= tallest else None
        if tight and is_word_shaped(tight, len(text)):
            found.append(Word(text, tight))
    found.sort(key=lambda word: (word.box.y, word.box.x))
    kept = select_typical(grey, [word.box for word in found], same_word=anchor_word is not None)
    return [found[position] for position in kept]


def find_any_text(grey: Pixels, ocr: OcrPage, leaf: Callable[[], Mask | None]) -> list[Word]:
    """Return short words, or letters on the `leaf` if the OCR has so few that they are noise."""
    words = find_anchor_words(grey, ocr, None)
    return words if len(words) >= ENOUGH_WORDS else find_ink_shapes(grey, leaf()) or words


def pick_median_box(boxes: Sequence[Box]) -> Box:
    """Return the box of median area, which is the least likely to be a misreading."""
    return sorted(boxes, key=lambda box: box.width * box.height)[len(boxes) // 2]


def _candidates(grey: Pixels, line: Line, anchor_word: str | None) -> Iterator[tuple[str, Box]]:
    wanted = [i for i, word in enumerate(line.words) if is_anchor(word, anchor_word)]
    snapped = snap_words(grey, line) if any(line.words[i].estimated for i in wanted) else []
    for position in wanted:
        word = line.words[position]
        if box := snapped[position] if word.estimated else word.box:
            yield word.text, box
