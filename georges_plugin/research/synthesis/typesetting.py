"""Setting pristine pages of French prose, with the true box of every word."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from itertools import cycle, islice
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.ocr import Line, OcrPage, Word
from georges_plugin.research.synthesis.typefaces import load_typeface

LEADING = 1.75  # in letter heights
PARAGRAPH = "¶"


@dataclass(frozen=True)
class Typography:
    """Lengths are in pixels. `ink_spread` thickens strokes, in shares of the letter height."""

    typeface: str
    letter_height: float
    width: int
    height: int
    margin: int
    ink_spread: float = 0
    oversampling: int = 3


def prose(start: int = 0) -> Iterator[str]:
    """Return the words of our text from the `start`-th on, without end."""
    text = files(__package__).joinpath("prose.txt").read_text(encoding="utf-8")
    return islice(cycle(text.replace("\n\n", f" {PARAGRAPH} ").split()), start, None)


def typeset(layout: Typography, words: Iterator[str]) -> tuple[Pixels, OcrPage]:
    """Return a page of justified text, black on white, and its OCR."""
    scale = layout.oversampling
    letter, margin = layout.letter_height * scale, layout.margin * scale
    font = load_typeface(layout.typeface, letter)
    page = Image.new("L", (layout.width * scale, layout.height * scale), 255)
    draw = ImageDraw.Draw(page)
    style: dict[str, Any] = {"anchor": "ls", "stroke_width": layout.ink_spread * letter}
    baselines = np.arange(margin + letter, page.height - margin, LEADING * letter).tolist()
    lines = []
    for y, row in zip(baselines, _rows(words, font, page.width - 2 * margin), strict=False):
        placed = []
        for x, text in row:
            draw.text((margin + x, y), text, 0, font, **style)
            corners = draw.textbbox((margin + x, y), text, font, **style)
            placed.append(Word(text, Box.from_corners(*(round(v / scale) for v in corners))))
        box = Box.around(word.box for word in placed)
        baseline = tuple((x, round(y / scale)) for x in (box.x, box.right))
        lines.append(Line(tuple(placed), box, baseline))
    return np.asarray(page.reduce(scale)), OcrPage(tuple(lines), layout.width, layout.height)


def _rows(
    words: Iterator[str], font: ImageFont.FreeTypeFont, measure: float
) -> Iterator[list[tuple[float, str]]]:
    """Yield the words of each line, and where they start."""
    space = max(font.getlength(" "), 0.55 * font.getlength("e"))
    row: list[str] = []
    indent = 0.0
    for word in words:
        widths = [font.getlength(text) for text in row]
        slack = measure - indent - sum(widths)
        if row and (word == PARAGRAPH or slack < len(row) * space + font.getlength(word)):
            gap = space if word == PARAGRAPH else min(slack / max(len(row) - 1, 1), 3 * space)
            starts = indent + np.cumsum([0, *widths[:-1]]) + gap * np.arange(len(row))
            yield list(zip(starts.tolist(), row, strict=True))
            row, indent = [], 0
        if word == PARAGRAPH:
            indent = 4 * space
        else:
            row.append(word)
