"""ABBYY FineReader XML, versions 6 to 10, with or without the boxes of its letters."""

from collections.abc import Iterator

from georges_plugin.model.box import NOWHERE, Box
from georges_plugin.model.ocr import Line, OcrPage
from georges_plugin.sources.ocr.lines import (
    finish_lines,
    join_letters,
    make_line,
    parse_length,
    spread_tokens,
)
from georges_plugin.storage.markup import Element


def read_abbyy(root: Element) -> list[OcrPage]:
    return [
        OcrPage(
            finish_lines([_line(line) for line in page.iter("{*}line")]),
            parse_length(page.get("width")),
            parse_length(page.get("height")),
            "pixel",
            "abbyy",
        )
        for page in root.iter("{*}page")
    ]


def _line(line: Element) -> Line:
    box = _box(line)
    runs = line.findall("{*}formatting") or [line]
    text = "".join(run.text or "" for run in runs)
    return make_line(join_letters(_letters(runs)) or spread_tokens(text.split(), box), box)


def _letters(runs: list[Element]) -> Iterator[tuple[str, Box]]:
    # Only children: the letters of the other readings of a word lie deeper.
    for letter in (letter for run in runs for letter in run.iterchildren("{*}charParams")):
        text = (letter.text or "") + "".join(child.tail or "" for child in letter)
        yield text.strip() or " ", _box(letter)


def _box(element: Element) -> Box:
    corners = [value for name in "ltrb" if (value := parse_length(element.get(name))) is not None]
    return Box.from_corners(*corners) if len(corners) == 4 else NOWHERE
