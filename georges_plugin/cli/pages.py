"""`georges pages`."""

import json
import shlex
from pathlib import Path
from typing import Any

import click

from georges_plugin.cli.options import (
    PATH,
    casebase_option,
    json_option,
    operator_option,
    source_options,
    triple_option,
)
from georges_plugin.errors import UsageError
from georges_plugin.model.decision import SETTINGS, Zone
from georges_plugin.model.kinds import KINDS
from georges_plugin.model.report import exit_code
from georges_plugin.model.settings import COLOURS, Settings
from georges_plugin.model.triple import CURVES, Triple
from georges_plugin.model.turn import TURNS
from georges_plugin.sources.configuration import load_settings

output_option = click.option(
    "-o", "--output", type=PATH, metavar="OUT", help="The folder that the document is published in."
)


@click.group()
def pages() -> None:
    """Clean, turn, label or withhold single pages. Later runs obey these decisions."""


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
@click.option(
    "--turn",
    type=click.Choice(TURNS),
    help="Turn these scans clockwise, with their OCR. 0 leaves them as they are, even with "
    "--upright.",
)
@click.option(
    "--withhold/--no-withhold",
    default=None,
    help="Leave these pages out of all that is published. --no-withhold brings them back, and "
    "keeps them even if they are blank or a test target.",
)
@click.option("--label", metavar="TEXT", help='What readers see these pages called. "" removes it.')
@click.option(
    "--number",
    metavar="FIRST",
    help="Label these pages by counting on from FIRST, such as 1, i, I, 1r or 'p. 1'. With -o, a "
    "scan that is split there takes two numbers.",
)
@triple_option(
    "The black level, white level and gamma for the first page that you name. For the others, the "
    "levels are moved to suit each page's own ink and paper."
)
@click.option(
    "--curve",
    type=click.Choice(CURVES),
    default="stretch",
    help="What the triple was chosen for. Default: stretch, as in the report and in review.",
)
@click.option(
    "--overwrite", is_flag=True, help="Give the triple to pages that were corrected by hand, too."
)
@click.option(
    "--approve/--no-approve",
    default=None,
    help="Approve these pages as they are now published in OUT, or withdraw that.",
)
@click.option(
    "--reset", is_flag=True, help="First forget what was decided about cleaning these pages."
)
@click.option(
    "--teach",
    is_flag=True,
    help="Give the same kind, colour, margins, zones or triple to pages like these, in every "
    "document that uses the case base. Alone, it teaches what was decided before.",
)
@output_option
@casebase_option
@operator_option
@source_options
def set_(source: str, names: tuple[str, ...], **options: Any) -> None:
    """Store a decision about these pages in the case base.

    A STEM is a scan's file name without its ending; FIRST..LAST names a range of pages. What you
    do not mention stays as it was decided before.
    """
    from georges_plugin.pipeline.commands.pages import (
        PageChanges,
        approve_pages,
        list_split,
        set_pages,
    )
    from georges_plugin.pipeline.folder.addresses import open_as_published

    options["zones"] = tuple(map(Zone.parse, options["zones"])) or None
    changes = {name: options.pop(name) for name in (*SETTINGS, "zones", "turn")}
    changes = {name: value for name, value in changes.items() if value is not None}
    others = (options.pop(name) for name in ("triple", "curve", "overwrite", "reset", "teach"))
    wishes = PageChanges(changes, *others)._replace(
        listing=_read_listing(options.pop("withhold"), options.pop("label")),
        first=options.pop("number"),
        operator=options.pop("operator"),
    )
    approves, output = options.pop("approve"), options.pop("output")
    if wishes.first is not None and "label" in (wishes.listing or {}):
        raise UsageError("give --label or --number, but not both")
    if approves is None and not wishes.changes_pages:
        raise UsageError("say what to decide, such as --treatment as-scanned, or give --reset")
    if approves is not None and wishes.changes_pages:
        raise UsageError("a page is approved as it is published; decide, run again, then approve")
    if approves is not None and not output:
        raise UsageError("say with -o OUT where the pages that you approve are published")
    settings = _load_settings(source, output, options)
    if output and wishes.first:
        wishes = wishes._replace(split=list_split(output))
    with open_as_published(source, settings, output) as document:
        if approves is not None:
            count = approve_pages(document, names, settings, output, approves, wishes.operator)
            click.echo(f"{count} page(s) {'approved' if approves else 'no longer approved'}")
            return
        count, bases, spared, taught, retaught, labels = set_pages(
            document, names, settings, wishes
        )
    where = ", ".join(map(click.format_filename, bases))
    click.echo(f"{count} page(s) set in {where}; run the document again to apply this")
    if labels:
        unsure = "" if output else "; each scan counts as one page, since no -o OUT shows spreads"
        click.echo(f"They are labelled {labels[0]} to {labels[-1]}{unsure}")
    if retaught:
        pages = ", ".join(map(click.format_filename, retaught))
        click.echo(f"What these pages teach to alike pages has changed with them: {pages}")
    elif taught:
        ids = " ".join(map(str, taught))
        click.echo(f"Alike pages learn from it; 'georges cases remove {ids}' ends that")
    if spared:
        kept = ", ".join(map(click.format_filename, spared))
        click.echo(f"These keep the triple that they were given by hand (see --overwrite): {kept}")


