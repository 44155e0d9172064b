"""Making plugin managers, in the main process and in workers."""

from collections.abc import Iterable

import pluggy

from georges_plugin import hookspecs
from georges_plugin.errors import UsageError, explain

WORKER_HOOKS = (
    "georges_read_ocr",
    "georges_find_anchor_words",
    "georges_compute_index",
    "georges_predict_triple",
    "georges_clean_page",
    "georges_emit_derivatives",
)


def plugin_manager(plugins: Iterable[object] = ()) -> pluggy.PluginManager:
    """A new manager with the built-in stages, every installed plugin, and then `plugins`."""
    manager = manager_of({})
    try:
        manager.load_setuptools_entrypoints(hookspecs.PROJECT)
    except Exception as error:
        raise UsageError(f"an installed GEORGES plugin fails to load: {explain(error)}") from error
    for plugin in plugins:
        manager.register(plugin)
    return manager


def manager_of(plugins: dict[str, object]) -> pluggy.PluginManager:
    """A new manager with these plugins and no others."""
    manager = pluggy.PluginManager(hookspecs.PROJECT)
    manager.add_hookspecs(hookspecs)
    for name, plugin in plugins.items():
        manager.register(plugin, name)
    return manager


def worker_plugins(manager: pluggy.PluginManager) -> dict[str, object]:
    """The plugins that workers need, by name, in the order of their registration."""
    needed = {
        implementation.plugin_name
        for hook in WORKER_HOOKS
        for implementation in getattr(manager.hook, hook).get_hookimpls()
    }
    return {name: plugin for name, plugin in manager.list_name_plugin() if name in needed}
