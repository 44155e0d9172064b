"""hOCR, at word or line level."""

import re
from collections.abc import Iterator
from itertools import groupby

from lxml import etree

from georges_plugin.model.box import NOWHERE, Box
from georges_plugin.model.ocr import Line, OcrPage, Word
from georges_plugin.sources.ocr.lines import finish_lines, make_line, parse_numbers, spread_tokens
from georges_plugin.storage.markup import Element

WORD_CLASSES = {"ocrx_word", "ocr_word"}
LINE_CLASSES = {"ocr_line", "ocrx_line", "ocr_header", "ocr_footer", "ocr_caption", "ocr_textfloat"}
XML_NAME = re.compile(r"(?:([a-z_][\w.-]*):)?[a-z_][\w.-]*", re.ASCII | re.IGNORECASE)
BBOX = re.compile(r"\bbbox((?:\s+-?[\d.]+){4})")


def read_hocr(root: Element) -> list[OcrPage]:
    etree.strip_elements(root, "del", with_tail=False)
    pages = []
    for page in hocr_pages(root):
        box = _box(page)
        width, height = (None, None) if box.is_empty else (box.right, box.bottom)
        lines = list(_boxed_words(page)) or list(_boxed_lines(page))
        pages.append(OcrPage(finish_lines(lines), width, height, "pixel", "hocr"))
    return pages


def hocr_pages(root: Element) -> list[Element]:
    return list(_with_class(root, {"ocr_page"}))


def walk_hocr_lines(parent: Element) -> Iterator[tuple[Element, list[Element]]]:
    """Yield each line with its words."""
    for line, words in groupby(_innermost(parent, WORD_CLASSES), key=_line_of):
        yield line, list(words)


def serialise_hocr(root: Element) -> bytes:
    """Return the hOCR in UTF-8, such that parsers of XML and of HTML read the same."""
    for meta in list(root.iter("meta")):
        if "charset" in meta.attrib or meta.get("http-equiv", "").lower() == "content-type":
            meta.attrib.clear()
            meta.set("charset", "utf-8")
    for element in root.iter("title", "div", "p", "span", "script", "em", "strong"):
        element.text = element.text or ""  # HTML has no <span/>
    # The HTML parser takes any name, where XML needs a namespace for every prefix.
    prefixes = {"xml", "xmlns", *(name.removeprefix("xmlns:") for name in root.attrib)}
    for element in root.iter("*"):
        if not _is_xml_name(str(element.tag), prefixes):
            element.tag = "span"
        if bad := [name for name in element.attrib if not _is_xml_name(name, prefixes)]:
            etree.strip_attributes(element, *(name for name in bad if not name.startswith("{")))
    # Under an XHTML DOCTYPE, libxml2 would add xmlns and xml:lang, though they are there already.
    root.getroottree().docinfo.clear()
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True)


def _is_xml_name(name: str, prefixes: set[str]) -> bool:
    found = XML_NAME.fullmatch(name)
    return bool(found and (not found[1] or found[1] in prefixes))


def _boxed_words(page: Element) -> Iterator[Line]:
    for line, elements in walk_hocr_lines(page):
        words = [Word(_word_text(element), _box(element)) for element in elements]
        yield make_line(words, _box(line))


def _boxed_lines(page: Element) -> Iterator[Line]:
    for line in _innermost(page, LINE_CLASSES):
        box = _box(line)
        yield make_line(spread_tokens("".join(line.itertext()).split(), box), box)


def _word_text(word: Element) -> str:
    # Tesseract indents the letters of a word when it writes their boxes.
    letters = list(_with_class(word, {"ocrx_cinfo"})) if len(word) else []
    if boxed := [letter.text or "" for letter in letters if "x_bboxes" in letter.get("title", "")]:
        return "".join(boxed)
    return "".join(word.itertext())


def _line_of(word: Element) -> Element:
    lines = (element for element in word.iterancestors() if has_class(element, LINE_CLASSES))
    return next(lines, next(word.iterancestors()))


def has_class(element: Element, classes: set[str]) -> bool:
    return not classes.isdisjoint(element.get("class", "").split())


def _with_class(parent: Element, classes: set[str]) -> Iterator[Element]:
    return (element for element in parent.iterdescendants("*") if has_class(element, classes))


def _innermost(parent: Element, classes: set[str]) -> Iterator[Element]:
    for element in _with_class(parent, classes):
        if not len(element) or next(_with_class(element, classes), None) is None:
            yield element


def _box(element: Element) -> Box:
    match = BBOX.search(element.get("title", ""))
    corners = parse_numbers(match[1]) if match else []
    return Box.from_corners(*corners) if corners else NOWHERE
