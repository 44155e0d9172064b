"""`georges provenance`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from georges_plugin.cli.options import PATH, casebase_option, json_option


@click.command()
@click.argument("folder", metavar="OUT", type=PATH)
@json_option
@casebase_option
def provenance(folder: Path, as_json: bool, casebase: Path | None) -> None:
    """Show where each page came from, and who decided and approved it.

    OUT is a published folder, a folder that 'georges clean' wrote, or a Goobi or Kitodo process.
    The answer has the operators' names, so keep it out of a public folder.
    """
    from georges_plugin.pipeline.commands.provenance import FORMAT, VERSION, list_provenance

    documents = list_provenance(folder, casebase)
    if as_json:
        click.echo(json.dumps({"format": FORMAT, "version": VERSION, "documents": list(documents)}))
        return
    for document in documents:
        lines = [
            document["name"],
            *(line for page in document["pages"] for line in _format_page(page)),
        ]
        lines += (f"  warning: {text}" for text in document["warnings"])
        click.echo(click.format_filename("\n".join(lines)))


def _format_page(page: dict[str, Any]) -> Iterator[str]:
    yield f"  {page['name']}"
    if "master" in page:
        for label, file in (
            ("Master", page["master"]),
            *(("Result", one) for one in page["results"]),
        ):
            yield f"    {label}: {file['file']}, SHA-256 {file['sha256']}"
        makers = [{"name": "GEORGES", "version": page["software"]}, *page["plugins"]]
        names = ", ".join(f"{one['name']} {one['version'] or ''}".strip() for one in makers)
        yield f"    Made: {page['made'] or 'date unknown'}, by {names}"
    if page["treatment"]:
        yield f"    Treated as: {page['treatment']['kind']}"
    for key in "decided", "approved":
        if act := page[key]:
            by = f", by {act['operator']}" if act["operator"] else ""
            yield f"    {key.capitalize()}: {act['date'] or 'date unknown'}{by}"
