"""The OCR as invisible text, each word stretched over its image."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from georges_plugin.model.box import Box, bounding_box
from georges_plugin.model.ocr import UNSPACED, Line, OcrPage, Word, are_apart, is_backwards
from georges_plugin.outputs.pdf.font import ADVANCE, ASCENT, EM, MOST_CODES
from georges_plugin.sources.ocr.lines import HYPHENS

Step = tuple[int, int]
"""The step, across and down the page, from one letter to the next."""
ACROSS, DOWN, UP = (1, 0), (0, 1), (0, -1)
UNPRINTABLE = re.compile("[\0-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")
# By bidirectional class: letters and digits that run forwards, and what may stand within a number.
FORWARD = {"L": "l", "EN": "d", "AN": "d", "CS": "s", "ES": "s"}
LONGEST = 4000  # characters in a word: PDF/A limits a string's length
SPACE = 0.25  # of a line's height: the least room between two words


class TextLayer(NamedTuple):
    """The `operators` measure in pixels, from the bottom left. Code 1 is the first character."""

    operators: str
    characters: list[str]


def make_text_layer(ocr: OcrPage, size: tuple[int, int]) -> TextLayer | None:
    """Return the lines in reading order, and their letters as seen from left to right.

    That is how print is stored in any PDF, and viewers turn right-to-left scripts round again.
    """
    lines = [line for line in (_place_words(line, size) for line in ocr.lines) if line]
    steps = [_find_direction(line) for line in lines]
    usual = next((step for step, _ in Counter(filter(None, steps)).most_common(1)), ACROSS)
    codes: dict[str, int] = {}
    operators = [
        operator
        for line, step in zip(lines, steps, strict=True)
        for operator in _write_line(line, step or usual, size[1], codes)
    ]
    return TextLayer("\n".join(["BT 3 Tr", *operators, "ET"]), list(codes)) if codes else None


def _place_words(line: Line, size: tuple[int, int]) -> list[Word]:
    """Return a line's words, all on the page. One without a box follows the one before it."""
    words, box = [], line.box
    for word in line.words:
        hyphen = line.hyphen if word is line.words[-1] else ""
        box = word.box if not word.box.is_empty else Box(box.right, box.y, 1, box.height)
        x, y = min(max(box.x, 0), size[0] - 1), min(max(box.y, 0), size[1] - 1)
        right, bottom = min(box.right, size[0]), min(box.bottom, size[1])
        inside = Box(x, y, max(right - x, 1), max(bottom - y, 1))
        if text := " ".join(UNPRINTABLE.sub("", word.text + hyphen).split())[:LONGEST]:
            words.append(Word(text, inside, word.estimated))
    return _split_column(_mend_hyphen(words, len(words) > 1 and bool(line.words[-1].whole)))


def _mend_hyphen(words: list[Word], is_broken: bool) -> list[Word]:
    """Return a line that ends in a broken word with "-", the only sign that viewers join across."""
    if len(words) > 1 and words[-1].text in HYPHENS and words[-1].text not in "-=":
        *others, word, sign = words
        words = [*others, replace(word, text=word.text + "-", box=Box.around([word.box, sign.box]))]
    if not words or not (is_broken or words[-1].text.endswith(HYPHENS)):
        return words
    stem = words[-1].text.rstrip("".join(HYPHENS))
    return [*words[:-1], replace(words[-1], text=f"{stem}-")] if stem[-1:].isalpha() else words


def _split_column(words: list[Word]) -> list[Word]:
    """Return a column that is one word in two, since PDFium sorts lone words from the left."""
    if len(words) != 1 or _find_direction(words) != DOWN:
        return words
    text, (x, y, width, height) = words[0].text, words[0].box
    upper = height * (half := len(text) // 2) / len(text)
    return [
        Word(text[:half], Box(x, y, width, upper)),
        Word(text[half:], Box(x, y + upper, width, height - upper)),
    ]


def _find_direction(words: Sequence[Word]) -> Step | None:
    """Return the direction in which a line runs, or None if it is too short to tell."""
    box, text = Box.around(word.box for word in words), "".join(word.text for word in words)
    if len(text) < 2 or (len(text) < 4 and not UNSPACED.match(text)):
        return None
    if box.height <= 1.5 * box.width:
        return ACROSS
    if len(words) == 1:
        return DOWN if UNSPACED.match(text) else None
    return DOWN if (words[-1].box.y >= words[0].box.y) != is_backwards(text) else UP


def _write_line(
    words: Sequence[Word], step: Step, height: int, codes: dict[str, int]
) -> Iterator[str]:
    """Yield a line's operators. Without one size and baseline, viewers would break the line."""
    a, b = step
    boxes = [_turn(word.box, step) for word in words]
    order = list(range(len(words)))
    if any(is_backwards(word.text) for word in words):
        order.sort(key=lambda n: boxes[n].x)
    size = max(round(float(np.quantile([box.height for box in boxes], 0.75))), 2)
    middles = _middles(boxes)
    yield f"/F {size} Tf"
    for n, following in zip_longest(order, order[1:]):
        box, text = boxes[n], _as_seen(words[n].text)
        is_apart = following is not None and are_apart(words[n], words[following])
        width = box.width
        if following is not None and (room := boxes[following].x - box.x) > 0:
            width = max(min(width, room - SPACE * size), room / 2) if is_apart else room
        along, down = round(box.x), round(middles[n] + size * (ASCENT / EM - 0.5))
        x, y = a * along - b * down, b * along + a * down
        stretch = max(100 * width * EM / (ADVANCE * size * len(text)), 1)
        shown = "".join(
            f"{codes.setdefault(c, min(len(codes) + 1, MOST_CODES)):04x}"
            for c in (f"{text} " if is_apart else text)
        )
        yield f"{a} {-b} {b} {a} {x} {height - y} Tm {stretch:.0f} Tz <{shown}> Tj"


def _turn(box: Box, step: Step) -> Box:
    """Return the box as it lies once the line runs to the right."""
    a, b = step
    corners = (box.x, box.y), (box.right, box.bottom)
    return bounding_box([(a * x + b * y, a * y - b * x) for x, y in corners])


def _middles(boxes: Sequence[Box]) -> list[float]:
    """Return the height of each word on the straight line through them all."""
    xs, ys = np.array([(box.x + box.width / 2, box.y + box.height / 2) for box in boxes]).T
    weights = np.array([box.width for box in boxes])
    xs -= np.average(xs, weights=weights)
    slope = (weights * xs) @ ys / max((weights * xs) @ xs, 1) if len(boxes) > 3 else 0
    return list(np.average(ys, weights=weights) + slope * xs)


def _as_seen(text: str) -> str:
    """Return a word as it is seen. In a right-to-left one, numbers and Latin keep their order.

    >>> _as_seen("אב12") == "12" + "ב" + "א"
    True
    """
    if not is_backwards(text):
        return text
    classes = "".join(FORWARD.get(unicodedata.bidirectional(letter), "r") for letter in text)
    runs = (text[slice(*found.span())] for found in re.finditer(r"(?:ds(?=d)|[dl])+|.", classes))
    return "".join(reversed(list(runs)))
