"""`georges-goobi`: a script step for Goobi workflow."""

import re
from pathlib import Path
from typing import Any

import click

from georges_plugin import cli
from georges_plugin.cli.grouped_help import GroupedCommand
from georges_plugin.cli.options import PATH
from georges_plugin.errors import InputError
from georges_plugin.sources.listing import list_entries, list_subfolders
from georges_plugin.sources.packages.folders import MASTER_FOLDERS, is_named

from .script_step import Folders, conclude_step, run_step, step_options

STATUS = {"reopen": 98, "wait": 99}
MASTERS = (r"(?:master|orig)_(.+)_(?:media|tif)", r"(.+)_master")
MEDIA = ("_media", "_tif")


@click.command("georges-goobi", cls=GroupedCommand)
@click.argument("process", type=PATH)
@step_options
@click.option(
    "--on-failure",
    type=click.Choice(["error", *STATUS]),
    default="error",
    show_default=True,
    help="What becomes of the step when some pages fail.",
)
def step(process: Path, on_failure: str, **options: Any) -> int:
    """Clean images/<title>_master of a Goobi PROCESS folder into images/<title>_media."""
    report = run_step(process, _find_folders, **options)
    if report.exit_code == 1 and on_failure in STATUS:
        conclude_step(report, process, on_stderr=False)
        return STATUS[on_failure]
    return conclude_step(report, process)


def _find_folders(process: Path, into: str | None) -> Folders:
    """Return the folders. Goobi creates empty master folders, so one with scans comes first."""
    from georges_plugin.sources.packages.inventory import find_scan_folder
    from georges_plugin.sources.packages.members import Folder

    images = process / "images"
    names = [folder.name for folder in list_subfolders(images)] if images.is_dir() else []
    titles = {
        name: match[1] for rule in MASTERS for name in names if (match := re.fullmatch(rule, name))
    }
    # With a title such as orig_letters, the media folder is named like a master folder too.
    derived = {f"{title}{ending}" for title in titles.values() for ending in MEDIA}
    masters = [name for name in titles if name not in derived]
    masters = [name for name in masters if Folder(images / name).images] or masters[:1]
    if into and not masters and is_named(found := find_scan_folder(process, None), *MASTER_FOLDERS):
        return Folders(found.relative_to(process).as_posix(), into)
    if len(masters) != 1:
        raise InputError(
            process,
            "has no single images/<title>_master; is it a process folder? "
            "--masters and --into name other folders",
        )
    media = [f"{titles[masters[0]]}{ending}" for ending in MEDIA]
    used = [name for name in media if name in names and list_entries(images / name)]
    existing = [name for name in media if name in names]
    return Folders(f"images/{masters[0]}", f"images/{(used or existing or media)[0]}")


def main() -> None:
    cli.main(step)
