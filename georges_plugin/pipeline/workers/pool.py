"""A pool of processes that outlives the death of a worker, and that no worker outlives."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import suppress
from itertools import islice
from typing import Any, Self, TypeVar

from georges_plugin.log import PACKAGE, call_with_log, replay

Item = TypeVar("Item")
Result = TypeVar("Result")

# The pages fill the cores already; threads inside a worker only compete with the others.
ONE_THREAD = dict.fromkeys(
    ("OMP_THREAD_LIMIT", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"), "1"
)
DIED = "the worker died: out of memory, or a crash in a decoder or plugin"
WATCHDOG = "georges-watchdog"
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -3, -8

_may_fork = False


def own_this_process() -> None:
    """Keep libraries from starting threads. Our own commands call it before numpy is imported.

    Workers can then be forked, and need not import everything again.
    """
    global _may_fork
    _may_fork = sys.platform == "linux" and "numpy" not in sys.modules
    os.environ.update(ONE_THREAD)
    # glibc would map and zero every page-sized array anew; let it reuse freed memory instead.
    with suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).mallopt(M_MMAP_THRESHOLD, 32 << 20)
        ctypes.CDLL(None).mallopt(M_TRIM_THRESHOLD, 256 << 20)
        ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)  # or each thread would hoard as much


def release_freed_memory() -> None:
    """Give back what glibc has kept for reuse, where the next work is of another shape."""
    with suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)


def usable_cores() -> int:
    from loky import cpu_count  # knows of container and scheduler quotas

    return int(cpu_count())


class Died:
    """It stands for the result of an item that killed its worker."""


class Pool:
    """Inside a host, loky starts the workers afresh. That is safe among the host's threads, and
    unlike `spawn` it does not run the host's main module again.
    """

    def __init__(
        self, size: int, initializer: Callable[..., None] | None = None, *arguments: Any
    ) -> None:
        self._size, self._startup = size, (os.getpid(), initializer, arguments)
        self.log_level, self.on_records = PACKAGE.getEffectiveLevel(), replay
        self._executor: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        if self._executor:
            if error_type:
                for process in list((self._executor._processes or {}).values()):
                    process.terminate()
            self._executor.shutdown()

    def run(
        self, function: Callable[[Item], Result], items: Iterable[Item]
    ) -> Iterator[tuple[Item, Result | Died]]:
        """Yield each item with its result, as they finish. Few are sent ahead, to bound memory."""
        waiting = iter(items)
        running: dict[Future[Any], Item] = {}
        while True:
            for item in islice(waiting, 2 * self._size - len(running)):
                running[self._submit(function, item)] = item
            if not running:
                return
            done, _ = wait(running, return_when=FIRST_COMPLETED)
            for future in done:
                if not isinstance(future.exception(), BrokenExecutor):
                    yield running.pop(future), self._receive(future)
            if any(future in running for future in done):
                # A dead worker takes the pool with it. One at a time, the item at fault shows.
                self._discard()
                yield from ((item, self._run_alone(function, item)) for item in running.values())
                running.clear()

    def _run_alone(self, function: Callable[[Item], Result], item: Item) -> Result | Died:
        try:
            result: Result = self._receive(self._submit(function, item))
            return result
        except BrokenExecutor:
            self._discard()
            return Died()

    def _receive(self, future: "Future[Any]") -> Any:
        result, records = future.result()
        self.on_records(records)
        return result

    def _discard(self) -> None:
        self._executor.shutdown()
        self._executor = None

    def _submit(self, function: Callable[[Item], Result], item: Item) -> "Future[Any]":
        self._executor = self._executor or self._start()
        future: Future[Any]
        try:
            future = self._executor.submit(call_with_log, self.log_level, function, item)
        except BrokenExecutor as error:
            future = Future()
            future.set_exception(error)
        return future

    def _start(self) -> Any:
        # A worker's watchdog only sleeps, so it holds no lock that a fork could inherit.
        if _may_fork and sum(thread.name != WATCHDOG for thread in threading.enumerate()) == 1:
            context = multiprocessing.get_context("fork")
            return ProcessPoolExecutor(self._size, context, _start_worker, self._startup)
        import loky

        return loky.ProcessPoolExecutor(
            self._size, initializer=_start_worker, initargs=self._startup, env=ONE_THREAD
        )


def _start_worker(
    parent: int, initializer: Callable[..., None] | None, arguments: tuple[Any, ...]
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # loky takes a large page for a memory leak, restarts the worker, and says so on stderr.
    if executor := sys.modules.get("loky.process_executor"):
        vars(executor)["_MAX_MEMORY_LEAK_SIZE"] = sys.maxsize
    threading.Thread(target=_die_with, name=WATCHDOG, args=(parent,), daemon=True).start()
    if initializer:
        initializer(*arguments)


def _die_with(parent: int) -> None:
    """End this worker when its parent ends, lest it write into the next run's folder."""
    while sys.platform == "win32" or os.getppid() == parent:
        time.sleep(0.1)
    os._exit(1)
