"""A scratch folder in which the workers of one run leave values for each other."""

import hashlib
import os
import pickle
import shutil
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock

from georges_plugin.errors import OutputError
from georges_plugin.storage.locks import has_locks
from georges_plugin.storage.scratch import Scratch

Value = TypeVar("Value")
# Each section has a capacity in bytes, so that pixels do not push out what is dearer to make.
PIXELS, LAYOUTS, NEIGHBOURS, TEXT = "pixels", "layouts", "neighbours", "text"
CAPACITIES = {PIXELS: 1 << 30, LAYOUTS: 512 << 20, NEIGHBOURS: 64 << 20, TEXT: 128 << 20}
EVICTIONS = 64  # times that a section is listed while one process fills it once
DISK_RESERVE = 4  # the disk must have this many times a value's size free


@dataclass(frozen=True)
class ScratchCache:
    """It only saves time: a value may be gone at any moment. Without a `folder`, it holds none."""

    folder: Path | None = None
    capacities: Mapping[str, int] = field(default_factory=CAPACITIES.copy)
    _written: Counter[str] = field(default_factory=Counter)  # bytes, since the last eviction

    def get(self, section: str, key: object) -> Any:
        """Return the value, or None if there is none."""
        if self.folder:
            with suppress(OSError), self._path(section, key).open("rb") as file:
                return pickle.load(file)
        return None

    def drop(self, section: str, key: object) -> None:
        if self.folder:
            with suppress(OSError):
                self._path(section, key).unlink()

    def put(self, section: str, key: object, value: object) -> None:
        if not self.folder:
            return
        draft, capacity = self.folder / f"draft-{os.getpid()}", self.capacities[section]
        with suppress(OSError, pickle.PicklingError, AttributeError, TypeError):  # a plugin's value
            try:
                with draft.open("wb") as file:
                    pickle.dump(value, file, pickle.HIGHEST_PROTOCOL)
                    size = file.tell()
                if size < min(capacity / 2, shutil.disk_usage(self.folder).free / DISK_RESERVE):
                    self._written[section] += size
                    if self._written[section] > capacity / EVICTIONS:
                        self._written[section] = 0
                        _evict(self.folder / section, capacity - size)
                    draft.replace(self._path(section, key))
            finally:
                draft.unlink(missing_ok=True)

    def get_or_make(self, section: str, key: object, make: Callable[[], Value]) -> Value:
        """Return the cached value, which is made and stored first if there is none."""
        found: tuple[Value] | None = self.get(section, key)
        if found is None:
            self.put(section, key, found := (make(),))
        return found[0]

    @contextmanager
    def lock(self, key: object) -> Iterator[None]:
        """Make other workers wait who would do the same work."""
        with ExitStack() as held:
            if self.folder and has_locks(self.folder):
                with suppress(OSError):
                    lock = FileLock(self._path("locks", key))
                    held.enter_context(lock.acquire(poll_interval=0.005))
            yield

    def _path(self, section: str, key: object) -> Path:
        assert self.folder
        return self.folder / section / hashlib.sha256(ascii(key).encode()).hexdigest()


def _evict(section: Path, allowed: int) -> None:
    """Delete the oldest values, until the others take no more than `allowed` bytes."""
    files = []
    for entry in os.scandir(section):
        with suppress(OSError):
            files.append((entry.stat().st_mtime_ns, entry.stat().st_size, entry.path))
    for _, size, path in sorted(files, reverse=True):
        if (allowed := allowed - size) < 0:
            Path(path).unlink(missing_ok=True)


@contextmanager
def open_scratch_cache(pixel_bytes: int = CAPACITIES[PIXELS]) -> Iterator[ScratchCache]:
    """Yield a cache among the temporary files, where only this user can read or change it."""
    with ExitStack() as held:
        try:
            folder = held.enter_context(Scratch())
            for section in *CAPACITIES, "locks":
                (folder / section).mkdir()
            cache = ScratchCache(folder, CAPACITIES | {PIXELS: pixel_bytes})
        except (OSError, OutputError):
            cache = ScratchCache()
        yield cache
