"""Making plugin managers, in the main process and in workers."""

import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from types import ModuleType

import pluggy

from georges_plugin import hookspecs
from georges_plugin.errors import FileError, PluginError, UsageError, explain
from georges_plugin.model.plugin_tables import plugin_key
from georges_plugin.model.provenance import Plugin
from georges_plugin.model.settings import Settings

OWN_PACKAGES = "georges_plugin", "georges_hooks"  # such as of the progress bar


def hooks_of(stage: str | None = None) -> list[str]:
    """Return the hooks whose results a stage depends on, or all that run in workers."""
    return [name for name, stages in hookspecs.PAGE_HOOKS.items() if not stage or stage in stages]


def plugin_manager(plugins: Iterable[object] = ()) -> pluggy.PluginManager:
    """Return a new manager with the built-in stages, every installed plugin, and `plugins`."""
    manager = make_manager({})
    try:
        manager.load_setuptools_entrypoints(hookspecs.PROJECT)
    except Exception as error:
        raise UsageError(f"an installed GEORGES plugin fails to load: {explain(error)}") from error
    for plugin in plugins:
        manager.register(plugin)
    return manager


def make_manager(plugins: dict[str, object]) -> pluggy.PluginManager:
    """Return a new manager with these plugins and no others."""
    manager = pluggy.PluginManager(hookspecs.PROJECT)
    manager.add_hookspecs(hookspecs)
    for name, plugin in plugins.items():
        manager.register(plugin, name)
    return manager


def list_worker_plugins(manager: pluggy.PluginManager) -> dict[str, object]:
    """Return the plugins that workers need, by name, in the order of their registration."""
    needed = {
        implementation.plugin_name
        for hook in hooks_of()
        for implementation in getattr(manager.hook, hook).get_hookimpls()
    }
    return {name: plugin for name, plugin in manager.list_name_plugin() if name in needed}


def label(plugin: object) -> str:
    return str(getattr(plugin, "__name__", type(plugin).__name__))


def is_extended(hook: pluggy.HookRelay, names: Iterable[str]) -> bool:
    """Return whether any of these hooks has an implementation besides the built-in one."""
    return bool(find_extensions(hook, names))


def find_extensions(hook: pluggy.HookRelay, names: Iterable[str]) -> list[pluggy.HookImpl]:
    """Return one implementation of each plugin that is not built in and has any of these hooks."""
    every = (found for name in names for found in getattr(hook, name).get_hookimpls())
    return list({id(found.plugin): found for found in every if not _is_built_in(found)}.values())


def _is_built_in(implementation: pluggy.HookImpl) -> bool:
    return label(implementation.plugin).startswith("georges_hooks.")


def list_plugins(hook: pluggy.HookRelay, names: Iterable[str] | None = None) -> tuple[Plugin, ...]:
    """Return the third-party plugins that implement these hooks, or any, with their versions."""
    plugins = []
    for found in find_extensions(hook, vars(hook) if names is None else names):
        package = _name_module(found.plugin).partition(".")[0]
        if package not in OWN_PACKAGES:
            stated = getattr(found.plugin, "__version__", None)
            plugins.append(
                Plugin(label(found.plugin), str(stated) if stated else _find_version(package))
            )
    return tuple(sorted(plugins, key=lambda plugin: plugin.name))


def _name_module(plugin: object) -> str:
    return (
        plugin.__name__
        if isinstance(plugin, ModuleType)
        else str(getattr(plugin, "__module__", ""))
    )


@cache
def _find_version(package: str) -> str | None:
    """Return the version of the distribution that installed a package, if one did."""
    from importlib import metadata

    points = metadata.entry_points(group=hookspecs.PROJECT)
    own = (point.dist for point in points if point.module.partition(".")[0] == package)
    return next((distribution.version for distribution in own if distribution), None)


def warn_of_unused_tables(hook: pluggy.HookRelay, settings: Settings) -> list[str]:
    """Return a warning for each table of settings whose plugin is not there."""
    found = find_extensions(hook, vars(hook))
    names = {plugin_key(name) for one in found for name in (one.plugin_name, label(one.plugin))}
    return [
        f"the settings in [plugins.{name}] are not used, since no plugin of that name is installed"
        for name in settings.plugin_settings or ()
        if name not in names
    ]


@contextmanager
def naming_plugins(hook: pluggy.HookRelay) -> Iterator[None]:
    """Turn an exception raised in a third-party plugin into an error that names the plugin."""
    try:
        yield
    except Exception as error:
        owners = {
            getattr(found.function, "__code__", None): (found, name)
            for name, caller in vars(hook).items()
            for found in caller.get_hookimpls()
        }
        frames = [frame.f_code for frame, _ in traceback.walk_tb(error.__traceback__)]
        found, name = next(
            (owners[code] for code in reversed(frames) if code in owners), (None, "")
        )
        if found is None or _is_built_in(found) or isinstance(error, FileError | PluginError):
            raise
        cause = f"{type(error).__name__}: {error}"
        raise PluginError(f"plugin {label(found.plugin)} failed in {name}: {cause}") from error
