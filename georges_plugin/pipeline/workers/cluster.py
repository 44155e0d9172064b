"""Documents as tasks of a Dask cluster. Needs the extra `cluster`."""

import logging
import multiprocessing
import threading
from collections.abc import Callable, Generator, Iterable
from itertools import islice

from georges_plugin.errors import UsageError
from georges_plugin.pipeline.workers.pool import Died, Item, Pool, Result

CONNECT_SECONDS = 15
IN_FLIGHT = 10_000

_own = threading.local()


def own_pool() -> Pool:
    """Return a process for this thread of a Dask worker, so that a crash spares the worker.

    It is kept from task to task, to spare a start-up each, and ends with the worker.
    """
    if not hasattr(_own, "pool"):
        # Dask's workers are daemons, which may have no children. Ours cannot be orphaned.
        multiprocessing.current_process().daemon = False
        _own.pool = Pool(1)
    pool: Pool = _own.pool
    return pool


def run_on_cluster(
    scheduler: str, function: Callable[[Item], Result], jobs: Iterable[Item]
) -> Generator[tuple[Item, Result | Died | Exception], None, None]:
    """Yield each job with its outcome. If a worker dies, Dask gives its document to another."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ModuleNotFoundError:
        raise UsageError(
            "--scheduler needs the extra: pip install 'georges-plugin[cluster]'"
        ) from None
    logging.getLogger("distributed").setLevel(logging.ERROR)
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot reach the scheduler at {scheduler}: {error}") from None
    with client:
        waiting, running, finished = iter(jobs), {}, as_completed()

        def submit(count: int) -> None:
            for job in islice(waiting, count):
                future = client.submit(function, job, pure=False)
                running[future.key] = job
                finished.add(future)

        submit(IN_FLIGHT)
        for future in finished:
            job = running.pop(future.key)
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = Died()
            except Exception as error:
                outcome = error
            yield job, outcome
            future.release()
            submit(1)
