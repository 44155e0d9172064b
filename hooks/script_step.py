"""What the Goobi and Kitodo steps share: a process folder in, a folder of derivatives out."""

from pathlib import Path
from typing import Any

import click

from georges_plugin import Report, load_settings, plugin_manager
from georges_plugin.atomic import write_json
from georges_plugin.cli.cleaning import cleaning_options
from georges_plugin.cli.options import together
from georges_plugin.documents.listing import entries
from georges_plugin.errors import OutputError

RECORD = "georges-step.json"

step_options = together(
    click.option(
        "--into", metavar="FOLDER", help="Where to write, relative to the process folder."
    ),
    click.option("--format", "suffix", type=click.Choice(["jpg", "tif", "png"]), default="jpg"),
    click.option("--replace", is_flag=True, help="Overwrite derivatives made by another program."),
    cleaning_options,
)


def run_step(process: Path, into: str, suffix: str, replace: bool, **options: Any) -> Report:
    """The record goes in the process folder: both hosts count every file in an image folder."""
    from georges_plugin.iiif.nodes import read_json
    from georges_plugin.pipeline.images import clean_to_images

    output, record = process / into, process / RECORD
    ours = record.is_file() and read_json(record).get("folder") == into
    if output.is_dir() and entries(output) and not (ours or replace):
        raise OutputError(
            output, "holds files already; --replace overwrites them, --into avoids them"
        )
    settings = load_settings(process, **options)
    report = clean_to_images(plugin_manager(), process, output, settings, f".{suffix}")
    if report.pages:
        write_json(record, {**report.to_json(), "folder": into})
    return report
