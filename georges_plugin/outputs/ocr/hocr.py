"""hOCR, whose places stand among the properties of each element's title."""

import re
from collections.abc import Sequence

from georges_plugin.model.affine import Point
from georges_plugin.model.box import Box
from georges_plugin.outputs.ocr.move import Move, written
from georges_plugin.sources.ocr.hocr import BBOX, LINE_CLASSES, WORD_CLASSES, has_class, hocr_pages
from georges_plugin.sources.ocr.lines import parse_numbers, points
from georges_plugin.storage.markup import Element

PROPERTY = re.compile(
    r"\b(poly|baseline|x_bboxes|x_size|x_ascenders|x_descenders)((?:\s+-?[\d.]+)+)"
)
STALE = re.compile(r"[;,]?\s*\bcuts\s[^;]*")
SLOPE = re.compile(r";\s*baseline(?:\s+-?[\d.]+){2}\s*(?=;|$)")  # it cannot be turned
ANGLE = re.compile(r";\s*textangle\s+(-?\d+(?:\.\d+)?)")
IMAGE = re.compile(r"""\bimage\s+(?:"[^"]*"|'[^']*'|[^;]*)""")


def move_hocr(root: Element, move: Move) -> None:
    for page in hocr_pages(root):
        move.prune(page, _list_parts, _outline)
        for child in page.iterchildren("*"):
            _move(child, move)
        title = IMAGE.sub(lambda _: f'image "{move.image}"', page.get("title", ""))
        box = "bbox 0 0 {} {}".format(*move.frame.size)
        whole = BBOX.sub(box, title) if BBOX.search(title) else f"{box}; {title}".rstrip("; ")
        page.set("title", whole)


def _list_parts(element: Element) -> list[Element]:
    """Return an element's parts. A word goes whole, and so does a line without words."""
    parts = list(element.iterchildren("*"))
    has_words = any(
        has_class(inner, WORD_CLASSES | LINE_CLASSES) for inner in element.iterdescendants("*")
    )
    return parts if has_words or not has_class(element, WORD_CLASSES | LINE_CLASSES) else []


def _box(element: Element) -> Box | None:
    corners = parse_numbers(found[1]) if (found := BBOX.search(element.get("title", ""))) else []
    return Box.from_corners(*corners) if corners else None


def _outline(element: Element) -> Sequence[Point]:
    stated, box = dict(PROPERTY.findall(element.get("title", ""))), _box(element)
    polygon = points(stated.get("poly"))
    return polygon if len(polygon) > 2 else box.corners if box and not box.is_empty else ()


def _move(element: Element, move: Move) -> Box | None:
    """Move an element and return its box. A turned line is boxed by its words."""
    old, outline = _box(element), _outline(element)
    held = [box for child in element.iterchildren("*") if (box := _move(child, move))]
    new = (
        Box.around(held)
        if held and _list_parts(element)
        else move.box(outline)
        if outline
        else None
    )

    def moved(found: re.Match[str]) -> str:
        name, values = found[1], parse_numbers(found[2])
        if name == "x_bboxes":
            boxes = (Box.from_corners(*values[n : n + 4]) for n in range(0, len(values) - 3, 4))
            return " ".join([name, *(_corners(move.box(box.corners)) for box in boxes)])
        if name == "poly" or (name == "baseline" and len(values) > 3):  # kraken lists its points
            return f"{name} {written(move.points(points(found[2])), ' ')}"
        if name == "baseline":
            return (
                _move_baseline(values, old, new, move)
                if old and new and len(values) == 2
                else found[0]
            )
        return " ".join([name, *(f"{value * move.matrix.scale:g}" for value in values)])

    if title := element.get("title"):
        if move.turn:
            title = ANGLE.sub(
                lambda found: _turn_angle(float(found[1]), move), SLOPE.sub("", title)
            )
        title = PROPERTY.sub(moved, STALE.sub("", title))
        element.set("title", BBOX.sub(f"bbox {_corners(new)}", title) if new else title)
    return new


def _move_baseline(line: Sequence[float], old: Box, new: Box, move: Move) -> str:
    """Return the baseline as a slope, and a height from the line's bottom left corner."""
    slope, offset = line
    ends = ((old.x + x, old.bottom + offset + slope * x) for x in (0, max(old.width, 1)))
    (x, y), (end_x, end_y) = map(move.matrix.point, ends)
    slope = (end_y - y) / ((end_x - x) or 1)
    return f"baseline {slope:.3f} {y + slope * (new.x - x) - new.bottom:.0f}"


def _turn_angle(angle: float, move: Move) -> str:
    turned = (angle - move.turn) % 360
    return f"; textangle {turned:g}" if turned else ""


def _corners(box: Box) -> str:
    return f"{box.x:.0f} {box.y:.0f} {box.right:.0f} {box.bottom:.0f}"
