"""Writing OCR as ALTO."""

from itertools import pairwise

from lxml import etree
from lxml.builder import ElementMaker

from georges_plugin.model.box import Box
from georges_plugin.model.ocr import Line, OcrPage, are_apart
from georges_plugin.outputs.ocr.processing import CONVERTED, add_step, parse_file, serialise_file
from georges_plugin.storage.markup import Element

ALTO_NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
ALTO = ElementMaker(namespace=ALTO_NAMESPACE, nsmap={None: ALTO_NAMESPACE})


def to_alto(page: OcrPage, *, line_level: bool = False) -> bytes:
    """Return ALTO 4. A line whose word boxes are only estimates is written as one String."""
    lines = [_alto_line(line, line_level) for line in page.lines]
    size = {"WIDTH": f"{page.width or 0:.0f}", "HEIGHT": f"{page.height or 0:.0f}"}
    space = ALTO.PrintSpace(ALTO.TextBlock(*lines, ID="block"))
    return _serialised(
        ALTO.alto(
            ALTO.Description(ALTO.MeasurementUnit(page.unit or "pixel")),
            ALTO.Layout(ALTO.Page(space, size, ID="page", PHYSICAL_IMG_NR="1")),
        )
    )


def convert_to_alto(page: OcrPage) -> bytes:
    """Return ALTO 4 that says that it was converted, and by what."""
    return add_step(to_alto(page), "alto", CONVERTED)


def set_image_name(alto: bytes, name: str) -> bytes:
    """Return the ALTO with this as the name of its image, if it names one."""
    root = parse_file(alto, "alto")
    for element in root.iterfind("{*}Description/{*}sourceImageInformation/{*}fileName"):
        element.text = as_text(name)
    return serialise_file(root, "alto")


def as_text(name: str) -> str:
    """Return a file's name without the characters that XML cannot hold."""
    return "".join(letter if letter.isprintable() else "\ufffd" for letter in name)


def _alto_line(line: Line, line_level: bool) -> Element:
    attributes = _position(line.box)
    if line.baseline:
        attributes["BASELINE"] = " ".join(f"{x:.0f},{y:.0f}" for x, y in line.baseline)
    strings = [(word.text, word.box) for word in line.words]
    if line_level or all(word.estimated for word in line.words):
        strings = [(" ".join(text for text, _ in strings), line.box)]
    parts = [ALTO.String(_position(box), CONTENT=text) for text, box in strings]
    # Viewers join the words of a line without a space, unless one is marked.
    spaced = parts[:1]
    for part, pair in zip(parts[1:], pairwise(line.words), strict=False):
        spaced += [ALTO.SP(), part] if are_apart(*pair) else [part]
    hyphen = [ALTO.HYP(CONTENT=line.hyphen)] if line.hyphen else []
    return ALTO.TextLine(attributes, *spaced, *hyphen)


def _position(box: Box) -> dict[str, str]:
    return dict(zip(("HPOS", "VPOS", "WIDTH", "HEIGHT"), (f"{v:.0f}" for v in box), strict=True))


def _serialised(root: Element) -> bytes:
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
