"""Reading an OCR file of any format; the content decides which, never the name."""

import html
import re
import zlib
from functools import lru_cache
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.ocr import OcrPage
from georges_plugin.sources.ocr.abbyy import read_abbyy
from georges_plugin.sources.ocr.alto import read_alto
from georges_plugin.sources.ocr.djvu import read_djvu
from georges_plugin.sources.ocr.hocr import read_hocr
from georges_plugin.sources.ocr.page_xml import read_page_xml
from georges_plugin.storage.limits import read_limited
from georges_plugin.storage.markup import MarkupError, decode, parse_html, parse_xml

COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
ROOT = re.compile(r"<(?:[\w.-]+:)?(\w[\w.-]*)")
FORMAT_OF_ROOT = {"alto": "alto", "pcgts": "page", "html": "hocr", "djvuxml": "djvu"}
HOCR_PAGE = re.compile(r"class\s*=\s*[\"']?[^<>\"']{0,200}\bocr_page\b")
ABBYY_SIGN = re.compile(r"FineReader|<page\s[^>]*resolution=")
NAMED_IMAGE = re.compile(
    r"<(?:\w+:)?fileName>([^<]*)|imageFilename\s*=\s*[\"']([^\"']*)|[\"';]\s*image\s+[\"']?([^\"';]*)"
)
UNKNOWN = "not ALTO, hOCR, PAGE or ABBYY XML, nor DjVu XML"
SNIFFED_BYTES = 16384


def read_ocr(path: Path | str) -> tuple[OcrPage, ...]:
    """Return every page of an ALTO, hOCR, PAGE, ABBYY or DjVu file, in its own coordinates."""
    path = Path(path)
    if "\0" in str(path):
        raise InputError(repr(str(path)), "is not a path")
    try:
        status = path.stat()
        return _read(path, path.resolve(), status.st_mtime_ns, status.st_size)
    except OSError as error:
        raise InputError(path, f"cannot read: {error.strerror}") from error
    except MarkupError as error:
        raise InputError(path, str(error)) from None


def read_ocr_page(path: Path, position: int | None) -> OcrPage:
    """Return the page at `position`, or the only page of the file."""
    pages = read_ocr(path)
    if position is None and len(pages) > 1:
        raise InputError(path, f"holds {len(pages)} pages, but is named after a single scan")
    return pages[position or 0]


@lru_cache(maxsize=1)
def _read(path: Path, *identity: object) -> tuple[OcrPage, ...]:
    """Return a file's pages. It is cached, since a whole volume may come from one file."""
    return parse_ocr(read_limited(path))


def parse_ocr(data: bytes) -> tuple[OcrPage, ...]:
    text = decode(data)
    match format_of(text):
        case "alto":
            pages = read_alto(parse_xml(text))
        case "page":
            pages = read_page_xml(parse_xml(text))
        case "hocr":
            pages = read_hocr(parse_html(text))
        case "abbyy":
            pages = read_abbyy(parse_xml(text))
        case "djvu":
            pages = read_djvu(parse_xml(text))
        case _:
            raise MarkupError(UNKNOWN if text else "the file is empty")
    if not pages:
        raise MarkupError("holds no page")
    return tuple(pages)


def read_start(path: Path) -> str:
    """Return a file's first text, which tells OCR from other XML, or "" if it is unreadable."""
    try:
        if not path.is_file():  # opening a pipe would wait for ever
            return ""
        with path.open("rb") as file:
            data = file.read(SNIFFED_BYTES)
        if data.startswith(b"\x1f\x8b"):
            data = zlib.decompressobj(zlib.MAX_WBITS | 16).decompress(data, SNIFFED_BYTES)
        return decode(data[: len(data) // 4 * 4] if len(data) == SNIFFED_BYTES else data)
    except (OSError, MarkupError, zlib.error):
        return ""


def read_image_name(path: Path) -> str:
    """Return the scan that an OCR file says it was made from, if it does."""
    found = NAMED_IMAGE.search(html.unescape(read_start(path)))
    return next(filter(None, found.groups()), "").strip() if found else ""


def root_of(text: str) -> str | None:
    root = ROOT.search(COMMENT.sub("", text[:SNIFFED_BYTES]))
    return root[1].lower() if root else None


def starts_as_ocr(text: str) -> bool:
    found = format_of(text)
    return found is not None and (found != "hocr" or "ocr_page" in text)


def format_of(text: str) -> str | None:
    if (root := root_of(text)) in FORMAT_OF_ROOT:
        return FORMAT_OF_ROOT[root or ""]
    if root == "document" and ABBYY_SIGN.search(text[:SNIFFED_BYTES]):
        return "abbyy"
    return "hocr" if HOCR_PAGE.search(text) else None
