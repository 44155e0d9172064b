"""What a library's own manifest says about the document that is published in it."""

from collections.abc import Iterator
from dataclasses import replace

from georges_plugin.model.document import Document, Section
from georges_plugin.model.metadata import DIRECTIONS, Metadata
from georges_plugin.model.report import Report
from georges_plugin.outputs.iiif.records import find_showings
from georges_plugin.outputs.iiif.targets import canvas_of
from georges_plugin.sources.descriptions.named_values import find_label
from georges_plugin.sources.manifests.nodes import (
    Node,
    as_list,
    id_of,
    objects,
    plain_text,
    strip_markup,
    type_of,
)


def as_described(report: Report, manifest: Node) -> Document:
    """Return the document with the manifest's order, labels, contents and metadata."""
    document, shown = report.document, list(find_showings(manifest, report.pages, report.settings))
    names = {id_of(slot.canvas): page.scan.name for slot, page in reversed(shown)}
    labels = {page.scan.name: _text(slot.canvas.get("label")) for slot, page in reversed(shown)}
    scans = {s.name: replace(s, label=labels.get(s.name) or s.label) for s in document.scans}
    order = iter(dict.fromkeys(page.scan.name for _, page in shown))
    direction, statement = manifest.get("viewingDirection"), manifest.get("requiredStatement")
    said = Metadata(
        title=_text(manifest.get("label")),
        entries=tuple(_entries(manifest)),
        summary=_text(manifest.get("summary")),
        rights=_text(manifest.get("rights")),
        attribution=next((_text(entry.get("value")) for entry in objects(statement)), None),
        direction=direction if direction in DIRECTIONS else None,
    ).over(document.metadata)
    if statement and not manifest.get("rights"):  # the package's licence may not hold beside it
        said = replace(said, rights=None)
    return replace(
        document,
        scans=tuple(scans[next(order) if name in labels else name] for name in scans),
        title=said.title,
        metadata=said,
        contents=tuple(_read_sections(manifest.get("structures"), names)) or document.contents,
    )


def _text(value: object) -> str | None:
    text = plain_text(value)
    return text and strip_markup(text)


def _entries(manifest: Node) -> Iterator[tuple[str, str]]:
    for entry in objects(manifest.get("metadata")):
        label, value = _text(entry.get("label")), _text(entry.get("value"))
        if label and value:
            yield find_label(label) or label, value


def _read_sections(ranges: object, names: dict[str, str]) -> Iterator[Section]:
    """Yield the ranges as sections. One without a label only holds others."""
    for node in objects(ranges):
        if type_of(node) != "Range" or "sequence" in as_list(node.get("behavior")):
            continue
        parts = tuple(_read_sections(node.get("items"), names))
        if label := _text(node.get("label")):
            yield Section(label, tuple(dict.fromkeys(_pages(node, names))), parts)
        else:
            yield from parts


def _pages(node: Node, names: dict[str, str]) -> Iterator[str]:
    for item in objects(node.get("items")):
        if name := names.get(canvas_of(item)):
            yield name
        yield from _pages(item, names)
