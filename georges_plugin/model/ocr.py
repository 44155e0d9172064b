"""What OCR says about a page, whatever format it came in."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from operator import add

from georges_plugin.model.affine import Affine
from georges_plugin.model.affine import Point as Point
from georges_plugin.model.box import Box

# Ideographs, kana, and their punctuation and wide forms. Korean is printed with spaces.
UNSPACED = re.compile(
    "[\u2e80-\u312f\u3190-\u9fff\uf900-\ufaff\ufe30-\ufe4f\uff00-\uff9f\U00020000-\U0003ffff]"
)
FULL_GAP, SMALL_GAP = 0.9, 0.3  # of a character's size: among those, and beside other letters


@dataclass(frozen=True)
class Word:
    """A word has its text as it is written, and its place.

    `estimated`: the OCR gave no box, so this one is a guess from the word's place in its line.
    `fragment`: one half of a word hyphenated across two lines. The OCR may give the `whole` one.
    """

    text: str
    box: Box
    estimated: bool = False
    fragment: bool = False
    whole: str = ""

    @property
    def is_legible(self) -> bool:
        """Return whether it looks like a word, unlike most of what OCR reads in pictures."""
        return sum(letter.isalnum() for letter in self.text) >= max(2, len(self.text) / 2)


@dataclass(frozen=True)
class Line:
    """`hyphen` ends the line in a format that keeps it apart from the last word."""

    words: tuple[Word, ...]
    box: Box
    baseline: tuple[Point, ...] = ()
    hyphen: str = ""

    @property
    def text(self) -> str:
        spaces = ["", *(" " if are_apart(*pair) else "" for pair in pairwise(self.words))]
        return "".join(map(add, spaces, (word.text for word in self.words))) + self.hyphen


def is_backwards(text: str) -> bool:
    """Return whether most of its letters run from right to left."""
    if text.isascii():
        return False
    classes = Counter(map(unicodedata.bidirectional, text))
    return classes["R"] + classes["AL"] > classes["L"]


def are_apart(one: Word, other: Word) -> bool:
    """Return whether a space is printed between two words. Chinese and Japanese have none, but for
    a gap.

    Words with estimated boxes were split at the spaces of their line's own text.
    """
    ends = UNSPACED.match(one.text[-1:]), UNSPACED.match(other.text)
    if one.estimated or other.estimated or not any(ends):
        return True
    a, b = one.box, other.box
    across, down = max(b.x - a.right, a.x - b.right), max(b.y - a.bottom, a.y - b.bottom)
    size = max(a.height, b.height) if across > down else max(a.width, b.width)
    return max(across, down) > size * (FULL_GAP if all(ends) else SMALL_GAP)


@dataclass(frozen=True)
class OcrPage:
    """It holds the lines of one page. Sizes and boxes are in `unit`: pixel, mm10 or inch1200.

    `format` is alto, hocr, page, abbyy, djvu or pdf. `generated` holds the OCR file itself when it
    exists only in memory, so that it can be published. `warnings` go in the page's report.
    `provisional`: a fault that may pass left the page without its text, so a rerun tries again.
    `placement` took the coordinates of the scan's OCR file to these.
    """

    lines: tuple[Line, ...] = ()
    width: float | None = None
    height: float | None = None
    unit: str | None = "pixel"
    format: str | None = None
    generated: bytes | None = None
    warnings: tuple[str, ...] = ()
    provisional: bool = False
    placement: Affine | None = field(default=None, compare=False)

    def legible_boxes(self) -> list[Box]:
        return [word.box for word in self.words() if word.is_legible]

    def words(self) -> Iterator[Word]:
        for line in self.lines:
            yield from line.words
