"""ALTO, of any version, namespace and unit."""

from dataclasses import replace

from georges_plugin.model.box import NOWHERE, Box, bounding_box
from georges_plugin.model.ocr import Line, OcrPage, Word
from georges_plugin.sources.ocr.lines import (
    HYPHENS,
    finish_lines,
    make_line,
    parse_length,
    points,
    spread_tokens,
)
from georges_plugin.sources.ocr.order import sort_by_reading_order
from georges_plugin.storage.markup import Element


def read_alto(root: Element) -> list[OcrPage]:
    unit = (root.findtext("{*}Description/{*}MeasurementUnit") or "").strip().lower() or None
    references = root.iterfind("{*}ReadingOrder//{*}ElementRef")
    order = [key for reference in references for key in reference.get("REF", "").split()]
    return [
        OcrPage(
            _lines(sort_by_reading_order(page.iter("{*}TextLine"), order or _follow_chain(page))),
            parse_length(page.get("WIDTH")),
            parse_length(page.get("HEIGHT")),
            unit,
            "alto",
        )
        for page in root.iter("{*}Page")
    ]


def _follow_chain(page: Element) -> list[str | None]:
    """Return the blocks' ids in order. Before version 4.3, each block may name the next."""
    blocks = page.iter("{*}TextBlock", "{*}ComposedBlock", "{*}Illustration", "{*}GraphicalElement")
    following = {block.get("ID"): block.get("IDNEXT") for block in blocks}
    later, order = set(following.values()), []
    for key in [key for key in following if key not in later]:
        while key in following:
            order.append(key)
            key = following.pop(key)
    return order if later - {None} else []


def _lines(elements: list[Element]) -> tuple[Line, ...]:
    rows = [_words(element) for element in elements]
    # At word level a String may hold a space too ("1 000"), so the page as a whole decides.
    whole_lines = sum(len(row) == 1 and len(row[0].text.split()) > 1 for row in rows)
    line_level = whole_lines > sum(len(row) > 1 for row in rows)
    lines = []
    for element, row in zip(elements, rows, strict=True):
        box = _box(element)
        if line_level:
            row = [token for word in row for token in _tokens(word)]
        # Before ALTO 4.2, BASELINE is a lone y, which says nothing of the line's slope.
        baseline = points(element.get("BASELINE"))
        line = make_line(row, box, baseline if len(baseline) > 1 else ())
        lines.append(replace(line, hyphen=_hyphen(element, line)))
    return finish_lines(lines)


def _hyphen(element: Element, line: Line) -> str:
    mark = element.find("{*}HYP")
    if mark is None or line.text.endswith(HYPHENS):
        return ""
    # Some engines write the number of a character, or a soft hyphen, which would not show.
    text = mark.get("CONTENT", "")
    return text if text in HYPHENS and text.isprintable() else "-"


def _words(line: Element) -> list[Word]:
    words = []
    for string in line.iterchildren("{*}String"):
        text = string.get("CONTENT", "")
        if text.strip():
            fragment = string.get("SUBS_TYPE", "").startswith("HypPart")
            whole = string.get("SUBS_CONTENT", "").strip() if fragment else ""
            words.append(Word(text, _box(string), fragment=fragment, whole=whole))
    return words


def _tokens(word: Word) -> list[Word]:
    tokens = word.text.split()
    return spread_tokens(tokens, word.box) if len(tokens) > 1 else [word]


def _box(element: Element) -> Box:
    values = [parse_length(element.get(name)) for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT")]
    known = [value for value in values if value is not None]
    if len(known) == 4:
        return Box(*known)
    polygon = element.find("{*}Shape/{*}Polygon")
    return NOWHERE if polygon is None else bounding_box(points(polygon.get("POINTS")))
