"""From bytes to an element tree: encodings, safe XML, and the repair of broken HTML."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from lxml import etree

from georges_plugin.errors import InputError
from georges_plugin.storage.limits import MAX_NESTING, read_limited

Element = etree._Element

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
DECLARED_ENCODING = re.compile(rb"(?:encoding|charset)\s*=\s*[\"']?([\w.-]+)", re.IGNORECASE)
# Unicode would have been recognised by its bytes; files that claim Latin-1 are Windows-1252.
UNTRUSTED_ENCODING = re.compile(rb"utf.*|ucs.*|unicode.*|iso-?8859-1|latin-?1", re.IGNORECASE)
NOT_ASCII = re.compile(r"[^\x00-\x7f]")
XML_DECLARATION = re.compile(r"^<\?xml[^>]*\?>")
ENTITY_DECLARATION = re.compile(r"<!ENTITY\s")

SELF_CLOSED = re.compile(r"<(span|div|p|title|script|style|a)\b([^<>]*)/>", re.IGNORECASE)
COMMENT_IN_WORD = re.compile(r"<!--(?=(?:(?!-->)[^<])*</(?:span|em|strong|ins|del|b|i)>)")
STRAY_BRACKET = re.compile(r"<(?!!--)(?=[^<>]*<)")
# The characters that XML cannot hold, written out or by their numbers.
NOT_XML = re.compile(
    "[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
    r"|&#0*(?:[0-8]|1[124-9]|2\d|3[01]|6553[45]);|(?i:&#x0*(?:[0-8bcef]|1[0-9a-f]|fff[ef]);)"
)
TOO_DEEP = f"elements are nested over the limit of {MAX_NESTING} deep"


class MarkupError(ValueError):
    """It gives the cause of a fault in an OCR file. The caller knows the file's name."""


def decode(data: bytes) -> str:
    """Return the text of a file, without its XML declaration.

    Declarations are often wrong, while other encodings are almost never valid UTF-8 by chance.
    The order is therefore: byte-order mark, UTF-16, UTF-8, the declared encoding, Windows-1252.
    """
    for encoding in _encodings(data):
        with suppress(UnicodeError, LookupError):
            text = _decode_mostly_utf8(data) if encoding == "utf-8" else data.decode(encoding)
            break
    else:
        text = data.decode("latin-1")
    text = XML_DECLARATION.sub("", text.lstrip("\ufeff \t\r\n"))
    # libxml2 expands entities inside attributes whatever the parser's options say.
    if ENTITY_DECLARATION.search(text):
        raise MarkupError("declares XML entities, which are never expanded; remove its DOCTYPE")
    return text.rstrip("\x00\x1a \t\r\n")


def _decode_mostly_utf8(data: bytes) -> str:
    """Return the text as UTF-8, so that one stray byte does not spoil every accent."""
    text = data.decode("utf-8", "replace")
    strays = text.count("\ufffd")
    if strays and len(NOT_ASCII.findall(text)) < 2 * strays:
        return data.decode("utf-8")
    return text


def _encodings(data: bytes) -> list[str]:
    marked = [encoding for mark, encoding in BYTE_ORDER_MARKS if data.startswith(mark)]
    if not marked and b"\x00" in data[:2]:
        marked = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    match = DECLARED_ENCODING.search(data[:1024])
    declared = [match[1].decode()] if match and not UNTRUSTED_ENCODING.fullmatch(match[1]) else []
    return [*marked, "utf-8", *declared, "cp1252"]


def parse_xml(text: str) -> Element:
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        return etree.fromstring(text.encode("utf-8", "replace"), parser)
    except etree.XMLSyntaxError as error:
        if "Excessive depth" in error.msg:
            raise MarkupError(TOO_DEEP) from None
        raise MarkupError(f"not well-formed XML: {error.msg}") from None


def read_xml(path: Path) -> Element:
    try:
        return parse_xml(decode(read_limited(path)))
    except MarkupError as error:
        raise InputError(path, str(error)) from None


def parse_html(text: str) -> Element:
    """Parse hOCR, whose writers often leave `<` unescaped in the recognised text."""
    lower = text.lower()
    if "</body" not in lower and "</html" not in lower and _leaves_elements_open(lower):
        raise MarkupError("the file is cut short: it ends in the middle of a page")
    text = COMMENT_IN_WORD.sub("&lt;!--", NOT_XML.sub(" ", text))
    text = STRAY_BRACKET.sub("&lt;", text)
    text = SELF_CLOSED.sub(r"<\1\2></\1>", text)
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True)
    root = etree.fromstring(text.encode("utf-8", "replace"), parser)
    # The parser recovers from these by dropping the rest of the page.
    for error in parser.error_log.filter_from_fatals():
        raise MarkupError(TOO_DEEP if "depth" in error.message else error.message.strip())
    if root is None:
        raise MarkupError("not readable as HTML")
    return root


def _leaves_elements_open(html: str) -> bool:
    html = SELF_CLOSED.sub("", html)
    return html.count("<div") > html.count("</div>")


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]
