"""Checksums of values and of files. They are stored, so how they are made must never change."""

import hashlib
from functools import lru_cache
from pathlib import Path
from typing import Any

import xxhash


def digest(*values: Any) -> str:
    """Return a checksum of values whose `repr` is the same in every process."""
    return hashlib.sha256(repr(values).encode("utf-8", "backslashreplace")).hexdigest()


def file_digest(path: Path | None) -> str | None:
    """Return a checksum of the file's bytes, or None if there is no such file."""
    try:
        status = path and path.stat()
        return _file_digest(path, status.st_size, status.st_ctime_ns) if path and status else None
    except OSError:
        return None


def file_sha256(path: Path) -> str:
    """Return the file's SHA-256, by which a repository knows it. `file_digest` is faster."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@lru_cache(maxsize=1 << 14)
def _file_digest(path: Path, *identity: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, xxhash.xxh3_128).hexdigest()


def scan_checksum(path: Path, frame: int = 0) -> str:
    """Return the checksum by which one frame of a file is known, whatever the file's name."""
    return digest(file_digest(path), frame)
