"""The progress bar, a plugin like any other."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from georges_plugin.documents.model import Document
from georges_plugin.hookspecs import hookimpl

if TYPE_CHECKING:
    from rich.progress import Progress


class _Bar:
    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._task = progress.add_task("Cleaning", total=None)

    @hookimpl
    def georges_page_done(self, document: Document) -> None:
        self._progress.update(self._task, total=len(document.scans), advance=1)


@contextmanager
def progress_plugins() -> Iterator[list[object]]:
    """A bar if stderr is a terminal, else nothing: for Goobi, any line there is a failure."""
    if not sys.stderr.isatty():
        yield []
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        yield [_Bar(progress)]
