"""`georges evaluate`."""

from pathlib import Path
from typing import Any

import click

from georges_plugin.cli.options import PATH, casebase_option, find_casebase_here, seed_option
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.plugins import plugin_manager
from georges_plugin.storage.atomic import write_json

FORMAT = {"format": "georges-evaluation", "version": 1}


@click.command()
@click.option("-o", "--output", type=PATH, metavar="DIR", required=True, help="Folder of results.")
@casebase_option
@click.option(
    "--ideal",
    type=PATH,
    metavar="FILE",
    help="Case base of the pages to predict. Default: the case base itself.",
)
@click.option(
    "--sample",
    type=click.IntRange(min=2),
    default=1000,
    show_default=True,
    help="Run again with this many cases, drawn at random.",
)
@seed_option
@click.option(
    "--picture",
    type=PATH,
    metavar="IMAGE",
    multiple=True,
    help="Also draw this page beside the baselines' versions. May be repeated.",
)
@click.option(
    "--transcribed",
    type=PATH,
    metavar="DOC",
    multiple=True,
    help="Also count Tesseract's errors before and after cleaning this document, whose OCR "
    "files are a true transcription. May be repeated.",
)
def evaluate(
    output: Path,
    casebase: Path | None,
    ideal: Path | None,
    sample: int,
    seed: int,
    picture: tuple[Path, ...],
    transcribed: tuple[Path, ...],
) -> None:
    """Compare the methods and the baselines on a case base.

    Each case is predicted from those of other documents. Its page is cleaned with the predicted
    and with its own triple, and the distance between the two is given in percent.
    """
    from georges_plugin.research.evaluation.pages import compare_pictures, count_reading_errors
    from georges_plugin.research.evaluation.plots import draw_box_plots
    from georges_plugin.research.evaluation.triples import evaluate_cases

    casebase = find_casebase_here(casebase)
    targets, trials = evaluate_cases(casebase, ideal or casebase, sample, seed)
    results: dict[str, Any] = {
        **FORMAT,
        "curve": targets[0].curve,
        "targets": [[case.provenance.document, case.provenance.page] for case in targets],
        "trials": [trial.to_json() for trial in trials],
    }
    for trial in results["trials"]:
        click.echo(f"{len(targets)} pages from {trial['cases']} cases: mean, median, worst, ms")
        for name, row in trial["methods"].items():
            figures = (row[key] for key in ("mean", "median", "worst", "milliseconds"))
            click.echo(f"  {name:<16}" + "".join(f"{value:7.2f}" for value in figures))
    draw_box_plots(trials, output / "box-plots.png")

    manager, settings = plugin_manager(), Settings(casebase=casebase)
    for source in picture:
        compare_pictures(manager, source, output, settings)
    pages = [
        page for source in transcribed for page in count_reading_errors(manager, source, settings)
    ]
    results["reading"] = pages
    if characters := sum(page["characters"] for page in pages):
        before, after = (
            sum(page[key] for page in pages) / characters for key in ("before", "after")
        )
        click.echo(f"character error rate on {len(pages)} pages: {before:.2%} -> {after:.2%}")
    write_json(output / "evaluation.json", results)
