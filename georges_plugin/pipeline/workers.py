"""Running pages in worker processes, or in this one."""

import pickle
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from itertools import islice
from typing import Any, Self, TypeVar

import pluggy

from georges_plugin.errors import InputError, UsageError
from georges_plugin.pipeline.page import Context, Task, failure
from georges_plugin.plugins import manager_of, worker_plugins
from georges_plugin.report import PageFailure

Result = TypeVar("Result")
Step = Callable[[pluggy.HookRelay, Context, Task], Result]

# The pages fill the cores already; threads inside a worker only compete with the others.
ONE_THREAD = dict.fromkeys(
    ("OMP_THREAD_LIMIT", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"), "1"
)

_worker: tuple[pluggy.HookRelay, Context]


def _start_worker(plugins: dict[str, bytes], context: Context) -> None:
    global _worker
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    manager = manager_of({name: pickle.loads(plugin) for name, plugin in plugins.items()})
    _worker = manager.hook, context


def _work(step: Step[Result], task: Task) -> Result:
    return step(*_worker, task)


class Workers:
    """A pool that knows the plugins and the context of one document.

    loky starts clean processes, which is safe in a threaded host, yet does not import the
    host's main module again and can send plugins defined there.
    """

    def __init__(self, manager: pluggy.PluginManager, context: Context, pages: int) -> None:
        self._manager, self._context = manager, context
        self._pool: Any = None
        self._jobs = min(context.settings.jobs or pages, pages)
        if self._jobs > 1 and not context.settings.jobs:
            from loky import cpu_count

            self._jobs = min(self._jobs, cpu_count())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(kill_workers=error_type is not None)

    def run(
        self, step: Step[Result], tasks: Iterable[Task]
    ) -> Iterator[tuple[Task, Result | PageFailure]]:
        """Each task with its result, as they finish."""
        if self._jobs == 1:
            yield from ((task, step(self._manager.hook, self._context, task)) for task in tasks)
            return
        waiting = iter(tasks)
        running: dict[Future[Result], Task] = {}
        while True:
            for task in islice(waiting, 2 * self._jobs - len(running)):
                running[self._submit(step, task)] = task
            if not running:
                return
            done, _ = wait(running, return_when=FIRST_COMPLETED)
            for future in done:
                if not isinstance(future.exception(), BrokenExecutor):
                    yield running.pop(future), future.result()
            if any(future in running for future in done):
                # A dead worker takes the pool with it. One at a time, the page at fault shows.
                self._pool = None
                yield from ((task, self._run_alone(step, task)) for task in running.values())
                running.clear()

    def _run_alone(self, step: Step[Result], task: Task) -> Result | PageFailure:
        try:
            return self._submit(step, task).result()
        except BrokenExecutor:
            self._pool = None
            cause = "the worker died on this page: out of memory, or a crash in a decoder or plugin"
            return failure(task.scan, InputError(task.scan.path, cause))

    def _submit(self, step: Step[Result], task: Task) -> "Future[Result]":
        self._pool = self._pool or self._start()
        future: Future[Result]
        try:
            future = self._pool.submit(_work, step, task)
        except BrokenExecutor as error:
            future = Future()
            future.set_exception(error)
        return future

    def _start(self) -> Any:
        from loky import ProcessPoolExecutor
        from loky.backend.reduction import dumps

        plugins = {}
        for name, plugin in worker_plugins(self._manager).items():
            try:
                plugins[name] = bytes(dumps(plugin))
            except Exception as error:
                label = getattr(plugin, "__name__", type(plugin).__name__)
                raise UsageError(
                    f"plugin {label} cannot be sent to worker processes ({error}); use jobs=1"
                ) from error
        return ProcessPoolExecutor(
            self._jobs, initializer=_start_worker, initargs=(plugins, self._context), env=ONE_THREAD
        )
