"""Progress bars. Off a terminal there is none: for Goobi, any line on stderr is a failure."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from georges_plugin.hookspecs import hookimpl
from georges_plugin.log import PACKAGE
from georges_plugin.model.document import Document

Advance = Callable[[int], None]


@contextmanager
def progress_bar(title: str) -> Iterator[Advance | None]:
    """Yield a function to call after each step with the number of steps, or None."""
    is_verbose = any(getattr(handler, "stream", None) is sys.stderr for handler in PACKAGE.handlers)
    if is_verbose or not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    # Redrawn by us, not by a thread, so that workers can be forked.
    with Progress(
        *columns, console=Console(stderr=True), transient=True, auto_refresh=False
    ) as bar:
        task = bar.add_task(title, total=None)
        yield lambda total: bar.update(task, total=total, advance=1, refresh=True)


@dataclass(frozen=True)
class _PageCounter:
    advance: Advance

    @hookimpl
    def georges_page_done(self, document: Document) -> None:
        self.advance(len(document.scans))


@contextmanager
def progress_plugins() -> Iterator[list[object]]:
    """Yield the bar of a document's pages, as a plugin like any other."""
    with progress_bar("Cleaning") as advance:
        yield [_PageCounter(advance)] if advance else []
