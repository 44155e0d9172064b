"""`georges cases`."""

import json
from pathlib import Path
from typing import Any

import click

from georges_plugin.casebase.location import STARTER, find_writable_casebase
from georges_plugin.cli.options import (
    PATH,
    casebase_here,
    casebase_option,
    json_option,
    measuring_options,
    triple_option,
)
from georges_plugin.configuration import load_settings
from georges_plugin.errors import InputError
from georges_plugin.plugins import plugin_manager
from georges_plugin.triple import CURVES, Curve, Triple


@click.group()
def cases() -> None:
    """Add to a case base, shrink it, or describe it."""


@cases.command()
@click.argument("image", type=PATH)
@triple_option("The triple that cleans this page well.", required=True)
@click.option(
    "--curve",
    type=click.Choice(CURVES),
    default="clip",
    show_default=True,
    help="What the triple was chosen for: the published filter, or the stretching curve.",
)
@click.option("--document", "name", help="The page's document. Default: the image's folder.")
@measuring_options
def add(image: Path, triple: Triple, curve: Curve, name: str | None, **options: Any) -> None:
    """Store a page and its triple as a case.

    If there is no case base yet, georges.sqlite is created beside the image.
    """
    from georges_plugin.casebase.store import add_cases
    from georges_plugin.documents.discovery import open_document
    from georges_plugin.pipeline.teaching import make_case

    if image.is_dir():
        raise InputError(image, "is a folder; give one image")
    settings, manager = load_settings(image, **options), plugin_manager()
    document = open_document(image, settings.ocr)
    path = find_writable_casebase(settings.casebase, document.folder)
    new_cases = [make_case(manager, scan, triple, curve, name, settings) for scan in document.scans]
    for case_id in add_cases(path, new_cases):
        click.echo(f"case {case_id} stored in {click.format_filename(path)}")


@cases.command()
@casebase_option
@click.option(
    "--keep",
    type=click.FloatRange(0, 1, min_open=True),
    default=0.1,
    show_default=True,
    help="The share of the cases to keep.",
)
@click.option("-o", "--output", type=PATH, metavar="FILE", help="Write a new case base instead.")
def prune(casebase: Path | None, keep: float, output: Path | None) -> None:
    """Keep the cases that stand best for all the others.

    A copy of the whole base is left beside it.
    """
    from georges_plugin.casebase import pruning

    before, after, backup = pruning.prune(casebase_here(casebase), keep, output)
    click.echo(f"{after} of {before} case(s) kept")
    if backup:
        click.echo(f"the whole base is in {click.format_filename(backup)}")


@cases.command()
@casebase_option
@json_option
def stats(casebase: Path | None, as_json: bool) -> None:
    """Count the cases and show the range of their triples."""
    from georges_plugin.casebase.store import statistics

    path = casebase_here(casebase)
    found = statistics(path)
    if as_json:
        click.echo(json.dumps(found))
        return
    name = "the starter cases (synthetic)" if path == STARTER else click.format_filename(path)
    click.echo(f"{name}, format {found['format_version']}")
    click.echo(f"{found['cases']} case(s) from {found['documents']} document(s)")
    for origin, count in (found["origins"] | found["curves"]).items():
        click.echo(f"  {origin}: {count}")
    for column, (low, mean, high) in found["ranges"].items():
        click.echo(f"{column:<12} {low:.3f} to {high:.3f}, mean {mean:.3f}")
