"""How many pages this machine can work on at a time."""

import os
from collections.abc import Iterable
from contextlib import suppress
from heapq import nlargest
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.document import Scan
from georges_plugin.pipeline.workers.pool import usable_cores
from georges_plugin.sources.images.decoding import read_header
from georges_plugin.storage.scratch_cache import CAPACITIES, PIXELS

WORKER_BYTES, PIXEL_BYTES = 250e6, 18  # the peak of a worker; JPEG 2000 takes the most a pixel
PARKED_BYTES = 5  # of the scratch cache, for each pixel of a page that waits
USUAL_PIXELS = 50e6  # assumed of scans that have not been looked at
OUR_SHARE = 0.8
LARGEST_FILES = 3
CONTAINER_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"


def default_jobs(scans: Iterable[Scan] = ()) -> int:
    """Return one job a core, or fewer if the largest scan would not fit in memory so often."""
    fitting = OUR_SHARE * _measure_memory() / (WORKER_BYTES + PIXEL_BYTES * _most_pixels(scans))
    return int(max(min(usable_cores(), fitting), 1))


def scratch_bytes(scans: Iterable[Scan], jobs: int) -> int:
    """Return the room for the pixels of waiting pages: enough for two of the largest a job."""
    return int(max(2 * jobs * PARKED_BYTES * _most_pixels(scans), CAPACITIES[PIXELS]))


def _measure_memory() -> float:
    """Return the machine's bytes of memory, or its container's if that has fewer."""
    limits = [float("inf")]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limits)


def _most_pixels(scans: Iterable[Scan]) -> float:
    counts = []
    for scan in nlargest(LARGEST_FILES, (scan for scan in scans if not scan.problem), _file_size):
        with suppress(InputError):
            width, height = read_header(scan.path, scan.frame).size
            counts.append(width * height)
    return max(counts, default=USUAL_PIXELS)


def _file_size(scan: Scan) -> int:
    with suppress(OSError):
        return scan.path.stat().st_size
    return 0
