"""`georges pages`."""

import json
from dataclasses import replace
from typing import Any

import click

from georges_plugin.cli.options import casebase_option, json_option, source_options
from georges_plugin.errors import UsageError
from georges_plugin.model.additions import COLOURS
from georges_plugin.model.choices import Choices, Zone
from georges_plugin.model.kinds import KINDS
from georges_plugin.model.report import exit_code
from georges_plugin.sources.configuration import load_settings


@click.group()
def pages() -> None:
    """Decide how single pages are cleaned. Later runs obey, and learn nothing from it."""


@pages.command("set")
@click.argument("source", metavar="DOC")
@click.argument("names", metavar="STEM...", nargs=-1, required=True)
@click.option(
    "--treatment",
    type=click.Choice(KINDS),
    help="Treat these pages as text, as pictures whose paper is only lightened, or leave them as "
    "scanned.",
)
@click.option(
    "--colour",
    "--color",
    type=click.Choice(COLOURS),
    help="Keep real colour only (auto), or force grey or colour.",
)
@click.option("--margins/--no-margins", default=None, help="Whiten the bed and the page's edges.")
@click.option("--other-side/--no-other-side", default=None, help="Remove show-through.")
@click.option(
    "--zone",
    "zones",
    multiple=True,
    metavar="SORT:X,Y,W,H",
    help="A box in pixels to keep as a picture (picture), keep as scanned (as-scanned) or make "
    "white (white). Repeat it for more; they replace the earlier zones.",
)
@click.option("--reset", is_flag=True, help="First forget all that was decided about these pages.")
@casebase_option
@source_options
def set_(
    source: str, names: tuple[str, ...], zones: tuple[str, ...], reset: bool, **options: Any
) -> None:
    """Store a decision about these pages in the case base.

    A STEM is a scan's file name without its ending; FIRST..LAST names a range of pages. What you
    do not mention stays as it was decided before.
    """
    from georges_plugin.sources.opening import open_source
    from georges_plugin.sources.page import Page
    from georges_plugin.tasks.deciding import changed_decisions, named_scans, store

    options["zones"], undecided = tuple(map(Zone.parse, zones)) or None, vars(Choices())
    changes = {name: value for name in undecided if (value := options.pop(name, None)) is not None}
    if not (changes or reset):
        raise UsageError("say what to decide, such as --treatment as-scanned, or give --reset")
    settings = load_settings(source, **options)
    with open_source(source, settings) as document:
        scans = named_scans(document, names)
        changes = undecided | changes if reset else changes
        _, decided = changed_decisions(
            map(Page, scans), changes, settings.casebase, document.folder
        )
    bases = store(decided)
    where = ", ".join(map(click.format_filename, bases))
    click.echo(f"{len(scans)} page(s) set in {where}; run the document again to apply this")


@pages.command("list")
@click.argument("source", metavar="DOC")
@casebase_option
@json_option
@source_options
def list_(source: str, as_json: bool, **options: Any) -> int:
    """List the pages about which something was decided."""
    from georges_plugin.sources.opening import open_source
    from georges_plugin.tasks.deciding import decided_pages

    settings, rows, failed = load_settings(source, **options), [], 0
    with open_source(source, settings) as document:
        for scan, found in decided_pages(document, settings.casebase):
            if not isinstance(found, Choices):
                click.echo(f"georges: {scan.shown(str(found))}", err=True)
                failed += 1
            elif chosen := replace(found, approved=None).to_json():
                rows.append({"name": scan.name, **chosen})
    if as_json:
        click.echo(json.dumps({"pages": rows}))
    else:
        lines = [f"{click.format_filename(row.pop('name'))}\t{_as_options(row)}" for row in rows]
        click.echo("\n".join(lines) or "nothing has been decided about any page")
    return exit_code(len(document.scans) - failed, failed)


def _as_options(chosen: dict[str, Any]) -> str:
    """
    >>> _as_options({"colour": "grey", "other_side": False, "zones": ["white:1,2,3,4"]})
    '--colour grey --no-other-side --zone white:1,2,3,4'
    """
    words = []
    for key, value in chosen.items():
        name = key.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{name}" if value else f"--no-{name}")
        else:
            words += (
                [f"--zone {zone}" for zone in value] if key == "zones" else [f"--{name} {value}"]
            )
    return " ".join(words)
