"""The entry point for hosts that do not use pluggy."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from georges_plugin.model.report import Report
from georges_plugin.pipeline.plugins import plugin_manager
from georges_plugin.sources.configuration import load_settings


def process_document(
    source: str | PathLike[str],
    output: str | PathLike[str],
    *,
    plugins: Iterable[object] = (),
    **settings: Any,
) -> Report:
    """Clean the document at `source` and publish it in `output`, as `georges run` does.

    The keywords are those of `Settings`, and override a `georges.toml`. `plugins` join the
    installed ones for this call. Pages that fail are listed in the report; anything that stops the
    whole document is a `GeorgesError`.
    """
    where = source if isinstance(source, str) and "://" in source else Path(source)
    manager = plugin_manager(plugins)
    report: Report = manager.hook.georges_process_document(
        manager=manager,
        source=where,
        output=Path(output),
        settings=load_settings(where, **settings),
    )
    return report
