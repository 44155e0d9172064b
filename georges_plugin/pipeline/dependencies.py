"""What the plugins that have a say in a page depend on, as a part of the cache's key."""

import json
from functools import cache
from pathlib import Path

import pluggy

from georges_plugin.errors import PluginError
from georges_plugin.model.document import Scan
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.plugins import find_extensions, hooks_of, label, list_plugins
from georges_plugin.storage.checksums import file_digest


def identify_plugins(
    hook: pluggy.HookRelay, stage: str, scan: Scan, settings: Settings
) -> list[object] | None:
    """Return values that change whenever a plugin would treat the scan differently in this stage.

    None says that some plugin does not tell.
    """
    if not (extensions := find_extensions(hook, hooks_of(stage))):
        return []
    telling = {id(one.plugin): one for one in hook.georges_list_dependencies.get_hookimpls()}
    given = {"scan": scan, "settings": settings}
    identity: list[object] = [list_plugins(hook, hooks_of(stage))]
    for plugin in (extension.plugin for extension in extensions):
        if not (asked := telling.get(id(plugin))):
            return None
        if (values := asked.function(*(given[name] for name in asked.argnames))) is None:
            return None
        try:
            listed = json.dumps(values, default=_describe, sort_keys=True)
        except (TypeError, ValueError) as error:
            raise PluginError(
                f"plugin {label(plugin)} failed in georges_list_dependencies: {error}"
            ) from None
        identity.append(
            (label(plugin), _digest_source(asked.function.__code__.co_filename), listed)
        )
    return identity


def _describe(value: object) -> object:
    """Return a file or a folder by its content, wherever it lies."""
    if not isinstance(value, Path):
        raise TypeError(f"a {type(value).__name__} is no text, number, list, dictionary or path")
    if not value.is_dir():
        return file_digest(value)
    return {path.relative_to(value).as_posix(): file_digest(path) for path in value.rglob("*")}


@cache
def _digest_source(file: str) -> str | None:
    """Return a checksum of a plugin's source file. A process goes on running what it first saw."""
    return file_digest(Path(file))
