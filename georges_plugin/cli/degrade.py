"""`georges degrade`."""

import math
from pathlib import Path
from typing import Any

import click

from georges_plugin.cli.options import PATH, ocr_option, seed_option
from georges_plugin.model.report import exit_code
from georges_plugin.research.synthesis.presets import PRESETS, Spots

STRENGTH: dict[str, Any] = {"type": click.FloatRange(0, 1), "default": 0.0, "metavar": "0..1"}


def _shares(context: click.Context, option: click.Parameter, text: str | None) -> Any:
    if text is None:
        return None
    try:
        shares = tuple(map(float, text.split(",")))
    except ValueError:
        shares = ()
    if len(shares) != 3 or min(shares) < 0 or not 0 < sum(shares) < math.inf:
        raise click.BadParameter("expected three numbers that are not all 0, such as 1,2,1")
    return shares


@click.command()
@click.argument("source", metavar="IMAGE|DOC", type=PATH)
@click.option(
    "-o", "--output", type=PATH, required=True, help="A file, or a folder for a document."
)
@ocr_option
@seed_option
@click.option(
    "--preset",
    type=click.Choice(list(PRESETS)),
    help="Isolated spots, touching spots or cuts alone; or all three at a low, medium or high "
    "level. Default: Md, if no other damage is asked for.",
)
@click.option("--points", type=click.IntRange(0, 10**6), help="Number of degradation points.")
@click.option("--shares", metavar="CUTS,TOUCHING,ISOLATED", callback=_shares, help="Their mix.")
@click.option("--size", type=click.FloatRange(0.1, 10), help="Scale of their ellipses.")
@click.option("--edge-noise", **STRENGTH, help="Kanungo's noise on the outlines.")
@click.option("--show-through", **STRENGTH, help="Ink diffusing from the other side.")
@click.option("--gutter-shadow", **STRENGTH, help="Darkness towards the binding.")
@click.option("--curl", **STRENGTH, help="Bending into the binding; moves the words.")
@click.option("--gutter", type=click.Choice(["left", "right"]), default="left", show_default=True)
@click.option("--salt-and-pepper", **STRENGTH, help="Share of pixels made black or white.")
@click.option("--paper", type=PATH, metavar="DIR", help="Patches whose grain the page takes on.")
def degrade(
    source: Path,
    output: Path,
    ocr: Path | None,
    seed: int,
    preset: str | None,
    points: int | None,
    shares: tuple[float, float, float] | None,
    size: float | None,
    gutter: str,
    paper: Path | None,
    **strengths: float,
) -> int:
    """Write damaged copies of pages, each with its OCR as ALTO beside it."""
    from georges_plugin.research.degrading import degrade_document, load_paper
    from georges_plugin.research.synthesis.degradation import Degradation

    spots = Spots()
    if preset or points or shares or size or not (paper or any(strengths.values())):
        spots = PRESETS[preset or "Md"]
        counts = spots.cuts, spots.touching, spots.isolated
        points = sum(counts) if points is None else points
        spots = Spots.shared(points, shares or counts, size or spots.size)
    degradation = Degradation(
        spots=spots,
        gutter_on_right=gutter == "right",
        paper=load_paper(paper) if paper else (),
        **strengths,
    )
    done, failures = degrade_document(source, ocr, output, degradation, seed)
    for failure in failures:
        click.echo(f"georges: {failure.error}", err=True)
    if done:
        click.echo(f"{done} page(s) degraded into {click.format_filename(output)}")
    return exit_code(done, len(failures))
