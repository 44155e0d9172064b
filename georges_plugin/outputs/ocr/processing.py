"""Recording our step in an OCR file, as its format provides. It has no date, so reruns agree."""

from itertools import count

from lxml import etree

from georges_plugin.model.provenance import SOFTWARE
from georges_plugin.model.version import __version__
from georges_plugin.sources.ocr.hocr import serialise_hocr
from georges_plugin.storage.markup import Element, decode, local_name, parse_html, parse_xml

MOVED = "coordinates moved to the cleaned page"
CONVERTED = "converted to ALTO"
READ = "page cleaned for recognition"
FIRST_PAGE_WITH_ITEMS = "2018"  # the year in the namespace of PAGE


def add_step(data: bytes, ocr_format: str, what: str) -> bytes:
    """Return an ALTO, PAGE or hOCR file with one more step."""
    root = parse_file(data, ocr_format)
    record_step(root, ocr_format, what)
    return serialise_file(root, ocr_format)


def parse_file(data: bytes, ocr_format: str) -> Element:
    return (parse_html if ocr_format == "hocr" else parse_xml)(decode(data))


def serialise_file(root: Element, ocr_format: str) -> bytes:
    if ocr_format == "hocr":
        return serialise_hocr(root)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True)


def record_step(root: Element, ocr_format: str, what: str) -> None:
    {"alto": _record_in_alto, "page": _record_in_page, "hocr": _record_in_hocr}[ocr_format](
        root, what
    )


def _record_in_alto(root: Element, what: str) -> None:
    """Add a `Processing` to ALTO 4, and a `postProcessingStep` to earlier versions."""
    description, taken = _find_or_insert(root, "Description"), set(root.xpath("//@ID"))
    key = next(key for number in count(1) if (key := f"georges_{number}") not in taken)
    if "ns-v4" in str(root.tag):
        step = _add(description, "Processing", ID=key)
    else:
        if not (earlier := description.findall("{*}OCRProcessing")):
            earlier.append(_add(description, "OCRProcessing", ID=key))
            _add(earlier[0], "ocrProcessingStep")
        step = _add(earlier[-1], "postProcessingStep")
    _add(step, "processingStepDescription").text = what
    software = _add(step, "processingSoftware")
    _add(software, "softwareName").text = SOFTWARE
    _add(software, "softwareVersion").text = __version__


def _record_in_page(root: Element, what: str) -> None:
    """Add a `MetadataItem`, or a comment in the versions that have none."""
    metadata, by = _find_or_insert(root, "Metadata"), f"{SOFTWARE} {__version__}"
    if str(root.tag).partition("pagecontent/")[2] >= FIRST_PAGE_WITH_ITEMS:
        _add(metadata, "MetadataItem", type="processingStep", name=what, value=by)
        return
    if (comments := metadata.find("{*}Comments")) is None:
        comments = _add(metadata, "Comments")
        if (last := metadata.find("{*}LastChange")) is not None:
            last.addnext(comments)
    comments.text = "\n".join(filter(None, [comments.text, f"{by}: {what}"]))


def _record_in_hocr(root: Element, what: str) -> None:
    """Add to `ocr-system`, of which a file has exactly one."""
    if (system := root.find(".//meta[@name='ocr-system']")) is None:
        system = _add(_find_or_insert(root, "head"), "meta", name="ocr-system")
    systems = system.get("content"), f"{SOFTWARE} {__version__} ({what})"
    system.set("content", "; ".join(filter(None, systems)))


def _find_or_insert(root: Element, name: str) -> Element:
    """Return the root's child of this name, which is put first if it is new."""
    if (child := root.find(f"{{*}}{name}")) is None:
        root.insert(0, child := _add(root, name))
    return child


def _add(parent: Element, tag: str, **attributes: str) -> Element:
    """Append an element in its parent's namespace."""
    return etree.SubElement(
        parent, str(parent.tag).removesuffix(local_name(parent)) + tag, attributes
    )
