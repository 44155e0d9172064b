"""A scratch folder in which the workers of one run leave values for each other."""

import hashlib
import os
import pickle
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock

from georges_plugin.errors import OutputError
from georges_plugin.storage.locks import has_locks
from georges_plugin.storage.scratch import Scratch

Value = TypeVar("Value")
# Bytes. Large values have a room of their own, so that they do not push out many small ones.
LARGE, ROOMS = 4 << 20, {"small": 256 << 20, "large": 768 << 20}
SPARE = 4  # the disk must have this many times a value's size free


@dataclass(frozen=True)
class Shelf:
    """It only saves time: a value may be gone at any moment. Without a `folder`, it holds none."""

    folder: Path | None = None

    def get(self, key: object) -> Any:
        """None if there is no such value."""
        for room in ROOMS if self.folder else ():
            with suppress(OSError), self._path(room, key).open("rb") as file:
                return pickle.load(file)
        return None

    def take(self, key: object) -> Any:
        if (value := self.get(key)) is not None:
            for room in ROOMS:
                with suppress(OSError):
                    self._path(room, key).unlink()
        return value

    def put(self, key: object, value: object) -> None:
        if not self.folder:
            return
        draft = self.folder / f"draft-{os.getpid()}"
        with suppress(OSError):
            try:
                with draft.open("wb") as file:
                    pickle.dump(value, file, pickle.HIGHEST_PROTOCOL)
                    size = file.tell()
                room = "large" if size > LARGE else "small"
                if size < min(ROOMS[room] / 2, shutil.disk_usage(self.folder).free / SPARE):
                    _make_room(self.folder / room, ROOMS[room] - size)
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
def new_shelf() -> Iterator[Shelf]:
    """In the folder for temporary files, where only this user can read or change it."""
    with ExitStack() as held:
        try:
            shelf = Shelf(folder := held.enter_context(Scratch()))
            for room in *ROOMS, "locks":
                (folder / room).mkdir()
        except (OSError, OutputError):
            shelf = Shelf()
        yield shelf
