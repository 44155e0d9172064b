"""Running the pages of a document in worker processes, or in this one."""

import pickle
import threading
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, Generic, Self, TypeVar

import cloudpickle
import pluggy

from georges_plugin.errors import UsageError
from georges_plugin.plugins import label, manager_of, worker_plugins
from georges_plugin.runtime.pool import Died, Item, Pool, Result

Way = TypeVar("Way")

_way: Any


def _start_worker(plugins: dict[str, bytes], make_way: Callable[[pluggy.HookRelay], Any]) -> None:
    global _way
    _way = make_way(
        manager_of({name: pickle.loads(plugin) for name, plugin in plugins.items()}).hook
    )


def _work(step: Callable[[Any, Item], Result], item: Item) -> Result:
    return step(_way, item)


class Workers(Generic[Way]):
    """Each process has the manager's plugins, and a way of its own made from their hooks."""

    def __init__(
        self,
        manager: pluggy.PluginManager,
        make_way: Callable[[pluggy.HookRelay], Way],
        jobs: int,
        meanwhile: Callable[[], object] | None = None,
    ) -> None:
        self._aside = threading.Thread(target=meanwhile)
        self._way = make_way(manager.hook)
        self._pool = Pool(jobs, _start_worker, _pickled(manager), make_way) if jobs > 1 else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        if self._pool:
            self._pool.__exit__(error_type)
        if self._aside.ident:
            self._aside.join()

    def run(
        self, step: Callable[[Way, Item], Result], items: Iterable[Item]
    ) -> Iterator[tuple[Item, Result | Died]]:
        """Each item with its result, as they finish."""
        if not self._pool:
            yield from ((item, step(self._way, item)) for item in items)
            return
        for outcome in self._pool.run(partial(_work, step), items):
            if not self._aside.ident:  # not before: a process with threads cannot be forked
                self._aside.start()
            yield outcome


def _pickled(manager: pluggy.PluginManager) -> dict[str, bytes]:
    plugins = {}
    for name, plugin in worker_plugins(manager).items():
        try:
            plugins[name] = cloudpickle.dumps(plugin)
        except Exception as error:
            raise UsageError(
                f"plugin {label(plugin)} cannot be sent to worker processes ({error}); use jobs=1"
            ) from error
    return plugins
