"""Checking the files of a BagIt bag (RFC 8493) against its manifests."""

import hashlib
import logging
import unicodedata
from bisect import bisect_left
from collections.abc import Collection, Iterator
from functools import lru_cache
from itertools import takewhile
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.sources.listing import name_some
from georges_plugin.sources.packages.members import Folder

DECLARATION, PAYLOAD = "bagit.txt", "data"
Entries = list[tuple[str, dict[str, str]]]
"""Each file's path from the top of the bag, with its checksums by algorithm, in order of path."""


def find_payload(folder: Folder) -> Folder | None:
    """Return the folder that holds a bag's content, or None if this is no bag."""
    if not (folder.path / DECLARATION).is_file():
        return None
    return next((below for below in folder.folders if below.path.name == PAYLOAD), None)


def find_bag(path: Path) -> Path | None:
    """Return the nearest bag that has this file in its content."""
    payloads = (folder for folder in path.absolute().parents if folder.name == PAYLOAD)
    return next((f.parent for f in payloads if (f.parent / DECLARATION).is_file()), None)


def check_bag(
    bag: Path, package: Path, files: Collection[Path], unopened: Collection[Path]
) -> Iterator[str]:
    """Yield warnings about the part of a bag that is this `package`, which has these `files`.

    Those that are `unopened` are not compared with their checksums.
    """
    try:
        entries = _read_entries(bag, *(m.stat().st_mtime_ns for m in bag.glob("manifest-*.txt")))
    except (InputError, OSError) as error:
        yield f"the files of the bag cannot be checked: {error}"
        return
    present = {
        _normalise(path.absolute().relative_to(bag).as_posix()): path
        for path in files
        if path.absolute().is_relative_to(bag / PAYLOAD)
    }
    top = package.absolute()
    top = top if top.is_relative_to(bag / PAYLOAD) else bag / PAYLOAD
    listed = dict(_select(entries, _normalise(top.relative_to(bag).as_posix())))
    listed |= {
        name: sums for other in present.keys() - listed for name, sums in _select(entries, other)
    }
    missing, changed = list[str](), list[str]()
    for name, checksums in sorted(listed.items()):
        path = present.get(name, bag / name)
        if not path.is_file():
            missing.append(name)
        elif path not in unopened and not _has_checksums(path, checksums):
            changed.append(name)
    if missing:
        yield f"{len(missing)} file(s) in the bag's manifest are missing: {name_some(missing)}"
    if changed:
        yield (
            f"{len(changed)} file(s) do not have the checksum in the bag's manifest, and may be "
            f"damaged: {name_some(changed)}"
        )
    if unlisted := sorted(present.keys() - listed):
        yield f"the bag's manifest does not list {len(unlisted)} file(s): {name_some(unlisted)}"


def _select(entries: Entries, top: str) -> Iterator[tuple[str, dict[str, str]]]:
    """Yield the entry of a file, or those of all the files in a folder."""
    start = bisect_left(entries, top, key=lambda entry: entry[0])
    rest = (entries[position] for position in range(start, len(entries)))
    for name, checksums in takewhile(lambda entry: entry[0].startswith(top), rest):
        if name == top or name.startswith(f"{top}/"):
            yield name, checksums


@lru_cache(maxsize=1)
def _read_entries(bag: Path, *identity: int) -> Entries:
    """Return what the manifests list. It is cached, since one bag may hold many documents."""
    import bagit

    logging.getLogger("bagit").disabled = True
    try:
        listed = bagit.Bag(str(bag)).payload_entries()
    except (bagit.BagError, ValueError, LookupError, TypeError) as error:
        raise InputError(bag, str(error)) from None
    if not listed:
        raise InputError(bag, "no manifest lists any file")
    entries = {}
    for name, checksums in listed.items():
        # Version 1.0 escapes the percent sign, and earlier ones do not.
        written = name if "%25" not in name or (bag / name).exists() else name.replace("%25", "%")
        entries[_normalise(Path(written).as_posix())] = checksums
    return sorted(entries.items())


def _normalise(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def _has_checksums(path: Path, checksums: dict[str, str]) -> bool:
    try:
        for algorithm, expected in checksums.items():
            with path.open("rb") as file:
                if hashlib.file_digest(file, algorithm).hexdigest() != expected.lower():
                    return False
    except (OSError, TypeError):
        return False
    return True
