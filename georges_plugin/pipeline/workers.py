"""Running the pages of a document in worker processes, or in this one."""

import pickle
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Self, TypeVar

import cloudpickle
import pluggy

from georges_plugin.errors import InputError, UsageError
from georges_plugin.pipeline.page import Context, Task, failure
from georges_plugin.pipeline.pool import DIED, Died, Pool, usable_cores
from georges_plugin.plugins import label, manager_of, worker_plugins
from georges_plugin.report import PageFailure

Result = TypeVar("Result")
Step = Callable[[pluggy.HookRelay, Context, Task], Result]

_worker: tuple[pluggy.HookRelay, Context]


def _start_worker(plugins: dict[str, bytes], context: Context) -> None:
    global _worker
    manager = manager_of({name: pickle.loads(plugin) for name, plugin in plugins.items()})
    _worker = manager.hook, context


def _work(step: Step[Result], task: Task) -> Result:
    return step(*_worker, task)


class Workers:
    def __init__(self, manager: pluggy.PluginManager, context: Context, pages: int) -> None:
        self._hook, self._context = manager.hook, context
        jobs = min(context.settings.jobs or usable_cores(), pages) if pages > 1 else 1
        self._pool = Pool(jobs, _start_worker, _pickled(manager), context) if jobs > 1 else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        if self._pool:
            self._pool.__exit__(error_type)

    def run(
        self, step: Step[Result], tasks: Iterable[Task]
    ) -> Iterator[tuple[Task, Result | PageFailure]]:
        """Each task with its result, as they finish."""
        if not self._pool:
            yield from ((task, step(self._hook, self._context, task)) for task in tasks)
            return
        for task, result in self._pool.run(partial(_work, step), tasks):
            if isinstance(result, Died):
                yield task, failure(task.scan, InputError(task.scan.path, DIED))
            else:
                yield task, result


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
