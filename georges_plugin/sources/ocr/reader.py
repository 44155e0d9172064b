"""Reading an OCR file of any format; the content decides which, never the name."""

import re
from functools import lru_cache
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.ocr import OcrPage
from georges_plugin.sources.ocr.abbyy import read_abbyy
from georges_plugin.sources.ocr.alto import read_alto
from georges_plugin.sources.ocr.hocr import read_hocr
from georges_plugin.sources.ocr.page_xml import read_page_xml
from georges_plugin.storage.limits import read_limited
from georges_plugin.storage.markup import MarkupError, decode, parse_html, parse_xml

COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
ROOT = re.compile(r"<(?:[\w.-]+:)?(\w[\w.-]*)")
FORMAT_OF_ROOT = {"alto": "alto", "pcgts": "page", "html": "hocr"}
HOCR_PAGE = re.compile(r"class\s*=\s*[\"']?[^<>\"']{0,200}\bocr_page\b")
ABBYY_SIGN = re.compile(r"FineReader|<page\s[^>]*resolution=")
SNIFFED_BYTES = 16384


def read_ocr(path: Path | str) -> tuple[OcrPage, ...]:
    """Every page of an ALTO, hOCR, PAGE or ABBYY file, in the file's own coordinates."""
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
    """The page at `position`, or the only page of the file."""
    pages = read_ocr(path)
    if position is None and len(pages) > 1:
        raise InputError(path, f"holds {len(pages)} pages, but is named after a single scan")
    return pages[position or 0]


@lru_cache(maxsize=1)
def _read(path: Path, *identity: object) -> tuple[OcrPage, ...]:
    """Cached, because the pages of a whole volume may all come from one file."""
    return parse_ocr(read_limited(path))


def parse_ocr(data: bytes) -> tuple[OcrPage, ...]:
    text = decode(data)
    match _format(text):
        case "alto":
            pages = read_alto(parse_xml(text))
        case "page":
            pages = read_page_xml(parse_xml(text))
        case "hocr":
            pages = read_hocr(parse_html(text))
        case "abbyy":
            pages = read_abbyy(parse_xml(text))
        case _:
            raise MarkupError("not ALTO, hOCR, PAGE or ABBYY XML" if text else "the file is empty")
    if not pages:
        raise MarkupError("holds no page")
    return tuple(pages)


def looks_like_ocr(path: Path) -> bool:
    """Whether the file starts as OCR does; tells it from METS and other XML beside the scans."""
    try:
        if not path.is_file():  # opening a pipe would wait for ever
            return False
        with path.open("rb") as file:
            text = decode(file.read(SNIFFED_BYTES))
    except (OSError, MarkupError):
        return False
    found = _format(text)
    return found is not None and (found != "hocr" or "ocr_page" in text)


def _format(text: str) -> str | None:
    root = ROOT.search(COMMENT.sub("", text[:SNIFFED_BYTES]))
    if root and root[1].lower() in FORMAT_OF_ROOT:
        return FORMAT_OF_ROOT[root[1].lower()]
    if root and root[1] == "document" and ABBYY_SIGN.search(text[:SNIFFED_BYTES]):
        return "abbyy"
    return "hocr" if HOCR_PAGE.search(text) else None
