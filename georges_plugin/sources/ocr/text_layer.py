"""The text layer of a page of a PDF, in the pixels of its scan."""

import sys
from itertools import groupby
from pathlib import Path

from pypdfium2 import raw

from georges_plugin.model.box import NOWHERE, Box, outline_box
from georges_plugin.model.ocr import OcrPage
from georges_plugin.sources.images.pdf import opened_page
from georges_plugin.sources.ocr.lines import finish_lines, make_line, words_of

BREAKING_HYPHEN = "\x02"  # PDFium's mark for a hyphen at the end of a line


def read_text_layer(path: Path, frame: int) -> OcrPage:
    letters: list[tuple[int, str, Box]] = []
    with opened_page(path, frame) as (page, view):
        layer, line, scan = page.get_textpage(), 0, Box(0, 0, *view.size)
        for number in range(layer.count_chars()):
            letter = chr(min(raw.FPDFText_GetUnicode(layer, number), sys.maxunicode))
            left, bottom, right, top = layer.get_charbox(number, loose=True)
            corners = view.matrix[:2] @ [[left, right], [bottom, top], [1, 1]]
            box = outline_box(corners.T.tolist())
            text = "-" if letter == BREAKING_HYPHEN else letter if letter.isprintable() else " "
            letters.append((line, text if box.touches(scan) else " ", box))
            line += letter in ("\n", BREAKING_HYPHEN)
    lines = [
        make_line(words_of((text, box) for _, text, box in row), NOWHERE)
        for _, row in groupby(letters, key=lambda letter: letter[0])
    ]
    return OcrPage(finish_lines(lines), *view.size, "pixel", "pdf")
