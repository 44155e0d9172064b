"""ALTO. It comes out in pixels, whatever its unit was."""

from collections.abc import Sequence

from lxml import etree

from georges_plugin.model.affine import Point
from georges_plugin.model.box import Box
from georges_plugin.outputs.ocr.move import Move, remove, written
from georges_plugin.sources.ocr.lines import parse_length, points
from georges_plugin.storage.markup import Element, local_name

POSITION = "HPOS", "VPOS", "WIDTH", "HEIGHT"
LENGTHS = "HLENGTH", "VLENGTH", "RADIUS", "LEFT", "RIGHT", "LINESPACE", "FIRSTLINE"
BESIDE_WORDS = "SP", "HYP"
NO_PARTS = *BESIDE_WORDS, "Shape", "Glyph", "ALTERNATIVE"


def move_alto(root: Element, move: Move) -> None:
    known = {element.get("ID") for element in root.iter("{*}*")}
    for page in root.iter("{*}Page"):
        move.prune(page, _parts, _outline, _tidy_line)
        for child in page.iterchildren("{*}*"):
            _move(child, move)
        page.attrib.update(dict(zip(POSITION[2:], map(str, move.frame.size), strict=True)))
    for element in root.iter("{*}ParagraphStyle", "{*}Ellipse", "{*}Circle"):
        for name in LENGTHS:
            if (value := parse_length(element.get(name))) is not None:
                element.set(name, f"{value * move.matrix.scale:.0f}")
    _describe(root, move)
    _drop_references(root, known - {element.get("ID") for element in root.iter("{*}*")})


def _parts(element: Element) -> list[Element]:
    return [child for child in element.iterchildren("{*}*") if local_name(child) not in NO_PARTS]


def _box(element: Element) -> Box | None:
    values = [parse_length(element.get(name)) for name in POSITION]
    x, y, width, height = values
    return None if x is None or y is None else Box(x, y, width or 0, height or 0)


def _outline(element: Element) -> Sequence[Point]:
    if local_name(element) == "PrintSpace":
        return ()
    polygon, box = element.find("{*}Shape/{*}Polygon"), _box(element)
    outline = () if polygon is None else points(polygon.get("POINTS"))
    return outline if len(outline) > 2 else box.corners if box and not box.is_empty else ()


def _tidy_line(line: Element) -> None:
    """Leave spaces only between two words, and a hyphen only after the line's own last word."""
    strays = []
    for mark in line.iterchildren("{*}SP", "{*}HYP"):
        before = next(mark.itersiblings("{*}*", preceding=True), None)
        is_last = next(mark.itersiblings("{*}String"), None) is None
        if (
            before is None
            or local_name(before) != "String"
            or (is_last and local_name(mark) == "SP")
        ):
            strays.append(mark)
    for mark in strays:
        remove(mark)


def _move(element: Element, move: Move, parent: tuple[Box | None, Box] | None = None) -> Box | None:
    """Move an element and return its box. A turned line is boxed by its words or polygon."""
    old, outline = _box(element), _outline(element)
    new = move.box(outline or old.corners) if old else None
    if parent and old and old == parent[0]:
        new = parent[1]
    if local_name(element) == "Polygon" and (polygon := points(text := element.get("POINTS", ""))):
        element.set("POINTS", written(move.points(polygon), "," if "," in text else " "))
    _move_baseline(element, old, move)
    if move.turn and (rotation := parse_length(element.get("ROTATION"))) is not None:
        element.set("ROTATION", f"{(rotation - move.turn) % 360:g}")
    children = list(element.iterchildren("{*}*"))
    boxes = [_move(child, move, new and (old, new)) for child in children]
    if not (old and new):
        return None
    held = [
        b
        for child, b in zip(children, boxes, strict=True)
        if b and not b.is_empty and local_name(child) != "SP"
    ]
    if (
        held
        and local_name(element) in ("TextLine", "TextBlock")
        and element.find("{*}Shape") is None
    ):
        new = Box.around(held)
    for name, value in zip(POSITION, new, strict=True):
        if name in element.attrib:
            element.set(
                name, f"{value * bool(name in POSITION[:2] or old[POSITION.index(name)]):.0f}"
            )
    return new


def _move_baseline(line: Element, box: Box | None, move: Move) -> None:
    """Move a line's baseline, which before ALTO 4.2 is a lone y."""
    text = line.get("BASELINE", "")
    if len(baseline := points(text)) > 1:
        line.set("BASELINE", written(move.points(baseline), "," if "," in text else " "))
    elif move.turn:
        line.attrib.pop("BASELINE", "")
    elif box and (y := parse_length(text)) is not None:
        line.set("BASELINE", str(move.points([(box.middle[0], y)])[0][1]))


def _describe(root: Element, move: Move) -> None:
    space = str(root.tag).removesuffix(local_name(root))
    if (description := root.find("{*}Description")) is None:
        root.insert(0, description := etree.Element(f"{space}Description"))
    if (unit := description.find("{*}MeasurementUnit")) is None:
        description.insert(0, unit := etree.Element(f"{space}MeasurementUnit"))
    unit.text = "pixel"
    for name in description.iterfind("{*}sourceImageInformation/{*}fileName"):
        name.text = move.image


def _drop_references(root: Element, gone: set[str | None]) -> None:
    for element in root.iter("{*}*"):
        if element.get("IDNEXT", "") in gone:
            del element.attrib["IDNEXT"]
    for member in reversed(root.findall("{*}ReadingOrder//{*}*") + root.findall("{*}ReadingOrder")):
        left = [key for key in member.get("REF", "").split() if key not in gone]
        if left:
            member.set("REF", " ".join(left))
        elif not len(member):
            remove(member)
        else:
            member.attrib.pop("REF", "")
