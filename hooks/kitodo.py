"""`georges-kitodo`: a script task for Kitodo.Production."""

from pathlib import Path
from typing import Any

import click

from georges_plugin import cli
from georges_plugin.cli.grouped_help import GroupedCommand

from .script_step import Folders, conclude_step, run_step, step_options


@click.command("georges-kitodo", cls=GroupedCommand)
@click.argument("process", nargs=-1, required=True)
@step_options
def step(process: tuple[str, ...], **options: Any) -> int:
    """Clean the scans of a Kitodo PROCESS folder into jpgs/max."""
    # Kitodo splits its command at every space and knows no quoting.
    folder = Path(" ".join(process))
    return conclude_step(run_step(folder, _find_folders, **options), folder)


def _find_folders(process: Path, into: str | None) -> Folders:
    """Return the folders. All in jpgs is a derivative, so masters are sought in images first."""
    from georges_plugin.sources.packages.inventory import find_scan_folder

    if (images := process / "images").is_dir():
        masters = find_scan_folder(images, process / into if into else None)
    else:
        masters = find_scan_folder(process, process / "jpgs")
    return Folders(masters.relative_to(process).as_posix(), "jpgs/max")


def main() -> None:
    cli.main(step)
