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
# Bytes. Large values have a room of their own, so that they do not push out many small ones.
LARGE, ROOMS = 2 << 20, {"small": 256 << 20, "large": 1 << 30}
TIDYINGS = 64  # to make room, all files are listed: so often while a process fills a room once
SPARE = 4  # the disk must have this many times a value's size free


@dataclass(frozen=True)
class Shelf:
    """It only saves time: a value may be gone at any moment. Without a `folder`, it holds none."""

    folder: Path | None = None
    rooms: Mapping[str, int] = field(default_factory=ROOMS.copy)
    _written: Counter[str] = field(default_factory=Counter)  # by this process, since it made room

    def get(self, key: object) -> Any:
        """None if there is no such value."""
        for room in ROOMS if self.folder else ():
            with suppress(OSError), self._path(room, key).open("rb") as file:
                return pickle.load(file)
        return None

    def drop(self, key: object) -> None:
        for room in ROOMS if self.folder else ():
            with suppress(OSError):
                self._path(room, key).unlink()

    def put(self, key: object, value: object) -> None:
        if not self.folder:
            return
        draft = self.folder / f"draft-{os.getpid()}"
        with suppress(OSError, pickle.PicklingError, AttributeError, TypeError):  # a plugin's value
            try:
                with draft.open("wb") as file:
                    pickle.dump(value, file, pickle.HIGHEST_PROTOCOL)
                    size = file.tell()
                room = "large" if size > LARGE else "small"
                if size < min(self.rooms[room] / 2, shutil.disk_usage(self.folder).free / SPARE):
                    self._written[room] += size
                    if self._written[room] > self.rooms[room] / TIDYINGS:
                        self._written[room] = 0
                        _make_room(self.folder / room, self.rooms[room] - size)
                    draft.replace(self._path(room, key))
            finally:
                draft.unlink(missing_ok=True)

    def kept(self, key: object, make: Callable[[], Value]) -> Value:
        """The value, made now if the shelf has none."""
        found: tuple[Value] | None = self.get(key)
        if found is None:
            self.put(key, found := (make(),))
        return found[0]

    @contextmanager
    def reserved(self, key: object) -> Iterator[None]:
        """Make other workers wait, who would do the same work."""
        with ExitStack() as held:
            if self.folder and has_locks(self.folder):
                with suppress(OSError):
                    held.enter_context(
                        FileLock(self._path("locks", key)).acquire(poll_interval=0.005)
                    )
            yield

    def _path(self, room: str, key: object) -> Path:
        assert self.folder
        return self.folder / room / hashlib.sha256(ascii(key).encode()).hexdigest()


def _make_room(room: Path, allowed: int) -> None:
    """The oldest values go first."""
    files = []
    for entry in os.scandir(room):
        with suppress(OSError):
            files.append((entry.stat().st_mtime_ns, entry.stat().st_size, entry.path))
    for _, size, path in sorted(files, reverse=True):
        if (allowed := allowed - size) < 0:
            Path(path).unlink(missing_ok=True)


@contextmanager
def new_shelf(large: int = ROOMS["large"]) -> Iterator[Shelf]:
    """In the folder for temporary files, where only this user can read or change it."""
    with ExitStack() as held:
        try:
            shelf = Shelf(folder := held.enter_context(Scratch()), ROOMS | {"large": large})
            for room in *ROOMS, "locks":
                (folder / room).mkdir()
        except (OSError, OutputError):
            shelf = Shelf()
        yield shelf
