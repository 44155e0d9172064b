"""Locks between processes, also on a shared disk that has no `flock`."""

import errno
import sys
import tempfile
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock

NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.EINVAL)


def has_locks(folder: Path) -> bool:
    """Return whether the disk has locks. filelock itself would warn on stderr if it has none."""
    if sys.platform != "win32":
        import fcntl

        try:
            with tempfile.TemporaryFile(dir=folder) as file:
                fcntl.flock(file.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in NO_LOCKS
    return True


def marker_path(path: Path) -> Path:
    """Return the file that stands in for a lock. It names its process, which may be dead."""
    return path.with_name(f"{path.name}.held")


def make_lock(path: Path) -> BaseFileLock:
    """Return a lock. A marker counts wherever there is one: its machine may have no locks."""
    if marker_path(path).exists() or not has_locks(path.parent):
        return SoftFileLock(marker_path(path), thread_local=False)
    return FileLock(path, thread_local=False)
