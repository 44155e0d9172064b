"""Keeping a file of many pages open from one page to the next, since opening it reads them all."""

import atexit
import io
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO, Generic, TypeVar

Opened = TypeVar("Opened")
MOST_READ = 64 << 20  # bytes; a library may keep all that it has read, so it then starts afresh

_ALL: list["Holder[Any]"] = []


class _Counted(io.FileIO):
    count = 0

    def readinto(self, buffer: Any) -> int:
        self.count += (count := super().readinto(buffer) or 0)
        return count


class Holder(Generic[Opened]):
    """It holds one file, for one thread at a time, and only while that file stays the same."""

    def __init__(
        self,
        opener: Callable[[Path, BinaryIO], AbstractContextManager[Opened]],
        turn: AbstractContextManager[Any] | None = None,
    ) -> None:
        self._opener, self._turn, self._stack = opener, turn or threading.RLock(), ExitStack()
        self._held: tuple[object, _Counted, Opened] | None = None
        _ALL.append(self)

    @contextmanager
    def opened(self, path: Path, frame: int) -> Iterator[Opened]:
        if not frame:  # most files have no other
            with path.open("rb") as file, self._opener(path, file) as opened:
                yield opened
            return
        status = path.stat()
        # A forked worker would share its place in the file with its parent.
        key = os.getpid(), path, status.st_ino, status.st_size, status.st_ctime_ns
        with self._turn:
            try:
                if not self._held or self._held[0] != key or self._held[1].count > MOST_READ:
                    self.let_go()
                    file = self._stack.enter_context(io.BufferedReader(raw := _Counted(path)))
                    self._held = key, raw, self._stack.enter_context(self._opener(path, file))
                    raw.count = 0
                yield self._held[2]
            except BaseException:
                self.let_go()
                raise

    def let_go(self) -> None:
        with self._turn:
            self._held = None
            self._stack.close()


@atexit.register
def let_all_go() -> None:
    for holder in _ALL:
        holder.let_go()
