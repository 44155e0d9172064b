"""Locks between processes, also on a shared disk that has no `flock`."""

import errno
import sys
import tempfile
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock

NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.EINVAL)


def has_locks(folder: Path) -> bool:
    """Asked beforehand, because filelock would warn on stderr, or take an old file for a holder."""
    if sys.platform != "win32":
        import fcntl

        try:
            with tempfile.TemporaryFile(dir=folder) as file:
                fcntl.flock(file.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in NO_LOCKS
    return True


def marker_of(path: Path) -> Path:
    """The file that stands in for a lock. It names its process, so a dead one's is taken over."""
    return path.with_name(f"{path.name}.held")


def lock_at(path: Path) -> BaseFileLock:
    """A marker counts wherever there is one: its machine may mount this disk without locks."""
    if marker_of(path).exists() or not has_locks(path.parent):
        return SoftFileLock(marker_of(path), thread_local=False)
    return FileLock(path, thread_local=False)
