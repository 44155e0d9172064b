"""The options `-v` and `--log`, which every command has."""

import logging
import re
import sys
from contextlib import suppress
from pathlib import Path

import click

from georges_plugin.cli.options import PATH, together
from georges_plugin.errors import OutputError, write_error
from georges_plugin.log import PACKAGE
from georges_plugin.model.version import __version__

FORMAT = logging.Formatter("%(asctime)s %(levelname)-7s %(message)s")
LOG_LINE = re.compile(rb"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d,\d{3} [A-Z]+ ")


class _LogFile(logging.FileHandler):
    """If it cannot be written, as on a full disk, it says so once and the run goes on."""

    def handleError(self, record: logging.LogRecord) -> None:
        PACKAGE.removeHandler(self)
        with suppress(OSError):
            self.close()
        click.echo(f"warning: {click.format_filename(self.baseFilename)}: the log is incomplete")


def _add_handler(handler: logging.Handler) -> None:
    handler.setFormatter(FORMAT)
    PACKAGE.addHandler(handler)
    PACKAGE.setLevel(logging.DEBUG)
    started = {"msg": f"GEORGES {__version__} in {Path.cwd()}", "levelname": "INFO"}
    handler.handle(logging.makeLogRecord(started))


def _log_to_stderr(context: click.Context, option: click.Parameter, is_wanted: bool) -> None:
    if is_wanted:
        _add_handler(logging.StreamHandler(sys.stderr))


def _log_to_file(context: click.Context, option: click.Parameter, path: Path | None) -> None:
    if not path:
        return
    try:
        if path.is_file() and path.suffix != ".log":
            with path.open("rb") as file:
                if (start := file.read(64)) and not LOG_LINE.match(start):
                    raise OutputError(path, "is no log, and would be spoilt; name another file")
        path.parent.mkdir(parents=True, exist_ok=True)
        _add_handler(_LogFile(path, encoding="utf-8", errors="backslashreplace"))
    except OSError as error:
        raise write_error(path, error) from error


log_options = together(
    click.option(
        "-v",
        "--verbose",
        is_flag=True,
        expose_value=False,
        callback=_log_to_stderr,
        help="Show what is read, decided, skipped and redone, and how long each stage takes.",
    ),
    click.option(
        "--log",
        type=PATH,
        metavar="FILE",
        expose_value=False,
        callback=_log_to_file,
        help="Add the same lines to this file, with the traceback of any unexpected error.",
    ),
)
