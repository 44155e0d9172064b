"""`georges-kitodo`: a script task for Kitodo.Production."""

from pathlib import Path
from typing import Any

import click

from georges_plugin import cli
from georges_plugin.cli.cleaning import conclude

from .script_step import run_step, step_options


@click.command("georges-kitodo")
@click.argument("process", nargs=-1, required=True)
@step_options
def step(process: tuple[str, ...], into: str | None, **options: Any) -> int:
    """Clean the scans of a Kitodo PROCESS folder into jpgs/max."""
    # Kitodo splits its command at every space and knows no quoting.
    folder = Path(" ".join(process))
    return conclude(run_step(folder, into or "jpgs/max", **options), folder)


def main() -> None:
    cli.main(step)
