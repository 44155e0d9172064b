"""Every error that GEORGES raises on purpose."""

import errno
from pathlib import Path

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class GeorgesError(Exception):
    """Every error of ours derives from this. Its message is for the user, and names the file."""

    exit_code = 2


class UsageError(GeorgesError):
    """The call is wrong: a bad setting, or an output that would overwrite an input."""


class Refusal(UsageError):
    """Something was not done. Review translates the `template`, and then puts the `values` in."""

    def __init__(self, template: str, *values: str) -> None:
        super().__init__(template, *values)
        self.template, self.values = template, values

    def __str__(self) -> str:
        return self.template.format(*self.values)


class FileError(GeorgesError):
    """Something is wrong with one file or folder."""

    def __init__(self, path: Path | str, cause: str) -> None:
        super().__init__(path, cause)
        self.path = path
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.path}: {self.cause}"


class InputError(FileError):
    """A document, scan or OCR file cannot be used."""


class DownloadError(InputError):
    """A remote file cannot or may not be fetched."""


class CaseBaseError(FileError):
    """The case base cannot be read or written."""


class OutputError(FileError):
    """A result cannot be written."""


class DiskFullError(OutputError):
    """No later page would fare better, so the run stops, and the old manifest stays."""


class CaseBaseFullError(CaseBaseError, DiskFullError):
    """The case base has no room to grow."""


class PluginError(GeorgesError):
    """A plugin raised an exception."""


def write_error(path: Path | str, error: OSError) -> OutputError:
    """Return the error to raise where `path` could not be written."""
    kind = DiskFullError if error.errno in NO_ROOM else OutputError
    return kind(path, f"cannot write: {error.strerror or error}")


def find_full_disk(error: BaseException | None, path: Path | str) -> DiskFullError | None:
    """Return the full disk behind an error. `path` is named if the system names no file."""
    while error is not None:
        if isinstance(error, DiskFullError):
            return error
        if isinstance(error, OSError) and error.errno in NO_ROOM:
            return DiskFullError(error.filename or path, f"cannot write: {error.strerror}")
        error = error.__cause__
    return None


def explain(error: Exception) -> str:
    """Return one line for the user about any exception."""
    if isinstance(error, GeorgesError):
        return str(error)
    if isinstance(error, MemoryError):
        return "not enough memory"
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, OSError) and error.errno in NO_ROOM:
        return f"cannot write: {error.strerror}"
    return f"unexpected {type(error).__name__}: {error}"
