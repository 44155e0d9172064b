"""The SVG shapes of annotations. Viewers read only a shape's own numbers, so those are moved."""

from collections.abc import Iterator

import svgelements
from lxml import etree

from georges_plugin.model.affine import Affine, Point
from georges_plugin.model.box import Box
from georges_plugin.storage.markup import Element, MarkupError, local_name, parse_xml

SHAPES = {
    "path": svgelements.Path,
    "rect": svgelements.Rect,
    "circle": svgelements.Circle,
    "ellipse": svgelements.Ellipse,
    "line": svgelements.SimpleLine,
    "polygon": svgelements.Polygon,
    "polyline": svgelements.Polyline,
}
GEOMETRY = (
    "d",
    "points",
    "x",
    "y",
    "width",
    "height",
    "rx",
    "ry",
    "r",
    "cx",
    "cy",
    "x1",
    "y1",
    "x2",
    "y2",
)
TINY = 1e-6
FAULTS = MarkupError, ValueError, TypeError, LookupError, AttributeError, ArithmeticError


def is_drawing(text: str) -> bool:
    return "<" in text and "svg" in text.lower()


def find_middle(drawing: str) -> Point | None:
    """Return the middle of a drawing's shapes, or None if it cannot be read."""
    try:
        boxes = [Box.from_corners(*shape.bbox()) for _, shape in _read_shapes(parse_xml(drawing))]
        return Box.around(boxes).middle
    except FAULTS:
        return None


def move_drawing(drawing: str, matrix: Affine) -> str:
    """Return the drawing moved. One that cannot be read stays as it is."""
    if not find_middle(drawing):
        return drawing
    root, (a, b, c, d, e, f) = parse_xml(drawing), matrix
    for element, shape in list(_read_shapes(root)):
        _write_shape(element, shape * svgelements.Matrix(a, d, b, e, c, f))
    for element in root.iter("*"):
        # Mirador's editor would draw from this copy of the old numbers.
        for name in "transform", "viewBox", "data-paper-data":
            element.attrib.pop(name, "")
    return etree.tostring(root, encoding="unicode")


def _read_shapes(root: Element) -> Iterator[tuple[Element, svgelements.Shape]]:
    for element in root.iter("*"):
        if kind := SHAPES.get(local_name(element)):
            holders = [*reversed(list(element.iterancestors())), element]
            transform = " ".join(holder.get("transform", "") for holder in holders)
            numbers = {name: element.get(name) for name in GEOMETRY if name in element.attrib}
            yield element, kind(numbers) * svgelements.Matrix(transform)


def _write_shape(element: Element, shape: svgelements.Shape) -> None:
    """Give the element the shape's numbers. If no shape of its kind has them, it becomes a path."""
    name, matrix, box = local_name(element), shape.transform, Box.from_corners(*shape.bbox())
    is_level = max(abs(matrix.b), abs(matrix.c)) < TINY or max(abs(matrix.a), abs(matrix.d)) < TINY
    (x, y), numbers = box.middle, dict[str, float]()
    for key in GEOMETRY:
        element.attrib.pop(key, "")
    if name == "circle":
        numbers = {"cx": x, "cy": y, "r": (box.width + box.height) / 4}
    elif name == "ellipse" and is_level:
        numbers = {"cx": x, "cy": y, "rx": box.width / 2, "ry": box.height / 2}
    elif name == "rect" and is_level:
        numbers = box._asdict()
    elif name in ("polygon", "polyline"):
        element.set("points", " ".join(f"{p.x:.1f},{p.y:.1f}" for p in abs(shape).points))
    else:
        element.tag = str(element.tag).removesuffix(name) + "path"
        element.set("d", abs(svgelements.Path(shape)).d(relative=False))
    element.attrib.update({key: f"{round(value, 1):g}" for key, value in numbers.items()})
