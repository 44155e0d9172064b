"""What OCR says about a page, whatever format it came in."""

from collections.abc import Iterator
from dataclasses import dataclass

from georges_plugin.model.box import Box

Point = tuple[float, float]


@dataclass(frozen=True)
class Word:
    """A word as written, and where it is.

    `estimated`: the OCR gave no box, so this one is a guess from the word's place in its line.
    `fragment`: one half of a word hyphenated across two lines.
    """

    text: str
    box: Box
    estimated: bool = False
    fragment: bool = False

    @property
    def is_legible(self) -> bool:
        """False for most of what engines read into pictures and page edges."""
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
        return " ".join(word.text for word in self.words) + self.hyphen


@dataclass(frozen=True)
class OcrPage:
    """The lines of one page. Sizes and boxes are in `unit`: pixel, mm10 or inch1200.

    `format` is alto, hocr, page, abbyy or pdf. `generated` holds the OCR file itself when it exists
    only in memory, so that it can be published. `warnings` go in the page's report.
    `provisional`: a fault that may pass left the page without its text, so a rerun tries again.
    """

    lines: tuple[Line, ...] = ()
    width: float | None = None
    height: float | None = None
    unit: str | None = "pixel"
    format: str | None = None
    generated: bytes | None = None
    warnings: tuple[str, ...] = ()
    provisional: bool = False

    def legible_boxes(self) -> list[Box]:
        return [word.box for word in self.words() if word.is_legible]

    def words(self) -> Iterator[Word]:
        for line in self.lines:
            yield from line.words
