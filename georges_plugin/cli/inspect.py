"""`georges inspect`."""

import json
from collections.abc import Iterator
from typing import Any

import click

from georges_plugin.cli.cleaning import describe_joining
from georges_plugin.cli.grouped_help import GroupedCommand
from georges_plugin.cli.options import (
    json_option,
    metadata_options,
    ocr_option,
    source_options,
    tesseract_option,
)
from georges_plugin.model.report import exit_code
from georges_plugin.sources.listing import name_some

SAID = {"summary": "Summary", "rights": "Licence", "attribution": "Attribution"}
SAID |= {"direction": "Direction", "behavior": "Shown as"}
TEXT_FROM = {"pdf": "(the PDF's text)", "tesseract": "(Tesseract)", None: "(no text)"}


@click.command(cls=GroupedCommand)
@click.argument("source", metavar="DOC|ROOT")
@json_option
@ocr_option
@tesseract_option
@metadata_options
@source_options
def inspect(source: str, as_json: bool, **options: Any) -> int:
    """Show what would be published, without cleaning anything.

    For each document, it lists the metadata, the pages in order with their labels and OCR, and the
    files that would be left unused.
    """
    from georges_plugin.pipeline.commands import inspect as inspecting

    documents, warnings = inspecting.inspect(source, options)
    kept, count, pages, errors = [], 0, 0, 0
    for document in documents:
        count += 1
        pages += sum(not page["error"] for page in document["pages"])
        errors += len(document["errors"])
        if as_json:
            kept.append(document)
        else:
            click.echo(click.format_filename("\n".join(_format_document(document))) + "\n")
        for error in document["errors"]:
            click.echo(f"georges: {error}", err=True)
    if as_json:
        head = {"format": inspecting.FORMAT, "version": inspecting.VERSION}
        click.echo(json.dumps(head | {"documents": kept, "warnings": warnings}))
    else:
        for warning in warnings:
            click.echo(f"warning: {click.format_filename(warning)}")
        click.echo(f"{count} document(s), {pages} page(s)")
    return exit_code(pages, errors)


def _format_document(document: dict[str, Any]) -> Iterator[str]:
    yield f"{document['name']}: {len(document['pages'])} page(s)"
    if not document["pages"]:
        return
    said = document["metadata"]
    facts = [("Title", document["title"]), *said["entries"], *((SAID[k], said[k]) for k in SAID)]
    facts += [("Bound", "yes" if said["is_bound"] else None)]
    facts += [("Contents", "; ".join(part["label"] for part in document["contents"]))]
    yield from (f"  {label}: {value}" for label, value in facts if value)
    rows = [("Page", "Label", "Scan", "OCR")]
    rows += [(p["name"], p["label"], p["image"], _format_text_source(p)) for p in document["pages"]]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "    " + "  ".join(map(str.ljust, row, widths)).rstrip()
    if document["joined"]:
        yield f"  {describe_joining(document['joined'])}"
    if unread := document["unused"].get("unread"):
        yield f"  Files that may be descriptions, but are not read: {name_some(unread)}"
    if copies := document["unused"].get("copies"):
        yield f"  Copies that are not needed: {name_some(copies)}"
    yield from (f"  warning: {text}" for text in document["warnings"])


def _format_text_source(page: dict[str, Any]) -> str:
    if page["error"]:
        return "(it would fail)"
    if page["ocr_page"] is not None:
        return f"{page['ocr']}, page {page['ocr_page'] + 1}"
    return str(page["ocr"] or TEXT_FROM[page["text_from"]])
