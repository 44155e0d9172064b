"""`georges batch`."""

from pathlib import Path
from typing import Any

import click

from georges_plugin.cli.cleaning import (
    advise_review,
    cleaning_options,
    describe_joining,
    publishing_options,
)
from georges_plugin.cli.grouped_help import GroupedCommand
from georges_plugin.cli.options import PATH, source_options
from georges_plugin.cli.progress import progress_bar


@click.command(cls=GroupedCommand)
@click.argument("root", type=PATH)
@publishing_options
@cleaning_options
@source_options
@click.option(
    "--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, which shares the files."
)
def batch(root: Path, output: Path, scheduler: str | None, **options: Any) -> int:
    """Publish every document under ROOT, with a IIIF collection and a summary.

    Each goes to the same relative path under OUT, and takes its OCR from that path under --ocr.
    """
    from georges_plugin.pipeline.commands.batch import run_batch

    with progress_bar("Documents") as advance:

        def heard(outcome: dict[str, Any], total: int) -> None:
            for error in outcome["errors"]:
                click.echo(f"georges: {error}", err=True)
            for warning in outcome["warnings"]:
                click.echo(f"warning: {click.format_filename(outcome['name'] + ': ' + warning)}")
            if outcome["joined"]:
                joined = f"{outcome['name']}: {describe_joining(outcome['joined'])}"
                click.echo(click.format_filename(joined))
            if advance:
                advance(total)

        summary = run_batch(root, output, options, scheduler, heard)
    for warning in summary["warnings"]:
        click.echo(f"warning: {click.format_filename(warning)}")
    done = sum(not document["errors"] for document in summary["documents"])
    click.echo(
        f"{done} of {len(summary['documents'])} document(s) complete, "
        f"{summary['pages']} page(s) in {click.format_filename(output)}"
    )
    if withheld := sum(document["withheld"] for document in summary["documents"]):
        click.echo(f"{withheld} page(s) withheld; each document's report lists its own")
    if standing := sum(document["standing"] for document in summary["documents"]):
        click.echo(f"{standing} approved page(s) were left as they were published")
    ended = sum(document["ended_approvals"] for document in summary["documents"])
    if standing or ended:
        click.echo(f"{ended} approval(s) ended")
    doubtful = sum(document["doubtful"] for document in summary["documents"])
    click.echo(f"{doubtful} doubtful. {advise_review(output)}" if doubtful else "0 doubtful")
    return int(summary["exit_code"])
