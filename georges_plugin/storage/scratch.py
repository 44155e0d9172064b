"""Scratch folders. Each is locked while it is in use, so the next run can clear a killed one's."""

import os
import shutil
import socket
import tempfile
import time
import weakref
import zlib
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, Timeout

from georges_plugin.errors import DiskFullError, write_error
from georges_plugin.storage.locks import has_locks, make_lock, marker_path

PREFIX, OLD_PREFIX = "georges-scratch-", "georges-shelf-"
OWNER, CONTENT = "owner", "content"
# Seconds. A folder is made before it is locked; and another machine's locks may not reach this one.
SETTLED, SETTLED_ELSEWHERE = 60, 7 * 86400


class Scratch:
    """It is an empty `folder` for this user alone, until `close` or until nothing refers to it.

    It lies in `parent`, or else in the folder for temporary files.
    """

    def __init__(self, parent: Path | None = None) -> None:
        clear_abandoned(parent)
        place = parent or _temporary_folder()
        held: list[BaseFileLock] = []
        try:
            if parent:
                parent.mkdir(parents=True, exist_ok=True)
            top = Path(tempfile.mkdtemp(prefix=_own_prefix(), dir=place)).resolve()
            self.close = weakref.finalize(self, _remove, top, held, os.getpid())
            held.append(make_lock(top / OWNER))
            held[0].acquire()
            self.folder = top / CONTENT
            self.folder.mkdir()
        except OSError as error:
            raise write_error(place, error) from error

    def __enter__(self) -> Path:
        return self.folder

    def __exit__(self, *_: object) -> None:
        self.close()


def clear_abandoned(parent: Path | None = None) -> None:
    """Remove the scratch folders of this user's killed runs."""
    if parent:
        _clear(parent)
        return
    # TMPDIR comes first: tempfile passes over a folder that they have filled.
    if asked := os.environ.get("TMPDIR"):
        _clear(Path(asked))
    with suppress(DiskFullError):
        if (used := _temporary_folder()) != Path(asked or ""):
            _clear(used)


def _temporary_folder() -> Path:
    try:
        return Path(tempfile.gettempdir())
    except OSError:
        cause = "no folder for temporary files can be written to; name one with room"
        raise DiskFullError("TMPDIR", cause) from None


def _own_prefix() -> str:
    return f"{PREFIX}{zlib.crc32(os.fsencode(socket.gethostname())):08x}-"


def _remove(top: Path, held: list[BaseFileLock], owner: int) -> None:
    if os.getpid() == owner:  # a forked worker must leave it
        shutil.rmtree(top / CONTENT, ignore_errors=True)
        for lock in held:
            with suppress(OSError):
                lock.release()
        shutil.rmtree(top, ignore_errors=True)


def _clear(parent: Path) -> None:
    with suppress(OSError):
        for top in parent.glob("georges-*"):
            with suppress(OSError):
                if top.name.startswith((PREFIX, OLD_PREFIX)) and _may_be_abandoned(top):
                    _remove(top, [_take_over(top / OWNER)], os.getpid())


def _may_be_abandoned(top: Path) -> bool:
    status = top.lstat()
    if top.is_symlink() or (hasattr(os, "getuid") and status.st_uid != os.getuid()):
        return False
    age = time.time() - status.st_mtime
    if top.name.startswith(PREFIX) and not top.name.startswith(_own_prefix()):
        is_settled = age > SETTLED_ELSEWHERE
    else:
        is_settled = age > SETTLED or (top / CONTENT).is_dir()
    return is_settled and (marker_path(top / OWNER).exists() or has_locks(top))


def _take_over(path: Path) -> BaseFileLock:
    """Return the lock of a dead owner. While that lives, raise Timeout, which is an OSError."""
    lock = make_lock(path)
    try:
        lock.acquire(0)
    except Timeout:  # the first try may only have removed a dead owner's marker
        lock.acquire(0)
    return lock
