"""PAGE XML, at word or line level."""

from georges_plugin.model.box import outline_box
from georges_plugin.model.ocr import Line, OcrPage, Point, Word
from georges_plugin.sources.ocr.lines import finish_lines, length, make_line, points, spread_tokens
from georges_plugin.storage.markup import Element


def read_page_xml(root: Element) -> list[OcrPage]:
    return [
        OcrPage(
            finish_lines([_line(line) for line in page.iter("{*}TextLine")]),
            length(page.get("imageWidth")),
            length(page.get("imageHeight")),
            "pixel",
            "page",
        )
        for page in root.iter("{*}Page")
    ]


def _line(line: Element) -> Line:
    box = outline_box(_points(line, "Coords"))
    words = [
        Word(_text(word), outline_box(_points(word, "Coords")))
        for word in line.iterchildren("{*}Word")
    ]
    if not any(word.text.strip() for word in words):
        words = spread_tokens(_text(line).split(), box)
    baseline = _points(line, "Baseline")
    return make_line(words, box, baseline if len(baseline) > 1 else ())


def _text(element: Element) -> str:
    """The element's own preferred reading: the one with the lowest index."""
    readings = element.findall("{*}TextEquiv")
    if not readings:
        return ""
    best = min(readings, key=lambda reading: length(reading.get("index")) or 0)
    return best.findtext("{*}Unicode") or best.findtext("{*}PlainText") or ""


def _points(element: Element, name: str) -> tuple[Point, ...]:
    child = element.find("{*}" + name)
    if child is None:
        return ()
    # The 2010 schema has a Point element for each corner.
    corners = " ".join(f"{p.get('x')},{p.get('y')}" for p in child.iterchildren("{*}Point"))
    return points(child.get("points", corners))
