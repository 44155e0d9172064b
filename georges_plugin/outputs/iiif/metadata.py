"""What is said about a document, in the manifest's own terms."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from html import escape
from statistics import median

from georges_plugin.model.dates import find_day
from georges_plugin.model.metadata import RIGHTS, Metadata
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.report import Report
from georges_plugin.sources.manifests.canvases import Slot
from georges_plugin.sources.manifests.nodes import Node, as_list

FRENCH = {
    **{"Creator": "Auteur", "Contributor": "Contributeur", "Date": "Date", "Place": "Lieu"},
    **{"Publisher": "Éditeur", "Edition": "Édition", "Extent": "Étendue", "Language": "Langue"},
    **{"Subject": "Sujet", "Held by": "Conservé par", "Shelfmark": "Cote", RIGHTS: "Droits"},
    **{"Identifier": "Identifiant", "Attribution": "Crédit"},
}
FACING, ABOUT = "facing-pages", 0.25  # the logarithm of a ratio
UPRIGHT = 0.8  # of the pages of a book that is not scanned as spreads


def put_metadata(manifest: Node, report: Report, is_new: bool) -> None:
    """Put the metadata in. A library's own manifest keeps its own, and is paged only on request."""
    said = report.document.metadata
    if not is_new and manifest.keys() & {"rights", "requiredStatement"}:  # it states its own terms
        entries = tuple(entry for entry in said.entries if entry[0] != RIGHTS)
        said = replace(said, entries=entries, rights=report.settings.said.rights)
    values: dict[str, list[str]] = {}
    for label, text in said.entries:
        values.setdefault(label, []).append(text)
    statement = "Attribution", [said.attribution] if said.attribution else []
    if RIGHTS in values and not said.rights:  # no viewer would show these terms otherwise
        statement = RIGHTS, [*statement[1], *values[RIGHTS]]
    behavior = said.behavior or ("paged" if is_new and _is_paged(said, report) else None)
    properties = {
        "metadata": [_entry(label, texts) for label, texts in values.items()],
        "summary": said.summary and {"none": [_escape_markup(said.summary)]},
        "rights": said.rights,
        "requiredStatement": statement[1] and _entry(*statement),
        "navDate": find_day(values.get("Date", ())),
        "viewingDirection": said.direction,
        "behavior": behavior and [behavior],
    }
    manifest |= {key: value for key, value in properties.items() if value and not manifest.get(key)}


def mark_spreads(
    manifest: Node, pages: Sequence[PageResult], places: Mapping[str, Sequence[Slot]]
) -> None:
    """Mark each canvas that shows two pages, so that viewers of openings show it alone.

    That is one as wide as two of the book's usual pages, and about as high.
    """
    sizes = {page.scan.name: page.derivatives.true_size for page in pages if page.derivatives}
    shapes = [width / height for width, height in sizes.values() if width <= height]
    if not shapes or "paged" not in as_list(manifest.get("behavior")):
        return
    usual, high = median(shapes), median(h for w, h in sizes.values() if w <= h)
    for name, (width, height) in sizes.items():
        is_double = abs(math.log(width / height / (2 * usual))) < ABOUT
        for slot in places.get(name, ()):
            if is_double and abs(math.log(height / high)) < ABOUT:
                slot.canvas.setdefault("behavior", [FACING])
            elif slot.canvas.get("behavior") == [FACING]:
                del slot.canvas["behavior"]


def _entry(label: str, texts: list[str]) -> Node:
    names = {"en": [label], "fr": [FRENCH[label]]} if label in FRENCH else {"none": [label]}
    return {"label": names, "value": {"none": list(map(_escape_markup, texts))}}


def _escape_markup(text: str) -> str:
    """Return text that viewers show as it is, though they take angle brackets for HTML."""
    text = text.encode("utf-8", "replace").decode()
    return f"<span>{escape(text)}</span>" if re.search("(?s)<.*>", text) else text


def _is_paged(said: Metadata, report: Report) -> bool:
    sizes = [page.derivatives.true_size for page in report.pages if page.derivatives]
    upright = sum(width <= height for width, height in sizes)
    is_book = said.is_bound and are_halves_facing(report.pages)
    return is_book and len(sizes) > 1 and upright >= UPRIGHT * len(sizes)


def are_halves_facing(pages: Sequence[PageResult]) -> bool:
    """Return whether a viewer would show the halves of each spread side by side again.

    The first page lies alone, so they must start at an even page.
    """
    firsts = {page.scan_name: n for n, page in reversed(list(enumerate(pages))) if page.half_of}
    return all(place % 2 for place in firsts.values())
