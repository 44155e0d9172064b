"""PAGE XML."""

from collections.abc import Sequence

from georges_plugin.model.affine import Point
from georges_plugin.outputs.ocr.move import Move, remove, written
from georges_plugin.sources.ocr.lines import parse_length, points
from georges_plugin.sources.ocr.page_xml import points_of, read_text
from georges_plugin.storage.markup import Element, local_name

JOINTS = {"Word": " ", "TextLine": "\n"}  # between the texts of an element's parts


def move_page_xml(root: Element, move: Move) -> None:
    known = {element.get("id") for element in root.iter("{*}*")}
    for page in root.iter("{*}Page"):
        move.prune(page, _parts, _outline, _retell)
        for element in list(page.iter("{*}*")):
            _move(element, move)
        width, height = map(str, move.frame.size)
        page.attrib.update({"imageWidth": width, "imageHeight": height})
        page.set("imageFilename", move.image)
    gone = known - {element.get("id") for element in root.iter("{*}*")}
    for relation in root.findall(".//{*}Relation"):
        if any(end.get("regionRef") in gone for end in relation):
            remove(relation)
    for member in reversed(list(root.iter("{*}*"))):
        is_group = (
            local_name(member)
            .removesuffix("Indexed")
            .endswith(("Group", "ReadingOrder", "Relations", "Layer", "Layers"))
        )
        if (is_group or member.get("regionRef", "") in gone) and not len(member):
            remove(member)
        elif member.get("regionRef", "") in gone:
            del member.attrib["regionRef"]


def _parts(element: Element) -> list[Element]:
    names = "Region", "TextLine", "Word", "TableCell"
    return [child for child in element.iterchildren("{*}*") if local_name(child).endswith(names)]


def _outline(element: Element) -> Sequence[Point]:
    return points_of(element, "Coords") or points_of(element, "Baseline")


def _retell(element: Element) -> None:
    """Rewrite an element's own text, without the words that have gone."""
    parts = [part for part in _parts(element) if local_name(part) in JOINTS]
    if parts and any(map(read_text, parts)):
        for text in element.findall("{*}TextEquiv/{*}Unicode") + element.findall(
            "{*}TextEquiv/{*}PlainText"
        ):
            text.text = JOINTS[local_name(parts[0])].join(map(read_text, parts))


def _move(element: Element, move: Move) -> None:
    if local_name(element) == "AlternativeImage":
        return remove(element)
    if outline := points(element.get("points")):
        element.set("points", written(move.points(outline)))
    x, y, angle = (parse_length(element.get(name)) for name in ("x", "y", "orientation"))
    if x is not None and y is not None:
        element.attrib.update(dict(zip("xy", map(str, move.points([(x, y)])[0]), strict=True)))
    if angle is not None:  # the clockwise turn that would level it
        element.set("orientation", f"{180 - (180 - angle - move.frame.angle + move.turn) % 360:g}")
    return None
