"""What a PDF says about itself: its title and terms, its page labels and its bookmarks."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import langcodes
import pikepdf
from pikepdf import Dictionary, Name, OutlineItem

from georges_plugin.model.dates import find_day
from georges_plugin.model.document import Scan, Section
from georges_plugin.model.languages import known_language
from georges_plugin.model.metadata import RIGHTS
from georges_plugin.model.report import Report

PRODUCER = "GEORGES"
NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
LONGEST = 8000  # characters: PDF/A limits a string's length
NUMBER = re.compile(r"[1-9][0-9]{0,8}")
LANGUAGE_TAG = re.compile(r"[A-Za-z]{2,3}(-[A-Za-z0-9]{2,8})*")


def describe(pdf: pikepdf.Pdf, report: Report) -> None:
    """Add the PDF's metadata. It has no date of making, so the same pages give the same bytes."""
    document, root = report.document, pdf.Root
    said = document.metadata

    def values(label: str) -> list[str]:
        return [_text(text) for name, text in said.entries if name.casefold() == label.casefold()]

    language = _choose_language(report, values("Language"))
    terms = [*values(RIGHTS), *map(_text, filter(None, [said.rights, said.attribution]))]
    facts: dict[str, str | list[str] | set[str] | None] = {
        "pdfaid:part": "2",
        "pdfaid:conformance": "B",
        "pdf:Producer": PRODUCER,
        "dc:title": _text(document.title or document.name),
        "dc:creator": ["; ".join(values("Creator"))] if values("Creator") else None,
        "dc:description": said.summary and _text(said.summary),
        "dc:identifier": next(iter(values("Identifier")), None),
        "dc:date": [date] if (date := _choose_date(values("Date"))) else None,
        "dc:rights": "; ".join(terms),
        "dc:language": {language} if language else None,
        "xmpRights:WebStatement": said.rights,
    }
    with pdf.open_metadata(set_pikepdf_as_editor=False) as xmp:
        xmp.update({key: value for key, value in facts.items() if value})
    root.ViewerPreferences = Dictionary(DisplayDocTitle=True)
    if said.direction == "right-to-left":
        root.ViewerPreferences.Direction = Name.R2L
    if language:
        root.Lang = language
    if any(scan.label for scan in document.scans):
        root.PageLabels = Dictionary(Nums=_make_labels(document.scans))
    pages = dict(zip(document.places, (page.obj for page in pdf.pages), strict=True))
    if bookmarks := _bookmarks(document.contents, pages):
        with pdf.open_outline(max_depth=200) as outline:
            outline.root.extend(bookmarks)
        root.PageMode = Name.UseOutlines


def is_ours(path: Path) -> bool:
    faults = OSError, pikepdf.PdfError, pikepdf.PasswordError
    with suppress(*faults), path.open("rb") as file, pikepdf.open(file) as pdf:
        return bool(pdf.docinfo.get("/Producer") == PRODUCER)
    return False


def _text(text: str) -> str:
    return NOT_XML.sub("\ufffd", text[:LONGEST])


def _choose_date(stated: list[str]) -> str | None:
    """Return the record's date as XMP allows it: one day, or else one year."""
    if day := find_day(stated):
        return day.partition("T")[0]
    years = {year for text in stated for year in re.findall(r"(?<!\d)[12]\d{3}(?!\d)", text)}
    return years.pop() if len(years) == 1 else None


def _choose_language(report: Report, stated: list[str]) -> str | None:
    """Return the language as given, else as stated, else as detected if the pages agree."""
    is_borne_out = any(page.measurement.basis == "anchor_word" for page in report.pages)
    for name in filter(None, [report.settings.lang, *stated[:1]]):
        if known := known_language(name):
            return known.code
        if LANGUAGE_TAG.fullmatch(name) and langcodes.tag_is_valid(name):
            return langcodes.standardize_tag(name)
    detected = known_language(report.language)
    return detected.code if detected and is_borne_out and not stated else None


def _make_labels(scans: Sequence[Scan]) -> list[object]:
    """Return the page labels. A page without one shows its position."""
    entries: list[object] = []
    expected = None
    for place, scan in enumerate(scans):
        label = scan.label or str(place + 1)
        if not NUMBER.fullmatch(label):
            entries += [place, Dictionary(P=_text(label))]
        elif label != expected:
            entries += [place, Dictionary(S=Name.D, St=int(label))]
        expected = str(int(label) + 1) if NUMBER.fullmatch(label) else None
    return entries


def _bookmarks(
    sections: Sequence[Section], pages: Mapping[str, pikepdf.Object]
) -> list[OutlineItem]:
    items = []
    for section in sections:
        if first := next((name for name in section.pages if name in pages), None):
            items.append(OutlineItem(_text(section.label), pikepdf.Array([pages[first], Name.Fit])))
            items[-1].children.extend(_bookmarks(section.parts, pages))
    return items
