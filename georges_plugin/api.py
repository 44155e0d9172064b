"""The entry point for hosts that do not use pluggy."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from georges_plugin.plugins import plugin_manager
from georges_plugin.report import Report
from georges_plugin.settings import Settings


def process_document(
    source: str | PathLike[str],
    output: str | PathLike[str],
    *,
    plugins: Iterable[object] = (),
    **settings: Any,
) -> Report:
    """Clean the document at `source` and publish it in `output`, as `georges run` does.

    The keywords are those of `Settings`; `plugins` join the installed ones for this call. Pages
    that fail are listed in the report. Anything that stops the whole document is a `GeorgesError`.
    """
    manager = plugin_manager(plugins)
    report: Report = manager.hook.georges_process_document(
        manager=manager, source=Path(source), output=Path(output), settings=Settings(**settings)
    )
    return report
