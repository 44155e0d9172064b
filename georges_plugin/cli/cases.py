"""`georges cases`."""

import json
from pathlib import Path
from typing import Any

import click

from georges_plugin.casebase.location import STARTER, find_casebase, find_writable_casebase
from georges_plugin.cli.options import (
    PATH,
    casebase_option,
    json_option,
    measuring_options,
    triple_option,
)
from georges_plugin.errors import InputError
from georges_plugin.plugins import plugin_manager
from georges_plugin.settings import Settings
from georges_plugin.triple import Triple


@click.group()
def cases() -> None:
    """Add to a case base, or describe it."""


@cases.command()
@click.argument("image", type=PATH)
@triple_option("The triple that cleans this page well.", required=True)
@measuring_options
def add(image: Path, triple: Triple, **options: Any) -> None:
    """Store a page and its triple as a case.

    If there is no case base yet, georges.sqlite is created beside the image.
    """
    from georges_plugin.casebase.store import add_cases
    from georges_plugin.documents.discovery import open_document
    from georges_plugin.pipeline.teaching import make_case

    if image.is_dir():
        raise InputError(image, "is a folder; give one image")
    settings, manager = Settings(**options), plugin_manager()
    document = open_document(image, settings.ocr)
    path = find_writable_casebase(settings.casebase, document.folder)
    new_cases = [make_case(manager, scan, triple, settings) for scan in document.scans]
    for case_id in add_cases(path, new_cases):
        click.echo(f"case {case_id} stored in {click.format_filename(path)}")


@cases.command()
@casebase_option
@json_option
def stats(casebase: Path | None, as_json: bool) -> None:
    """Count the cases and show the range of their triples."""
    from georges_plugin.casebase.store import statistics

    path = find_casebase(casebase, Path.cwd())
    found = statistics(path)
    if as_json:
        click.echo(json.dumps(found))
        return
    name = "the starter cases (synthetic)" if path == STARTER else click.format_filename(path)
    click.echo(f"{name}, format {found['format_version']}")
    click.echo(f"{found['cases']} case(s) from {found['documents']} document(s)")
    for origin, count in found["origins"].items():
        click.echo(f"  {origin}: {count}")
    for column, (low, mean, high) in found["ranges"].items():
        click.echo(f"{column:<12} {low:.3f} to {high:.3f}, mean {mean:.3f}")
