"""Taking pages through a step, in worker processes or in this one. A page fails alone."""

import pickle
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, Self, TypeVar

import cloudpickle
import pluggy

from georges_plugin.errors import InputError, UsageError, find_full_disk
from georges_plugin.log import get_logger, log_about, log_error
from georges_plugin.model.document import Scan
from georges_plugin.model.page_result import PageFailure
from georges_plugin.pipeline.cache import StageCache
from georges_plugin.pipeline.plugins import label, list_worker_plugins, make_manager, naming_plugins
from georges_plugin.pipeline.stages.open_scan import OpenScan
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.values import Context, PageState, Request, Writer
from georges_plugin.pipeline.workers.pool import DIED, Died, Pool
from georges_plugin.storage.scratch_cache import ScratchCache

Item = TypeVar("Item", Request, PageState)
Result = TypeVar("Result")
LONGEST_RUN = 8  # pages in a row that one worker takes

log = get_logger(__name__)


class Worker(NamedTuple):
    """It holds what each process needs to clean pages."""

    context: Context
    cache: StageCache
    write: Writer


_in_this_process: tuple[Worker, ScratchCache]


class Workers:
    """Each process makes its own `Worker` from the manager's plugins. This process has its `own`.

    `meanwhile` is called in a thread of this process, while the pages are in others.
    """

    def __init__(
        self,
        manager: pluggy.PluginManager,
        make_worker: Callable[[pluggy.HookRelay], Worker],
        scratch: ScratchCache,
        jobs: int,
        meanwhile: Callable[[], object] | None = None,
    ) -> None:
        self.own, self._scratch, self._jobs = make_worker(manager.hook), scratch, jobs
        self._aside, self._pool = threading.Thread(target=meanwhile), None
        if jobs > 1:
            self._pool = Pool(jobs, _start_worker, _pickle_plugins(manager), make_worker, scratch)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        if self._pool:
            self._pool.__exit__(error_type)
        if self._aside.ident:
            self._aside.join()

    def run(
        self, step: Callable[[Worker, Page, Item], Result], items: Iterable[Item]
    ) -> Iterator[Result | PageFailure]:
        """Yield the step's result for each page, in any order."""
        if not self._pool:
            yield from _run_in_order(self.own, self._scratch, step, list(items))
            return
        runs: list[Sequence[Any]] = _split(list(items), self._jobs)
        while runs:
            again: list[Sequence[Any]] = []
            for run, outcomes in self._pool.run(partial(_run_in_worker, step), runs):
                if not self._aside.ident:  # not before: a process with threads cannot be forked
                    self._aside.start()
                if not isinstance(outcomes, Died):
                    yield from outcomes
                elif len(run) > 1:
                    again += ([item] for item in run)
                elif isinstance(run[0], Request) and any(run[0].neighbours):
                    again.append([replace(run[0], neighbours=((), ()))])  # one may be the cause
                else:
                    yield _fail(self.own, run[0].scan, InputError(run[0].scan.path, DIED))
            runs = again


def _split(items: Sequence[Item], jobs: int) -> list[Sequence[Item]]:
    """Return runs of neighbouring pages. They get shorter, so that the workers end together."""
    runs, start = [], 0
    while start < len(items):
        length = min(max((len(items) - start) // (2 * jobs), 1), LONGEST_RUN)
        runs.append(items[start : start + length])
        start += length
    return runs


def _run_in_order(
    worker: Worker,
    scratch: ScratchCache,
    step: Callable[[Worker, Page, Item], Result],
    items: Sequence[Item],
) -> Iterator[Result | PageFailure]:
    """Yield each page's result. Whatever goes wrong fails that page, unless it is a full disk."""
    ahead: dict[Scan, OpenScan] = {}
    ahead.update((item.scan, OpenScan(item.scan, scratch, ahead)) for item in items)
    for item in items:
        master, context = ahead.pop(item.scan), worker.context
        outcome: Result | PageFailure
        try:
            with log_about(context.document_name, item.scan.name), naming_plugins(context.hook):
                outcome = step(worker, Page(master), item)
            if isinstance(outcome, PageState) and outcome.result:
                master.discard()
            else:
                master.park()
        except Exception as error:
            if full := find_full_disk(error, item.scan.path):
                raise full from None
            outcome = _fail(worker, item.scan, error)
        del master
        yield outcome


def _fail(worker: Worker, scan: Scan, error: Exception) -> PageFailure:
    failure = PageFailure.of(scan, error)
    with log_about(worker.context.document_name, scan.name):
        log_error(log, failure.error, error)
    return failure


def _start_worker(
    plugins: dict[str, bytes], make: Callable[[pluggy.HookRelay], Worker], scratch: ScratchCache
) -> None:
    global _in_this_process
    manager = make_manager({name: pickle.loads(plugin) for name, plugin in plugins.items()})
    _in_this_process = make(manager.hook), scratch


def _run_in_worker(step: Callable[[Worker, Page, Any], Any], items: Sequence[Any]) -> list[Any]:
    return list(_run_in_order(*_in_this_process, step, items))


def _pickle_plugins(manager: pluggy.PluginManager) -> dict[str, bytes]:
    plugins = {}
    for name, plugin in list_worker_plugins(manager).items():
        try:
            plugins[name] = cloudpickle.dumps(plugin)
        except Exception as error:
            raise UsageError(
                f"plugin {label(plugin)} cannot be sent to worker processes ({error}); use jobs=1"
            ) from error
    return plugins
