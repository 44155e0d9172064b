"""What a PDF says of itself: its title, page labels, bookmarks and reading direction."""

import ctypes
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from pypdfium2 import raw

from georges_plugin.model.document import Scan
from georges_plugin.sources.descriptions.description import DescribedPage, Description, Division
from georges_plugin.sources.descriptions.facts import Fact, one_line
from georges_plugin.sources.descriptions.records import list_facts, merge_facts
from georges_plugin.sources.images.pdf import opened_document
from georges_plugin.sources.images.pdf_parts import read_xmp_and_layout
from georges_plugin.storage.markup import MarkupError, decode, parse_xml

# Programs fill in a title by themselves.
NO_TITLE = re.compile(r"untitled.*|scan(ned)?( document)?|microsoft \w+ - .*|.*\.\w{3,4}")
DEEPEST = 15  # bookmarks


def read_catalogue(path: Path, scans: Sequence[Scan]) -> Description:
    """Return what a PDF's catalogue says about it and its pages, which are the `scans`."""
    (xmp, layout), in_xmp, warnings = read_xmp_and_layout(path), list[Fact](), list[str]()
    try:
        in_xmp = list(_read_xmp(xmp, path))
    except MarkupError as error:
        warnings.append(f"the XMP record of {path.name} is not read: {error}")
    with opened_document(path) as document:
        said = document.get_metadata_value
        facts = [("title", _title(said("Title"), path)), ("Creator", said("Author"))]
        facts += [("summary", said("Subject")), ("direction", _direction(document))]
        facts += [("form", "book")] if layout.startswith("/Two") else []
        labels = [one_line(document.get_page_label(scan.frame)) or None for scan in scans]
        marks = [_read_bookmark(mark) for mark in document.get_toc(DEEPEST)]
    pages = (DescribedPage(label, {"": s.name}) for label, s in zip(labels, scans, strict=True))
    contents = tuple(_nest_bookmarks(marks, len(scans)))
    metadata = merge_facts([in_xmp, facts])
    return Description(path, metadata, tuple(pages), contents, warnings=tuple(warnings))


def _read_xmp(xmp: bytes, path: Path) -> Iterator[Fact]:
    for name, text in list_facts(parse_xml(decode(xmp))) if xmp.strip() else ():
        if name != "Date":  # that is the date of the file
            yield name, _title(text or "", path) if name == "title" else text


def _title(text: str, path: Path) -> str | None:
    text = one_line(text)
    return None if text == path.stem or NO_TITLE.fullmatch(text.lower()) else text


def _direction(document: Any) -> str:
    name = ctypes.create_string_buffer(16)
    raw.FPDF_VIEWERREF_GetName(document, b"Direction", name, len(name))
    return name.value.decode("ascii", "replace")


def _read_bookmark(mark: Any) -> tuple[int, str, int | None]:
    """Return a bookmark's level, its title, and its page if it has one."""
    place = mark.get_dest()
    return mark.level, one_line(mark.get_title()), place.get_index() if place else None


def _nest_bookmarks(marks: list[tuple[int, str, int | None]], end: int) -> Iterator[Division]:
    """Yield the divisions. Each runs up to the next bookmark of its level, or to the `end`."""
    tops = [row for row, (level, _, _) in enumerate(marks) if level == marks[0][0]]
    spans = [marks[start:stop] for start, stop in zip(tops, [*tops[1:], None], strict=False)]
    starts = [next((page for *_, page in span if page is not None), None) for span in spans]
    for row, (span, start) in enumerate(zip(spans, starts, strict=True)):
        if start is not None:
            stop = max(next((s for s in starts[row + 1 :] if s is not None), end), start + 1)
            parts = tuple(_nest_bookmarks(span[1:], stop))
            pages = frozenset(range(start, stop)).union(*(part.pages for part in parts))
            yield Division(span[0][1], "", pages, parts)
