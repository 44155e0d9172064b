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
from georges_plugin.cli.log_options import log_options
from georges_plugin.cli.options import together
from georges_plugin.errors import InputError, UsageError
from georges_plugin.outputs.ledger import RECORD, Ledger
from georges_plugin.storage.atomic import clear_drafts

# Kitodo reads stderr only once stdout has ended, so a full pipe would block the task for ever.
MAX_ERRORS, MAX_ERROR_LENGTH = 10, 300
NO_REFRAMING = (
    "this step cannot split, straighten or crop: the host keeps the old OCR and its list of pages, "
    "which would no longer fit the images; use 'georges run --reframe', or give --no-reframe"
)

NO_TURNING = (
    "this step cannot turn or withhold pages, since the host keeps their OCR and its list of them; "
    "give --no-upright, --no-withhold-blank and --no-withhold-targets"
)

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
    log_options,
)


class Folders(NamedTuple):
    """Both folders are relative to the process folder."""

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
    """Clean a process's masters. The record lies above the images, since hosts count those."""
    from georges_plugin.outputs.replacing import ReplacedFiles
    from georges_plugin.pipeline.commands.plain_files import clean_into
    from georges_plugin.pipeline.folder.plain_output import PlainOutput
    from georges_plugin.sources.opening import open_source

    if not process.is_dir():
        raise InputError(process, "no such folder")
    if not (masters and into):
        found = usual(process, into)
        masters, into = masters or found.masters, into or found.into
    output, settings = process / into, load_settings(process, **options)
    if settings.reframes:
        raise UsageError(NO_REFRAMING)
    if settings.upright or settings.withhold_blank or settings.withhold_targets:
        raise UsageError(NO_TURNING)
    with _stderr_on_stdout():
        document, ledger = (
            open_source(process, settings, output, process / masters),
            Ledger.of(process, into),
        )
        files = ReplacedFiles.of(document, ledger, suffix and f".{suffix}", replace)
        clear_drafts(output)
        document, plain = (
            document.warned(*files.warnings),
            PlainOutput(output, None, process, process / masters),
        )
        report = clean_into(plugin_manager(), process, document, files, settings, plain)
    ledger.close(report.to_json())
    return report


@contextmanager
def _stderr_on_stdout() -> Iterator[None]:
    """Send stderr to stdout, since any line there fails a Goobi step, even a decoder's."""
    sys.stderr.flush()
    stderr = os.dup(2)
    os.dup2(1, 2)
    try:
        yield
    finally:
        sys.stderr.flush()
        os.dup2(stderr, 2)


def conclude_step(report: Report, process: Path, *, on_stderr: bool = True) -> int:
    """Name every failed page on stdout and the first few on stderr, and return the status."""
    with _stderr_on_stdout():
        conclude(report, process)
    if on_stderr:
        for failure in report.failed[:MAX_ERRORS]:
            click.echo(f"georges: {failure.error[-MAX_ERROR_LENGTH:]}", err=True)
        if (more := len(report.failed) - MAX_ERRORS) > 0:
            click.echo(f"georges: {more} more page(s) failed; {RECORD} names them", err=True)
    return report.exit_code
