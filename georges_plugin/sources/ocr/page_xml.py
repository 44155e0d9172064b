"""PAGE XML, at word or line level."""

import re
from collections.abc import Iterator

from georges_plugin.model.box import bounding_box
from georges_plugin.model.ocr import Line, OcrPage, Point, Word
from georges_plugin.sources.ocr.lines import (
    finish_lines,
    make_line,
    parse_length,
    points,
    spread_tokens,
)
from georges_plugin.sources.ocr.order import sort_by_reading_order
from georges_plugin.storage.markup import Element, local_name

HOLDERS = "TextRegion", "TableCell"  # of lines
CUSTOM_PLACE = re.compile(r"readingOrder\s*\{\s*index:\s*(\d+)")


def read_page_xml(root: Element) -> list[OcrPage]:
    return [
        OcrPage(
            finish_lines([line for part in _list_in_order(page) for line in _read_lines(part)]),
            parse_length(page.get("imageWidth")),
            parse_length(page.get("imageHeight")),
            "pixel",
            "page",
        )
        for page in root.iter("{*}Page")
    ]


def _list_in_order(page: Element) -> list[Element]:
    """Return a page's lines, and the regions that have text but no lines, in reading order."""
    parts = []
    for region in page.iter(*(f"{{*}}{name}" for name in HOLDERS)):
        lines = sorted(region.iterchildren("{*}TextLine"), key=_read_position)
        has_lines = any(text.text for text in region.iterfind(".//{*}TextLine//{*}TextEquiv/*"))
        parts += lines if has_lines or region.find("{*}TextRegion") is not None else [region]
    strays = (
        line
        for line in page.iter("{*}TextLine")
        if local_name(next(line.iterancestors())) not in HOLDERS
    )
    order = page.find("{*}ReadingOrder")
    return sort_by_reading_order([*parts, *strays], [] if order is None else _regions(order))


def _regions(group: Element) -> Iterator[str | None]:
    for member in sorted(group, key=_read_position):
        yield member.get("regionRef")
        yield from _regions(member)


def _read_position(element: Element) -> float:
    """Return an element's position. Transkribus gives a line's in its attribute `custom`."""
    custom = CUSTOM_PLACE.search(element.get("custom", ""))
    return parse_length(element.get("index") or (custom and custom[1])) or 0


def _read_lines(part: Element) -> list[Line]:
    """Return a part's lines. Those of a region's own text share its height."""
    if local_name(part) == "TextLine":
        return [_line(part)]
    box, rows = bounding_box(points_of(part, "Coords")), read_text(part).strip().splitlines()
    step = box.height / max(len(rows), 1)
    boxes = [box._replace(y=box.y + n * step, height=step) for n in range(len(rows))]
    return [make_line(spread_tokens(row.split(), b), b) for row, b in zip(rows, boxes, strict=True)]


def _line(line: Element) -> Line:
    box = bounding_box(points_of(line, "Coords"))
    words = [
        Word(read_text(word), bounding_box(points_of(word, "Coords")))
        for word in line.iterchildren("{*}Word")
    ]
    if not any(word.text.strip() for word in words):
        words = spread_tokens(read_text(line).split(), box)
    baseline = points_of(line, "Baseline")
    return make_line(words, box, baseline if len(baseline) > 1 else ())


def read_text(element: Element) -> str:
    """Return the element's own preferred reading, which is the one with the lowest index."""
    readings = element.findall("{*}TextEquiv")
    if not readings:
        return ""
    best = min(readings, key=lambda reading: parse_length(reading.get("index")) or 0)
    return best.findtext("{*}Unicode") or best.findtext("{*}PlainText") or ""


def points_of(element: Element, name: str) -> tuple[Point, ...]:
    child = element.find("{*}" + name)
    if child is None:
        return ()
    # The 2010 schema has a Point element for each corner.
    corners = " ".join(f"{p.get('x')},{p.get('y')}" for p in child.iterchildren("{*}Point"))
    return points(child.get("points", corners))
