"""The settings of plugins: one table for each, as `[plugins.NAME]` in a `georges.toml`."""

import json
from collections.abc import Mapping
from datetime import date, time
from os import PathLike
from typing import Any

from georges_plugin.errors import UsageError

Tables = dict[str, dict[str, Any]]


def plugin_key(name: str) -> str:
    """Return a plugin's name in the one spelling that it is compared in.

    >>> plugin_key("House-Style")
    'house_style'
    """
    return name.casefold().replace("-", "_")


def normalise_tables(given: object) -> Tables | None:
    """Return the tables as JSON has them, so that they are the same once stored and read again."""
    if not given:
        return None
    if not (isinstance(given, Mapping) and all(isinstance(t, Mapping) for t in given.values())):
        raise UsageError(
            "the settings of plugins are one table for each, such as [plugins.my-plugin]"
        )
    tables = {plugin_key(str(name)): table for name, table in given.items()}
    if len(tables) < len(given):
        raise UsageError(
            f"a plugin has two tables of settings, among: {', '.join(map(str, given))}"
        )
    try:
        normal: Tables = json.loads(json.dumps(tables, default=_as_json, sort_keys=True))
    except (TypeError, ValueError, RecursionError) as error:
        raise UsageError(f"the settings of plugins cannot be stored: {error}") from None
    return normal


def _as_json(value: object) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, PathLike):
        return str(value)
    raise TypeError(f"a {type(value).__name__} is no text, number, date, list or table")