def _read_listing(withheld: bool | None, label: str | None) -> dict[str, Any]:
    listing: dict[str, Any] = {} if withheld is None else {"withheld": withheld}
    return listing if label is None else listing | {"label": label.strip() or None}


@pages.command("list")
@click.argument("source", metavar="DOC")
@output_option
@casebase_option
@json_option
@source_options
def list_(source: str, output: Path | None, as_json: bool, **options: Any) -> int:
    """List the pages about which something was decided; with -o, the approved pages too."""
    from georges_plugin.pipeline.commands.pages import list_approved, list_decisions
    from georges_plugin.pipeline.folder.addresses import open_as_published

    settings, rows, failed = _load_settings(source, output, options), list[dict[str, Any]](), 0
    with open_as_published(source, settings, output) as document:
        approved = list_approved(document, settings, output) if output else set()
        for scan, found in list_decisions(document, settings.casebase):
            if not isinstance(found, dict):
                click.echo(f"georges: {scan.shown(str(found))}", err=True)
                failed += 1
            elif chosen := found | ({"approved": True} if scan.name in approved else {}):
                published = {"published_as": scan.name} if scan.own_name else {}
                rows.append({"name": scan.stem, **published, **chosen})
    if as_json:
        click.echo(json.dumps({"pages": rows}))
    else:
        lines = [f"{click.format_filename(row.pop('name'))}\t{_as_options(row)}" for row in rows]
        click.echo("\n".join(lines) or "nothing has been decided about any page")
    return exit_code(len(document.scans) - failed, failed)


@pages.command()
@click.argument("source", metavar="DOC")
@output_option
@casebase_option
@source_options
def forget(source: str, output: Path | None, **options: Any) -> None:
    """Remove the decisions about pages that are gone from DOC, or were scanned again."""
    from georges_plugin.pipeline.commands.pages import forget_strays
    from georges_plugin.pipeline.folder.addresses import open_as_published

    settings = _load_settings(source, output, options)
    with open_as_published(source, settings, output) as document:
        removed = forget_strays(document, settings.casebase)
    for row in removed:
        click.echo(f"{click.format_filename(row.page)}\t{_as_options(row.decides)}")
    click.echo(f"{len(removed)} decision(s) removed that found no page")


def _load_settings(source: str, output: Path | None, options: dict[str, Any]) -> Settings:
    """Return the settings, by default with the case base that the folder was published with."""
    from georges_plugin.pipeline.folder.recipe import read_source_and_casebase

    if output and not options["casebase"]:
        options = options | {"casebase": read_source_and_casebase(output)[1]}
    return load_settings(source, **options)


def _as_options(chosen: dict[str, Any]) -> str:
    """Return a decision as the options that set it. What no option sets is in brackets.

    >>> _as_options({"colour": "grey", "other_side": False, "zones": ["white:1,2,3,4"]})
    '--colour grey --no-other-side --zone white:1,2,3,4'
    >>> _as_options({"triple": [0.3, 0.7, 1.0], "chosen_for": [0.2, 0.8], "approved": True})
    '--triple 0.3,0.7,1 (carried from another page) (approved)'
    """
    words = []
    for key, value in chosen.items():
        name = key.replace("_", "-")
        match key:
            case "zones":
                words += [f"--zone {zone}" for zone in value]
            case "triple":
                words.append(f"--triple {Triple(*value)}")
            case "chosen_for":
                words.append("(carried from another page)")
            case "taught":
                words.append(f"(taught {Triple(*value)})")
            case "things":
                words.append(f"({len(value)} outline(s) from review)")
            case "split" | "angles" | "crops":
                words.append(f"({key} from review)")
            case "withheld":
                words.append("--withhold" if value else "--no-withhold")
            case "label":
                words.append(f"--label {shlex.quote(value)}")
            case "listings":
                words += map(_as_options, value.values())
            case "published_as":
                words.append(f"(published as {value})")
            case "approved":
                words.append("(approved)")
            case _ if isinstance(value, bool):
                words.append(f"--{name}" if value else f"--no-{name}")
            case _:
                words.append(f"--{name} {value}")
    return " ".join(words)
