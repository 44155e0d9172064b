"""DjVu XML, as the Internet Archive keeps it."""

from georges_plugin.model.box import NOWHERE, Box
from georges_plugin.model.ocr import OcrPage, Word
from georges_plugin.sources.ocr.lines import finish_lines, length, make_line, numbers
from georges_plugin.storage.markup import Element


def read_djvu(root: Element) -> list[OcrPage]:
    return [
        OcrPage(
            finish_lines([make_line(_words(line), NOWHERE) for line in page.iter("LINE")]),
            length(page.get("width")),
            length(page.get("height")),
            "pixel",
            "djvu",
        )
        for page in root.iter("OBJECT")
    ]


def _words(line: Element) -> list[Word]:
    return [Word("".join(word.itertext()), _box(word)) for word in line.iter("WORD")]


def _box(word: Element) -> Box:
    """Its coordinates are left, bottom, right and top, and perhaps the baseline."""
    if len(found := numbers(word.get("coords"))) < 4:
        return NOWHERE
    left, bottom, right, top = found[:4]
    return Box.from_corners(left, min(top, bottom), right, max(top, bottom))
