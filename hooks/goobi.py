"""`georges-goobi`: a script step for Goobi workflow."""

import os
import sys
from pathlib import Path
from typing import Any

import click

from georges_plugin import cli
from georges_plugin.cli.cleaning import conclude
from georges_plugin.cli.options import PATH
from georges_plugin.errors import InputError

from .script_step import run_step, step_options

STATUS = {"reopen": 98, "wait": 99}


@click.command("georges-goobi")
@click.argument("process", type=PATH)
@step_options
@click.option(
    "--on-failure",
    type=click.Choice(["error", *STATUS]),
    default="error",
    show_default=True,
    help="What becomes of the step when some pages fail.",
)
def step(process: Path, into: str | None, on_failure: str, **options: Any) -> int:
    """Clean images/<title>_master of a Goobi PROCESS folder into images/<title>_media."""
    # Any line on stderr fails a Goobi step, even a decoder's warning from a worker.
    sys.stderr.flush()
    stderr = os.dup(2)
    os.dup2(1, 2)
    try:
        report = run_step(process, into or _media_folder(process), **options)
        if report.exit_code == 1 and on_failure in STATUS:
            conclude(report, process)
            return STATUS[on_failure]
    finally:
        sys.stderr.flush()
        os.dup2(stderr, 2)
    return conclude(report, process)


def _media_folder(process: Path) -> str:
    masters = [*process.glob("images/*_master"), *process.glob("images/master_*_media")]
    if len(masters) != 1:
        raise InputError(process, "has no single images/<title>_master; is it a process folder?")
    name = masters[0].name
    title = name.removesuffix("_master") if name.endswith("_master") else name[7:-6]
    return f"images/{title}_media"


def main() -> None:
    cli.main(step)
