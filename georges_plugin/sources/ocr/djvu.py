"""DjVu XML, as the Internet Archive keeps it."""

from georges_plugin.model.box import NOWHERE, Box
from georges_plugin.model.ocr import OcrPage, Word
from georges_plugin.sources.ocr.lines import finish_lines, make_line, parse_length, parse_numbers
from georges_plugin.storage.markup import Element


def read_djvu(root: Element) -> list[OcrPage]:
    return [
        OcrPage(
            finish_lines([make_line(_words(line), NOWHERE) for line in page.iter("LINE")]),
            parse_length(page.get("width")),
            parse_length(page.get("height")),
            "pixel",
            "djvu",
        )
        for page in root.iter("OBJECT")
    ]


def _words(line: Element) -> list[Word]:
    return [Word("".join(word.itertext()), _read_box(word)) for word in line.iter("WORD")]


def _read_box(word: Element) -> Box:
    """Return a word's box. Its coordinates are left, bottom, right, top and perhaps baseline."""
    if len(found := parse_numbers(word.get("coords"))) < 4:
        return NOWHERE
    left, bottom, right, top = found[:4]
    return Box.from_corners(left, min(top, bottom), right, max(top, bottom))
