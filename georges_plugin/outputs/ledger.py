"""Which files in a host's folder GEORGES wrote itself, and so may overwrite."""

import hashlib
import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xxhash

from georges_plugin.errors import InputError
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES
from georges_plugin.sources.listing import list_files
from georges_plugin.sources.manifests.nodes import read_json
from georges_plugin.storage.atomic import clear_drafts, write_bytes, write_json

RECORD, PENDING = "georges-step.json", ".georges-step"


@dataclass(frozen=True)
class Ledger:
    """A file is known by its content, which a host may rename, or replace under the same name.

    `written` holds the record's checksums, by folder. Until the step ends, each new one is an
    empty file in `PENDING`: workers write those independently, and a killed step loses none.
    """

    process: Path
    into: str
    written: dict[str, frozenset[str]]

    @classmethod
    def of(cls, process: Path, into: str) -> "Ledger":
        try:
            written = _recorded(process)
        except (InputError, OSError, LookupError, TypeError, AttributeError):
            written = {}  # a record that is missing or damaged gives no right
        return cls(process, into, written)

    def owns(self, path: Path) -> bool:
        return self._knows(_checksum(path))

    def announce(self, data: bytes) -> None:
        """Record a file's content. This must be called before the file takes its place."""
        write_bytes(self._note(xxhash.xxh3_128_hexdigest(data)), b"", durable=True)

    def close(self, report: dict[str, Any]) -> None:
        """Write the record, with the files that are ours now."""
        ours = filter(self._knows, map(_checksum, _images(self.process / self.into)))
        written = {name: sorted(sums) for name, sums in self.written.items()}
        written[os.path.normpath(self.into)] = sorted(set(ours))
        record = report | {"folder": self.into, "written": written}
        write_json(self.process / RECORD, record, durable=True)
        clear_drafts(pending := self.process / PENDING)
        with suppress(OSError):
            for note in pending.glob(self._note("*").name):
                note.unlink()
            pending.rmdir()

    def _knows(self, checksum: str) -> bool:
        is_recorded = any(checksum in sums for sums in self.written.values())
        return bool(checksum) and (is_recorded or self._note(checksum).exists())

    def _note(self, checksum: str) -> Path:
        folder = xxhash.xxh3_64_hexdigest(os.fsencode(os.path.normpath(self.into)))
        return self.process / PENDING / f"{folder}-{checksum}"


def _recorded(process: Path) -> dict[str, frozenset[str]]:
    record = read_json(path := process / RECORD)
    if "written" in record:
        return {name: frozenset(map(str, sums)) for name, sums in record["written"].items()}
    # Before 0.3, a record only named its pages. A file that is newer than it is not that step's.
    done, ended = {page["name"] for page in record["pages"]}, path.stat().st_mtime_ns
    ours = (
        file
        for file in _images(process / record["folder"])
        if file.stem in done and file.is_file() and file.stat().st_mtime_ns <= ended
    )
    return {os.path.normpath(record["folder"]): frozenset(map(_checksum, ours))}


def _images(folder: Path) -> list[Path]:
    return list_files(folder, IMAGE_SUFFIXES) if folder.is_dir() else []


def _checksum(path: Path) -> str:
    """Return a file's checksum, or "" if it cannot be read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, xxhash.xxh3_128).hexdigest()
    return ""
