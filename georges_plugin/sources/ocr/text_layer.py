"""The text layer of a page of a PDF, in the pixels of its scan."""

import sys
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pypdfium2 import raw

from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import NOWHERE, Box, bounding_box
from georges_plugin.model.ocr import Line, OcrPage, Word
from georges_plugin.sources.images.pdf import opened_page
from georges_plugin.sources.images.pdf_view import View
from georges_plugin.sources.ocr.lines import finish_lines, join_letters, make_line

BREAKING_HYPHEN = "\x02"  # PDFium's mark for a hyphen at the end of a line
STAMP_LINES, MARGIN = 6, 0.12  # a stamp has so many lines at most; a share of the page
FLAT = 12  # greys: where a word's box varies less, nothing shows
COVERED = "{} word(s) of the PDF's text lie under something that hides them, and are left out"


class Letter(NamedTuple):
    line: int
    text: str
    box: Box
    is_seen: bool


def read_text_layer(path: Path, frame: int, grey: Callable[[], Pixels] | None = None) -> OcrPage:
    """Return a PDF page's text. It has no lines if all that a scan bears is a stamp.

    With the page's `grey`, the words that something covers are left out.
    """
    with opened_page(path, frame) as (page, view):
        letters = list(_letters(page.get_textpage(), view))
    rows = (
        ((letter.text, letter.box) for letter in row)
        for _, row in groupby(letters, lambda x: x.line)
    )
    lines = [
        line
        for row in rows
        if (line := make_line(list(map(_join_surrogates, join_letters(row))), NOWHERE)).words
    ]
    if view.is_scan and len(lines) <= STAMP_LINES:
        inside = Box(0, 0, *view.size).grown(*(-MARGIN * side for side in view.size))
        is_type = view.image is None and all(x.is_seen for x in letters if x.text.strip())
        if is_type or not any(line.box.touches(inside) for line in lines):
            lines = []
    shown = [_drop_covered(line, view, grey) if grey else line for line in lines]
    hidden = sum(len(line.words) - len(left.words) for line, left in zip(lines, shown, strict=True))
    warnings = (COVERED.format(hidden),) if hidden else ()
    return OcrPage(finish_lines(shown), *view.size, "pixel", "pdf", warnings=warnings)


def _letters(layer: Any, view: View) -> Iterator[Letter]:
    line, scan = 0, Box(0, 0, *view.size)
    for number in range(layer.count_chars()):
        letter = chr(min(raw.FPDFText_GetUnicode(layer, number), sys.maxunicode))
        left, bottom, right, top = layer.get_charbox(number, loose=True)
        box = bounding_box((view.matrix[:2] @ [[left, right], [bottom, top], [1, 1]]).T.tolist())
        is_control = unicodedata.category(letter) == "Cc" or letter in "\ufffe\uffff"
        text = "-" if letter == BREAKING_HYPHEN else " " if is_control else letter
        mode = raw.FPDFTextObj_GetTextRenderMode(raw.FPDFText_GetTextObject(layer, number))
        is_seen = mode != raw.FPDF_TEXTRENDERMODE_INVISIBLE
        yield Letter(line, text if box.touches(scan) else " ", box, is_seen)
        line += letter in ("\n", BREAKING_HYPHEN)


def _join_surrogates(word: Word) -> Word:
    """Return the word with whole characters, since PDFium gives rare ones as two halves."""
    return replace(
        word, text=word.text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    )


def _drop_covered(line: Line, view: View, grey: Callable[[], Pixels]) -> Line:
    """Return the line without what was blacked out, which must not be published as text."""

    def is_hidden(box: Box) -> bool:
        core = box.grown(-box.width / 8, -box.height / 4)
        middle = Box(core.x + core.width / 2, core.y + core.height / 2, 0, 0)
        if not any(middle.touches(cover) for cover in view.covers):
            return False
        return bool((greys := grey()[core.slices()]).size and np.ptp(greys) < FLAT)

    words = [word for word in line.words if not (word.text.strip(".,-_–—") and is_hidden(word.box))]
    return line if len(words) == len(line.words) else make_line(words, NOWHERE)
