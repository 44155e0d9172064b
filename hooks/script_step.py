"""What the Goobi and Kitodo steps share: a process folder in, a folder of derivatives out."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import click

from georges_plugin import Report, load_settings, plugin_manager
from georges_plugin.cli.cleaning import cleaning_options, conclude
from georges_plugin.cli.options import together
from georges_plugin.errors import InputError, OutputError
from georges_plugin.sources.listing import entries
from georges_plugin.storage.atomic import clear_drafts, is_torn, write_json

RECORD = "georges-step.json"
# Kitodo reads stderr only once stdout has ended, so a full pipe would block the task for ever.
MAX_ERRORS, MAX_ERROR_LENGTH = 10, 300

step_options = together(
    click.option(
        "--masters", metavar="FOLDER", help="What to read, relative to the process folder."
    ),
    click.option(
        "--into", metavar="FOLDER", help="Where to write, relative to the process folder."
    ),
    click.option(
        "--format",
        "suffix",
        type=click.Choice(["jpg", "tif", "png", "jp2"]),
        help="Default: that of the derivatives that are there, else jpg.",
    ),
    click.option("--replace", is_flag=True, help="Overwrite derivatives made by another program."),
    cleaning_options,
)


class Folders(NamedTuple):
    """Relative to the process folder."""

    masters: str
    into: str


def run_step(
    process: Path,
    usual: Callable[[Path, str | None], Folders],
    masters: str | None,
    into: str | None,
    suffix: str | None,
    replace: bool,
    **options: Any,
) -> Report:
    """The record goes in the process folder: both hosts count every file in an image folder."""
    from georges_plugin.outputs.replacing import ReplacedFiles
    from georges_plugin.pipeline.images import clean_into
    from georges_plugin.sources.opening import open_source

    if not process.is_dir():
        raise InputError(process, "no such folder")
    if not (masters and into):
        found = usual(process, into)
        masters, into = masters or found.masters, into or found.into
    output, record, settings = process / into, process / RECORD, load_settings(process, **options)
    with _stderr_on_stdout():
        document = open_source(process, settings, output, process / masters)
        files = ReplacedFiles.of(document, output, suffix and f".{suffix}")
        if output.is_dir() and entries(output) and not (replace or _was_written(record, into)):
            raise OutputError(
                output, "holds files already; --replace overwrites them, --into avoids them"
            )
        clear_drafts(output)
        if not record.exists():  # a run that is cut off must not lock the next one out
            write_json(record, {"folder": into}, durable=True)
        report = clean_into(plugin_manager(), document.warned(*files.warnings), files, settings)
    write_json(record, {**report.to_json(), "folder": into}, durable=True)
    return report


def _was_written(record: Path, into: str) -> bool:
    from georges_plugin.sources.manifests.nodes import read_json

    return record.is_file() and not is_torn(record) and read_json(record).get("folder") == into


@contextmanager
def _stderr_on_stdout() -> Iterator[None]:
    """Any line on stderr fails a Goobi step, even a decoder's warning from a worker."""
    sys.stderr.flush()
    stderr = os.dup(2)
    os.dup2(1, 2)
    try:
        yield
    finally:
        sys.stderr.flush()
        os.dup2(stderr, 2)


def conclude_step(report: Report, process: Path, *, on_stderr: bool = True) -> int:
    """Every failed page is named on stdout, and the first few on stderr too."""
    with _stderr_on_stdout():
        conclude(report, process)
    if on_stderr:
        for failure in report.failed[:MAX_ERRORS]:
            click.echo(f"georges: {failure.error[-MAX_ERROR_LENGTH:]}", err=True)
        if (more := len(report.failed) - MAX_ERRORS) > 0:
            click.echo(f"georges: {more} more page(s) failed; {RECORD} names them", err=True)
    return report.exit_code
