"""Documents as tasks of a Dask cluster. Needs the extra `cluster`."""

import logging
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from georges_plugin.errors import UsageError
from georges_plugin.runtime.pool import Item, Result

CONNECT_SECONDS = 15
IN_FLIGHT = 10_000


def run_on_cluster(
    scheduler: str, function: Callable[[Item], Result], jobs: Iterable[Item]
) -> Iterator[tuple[Item, Result | Exception]]:
    """If a worker dies, Dask gives its document to another, which skips the pages already done."""
    try:
        from distributed import Client, as_completed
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
                yield job, future.result()
            except Exception as error:
                yield job, error
            future.release()
            submit(1)
