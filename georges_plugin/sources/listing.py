"""Listing folders in page order."""

import re
from collections.abc import Sequence
from pathlib import Path

from georges_plugin.errors import InputError

SHOWN = 12
# What file servers and operating systems keep for themselves: deleted files, snapshots, thumbnails.
SYSTEM_FOLDERS = re.compile(
    r"[#@$](recycle(\.bin)?|snapshots?|recently-snapshot|eadir|__thumb|tmp|sharebin|transcode)"
    r"|~snapshot|recycle[rd]|system volume information|lost\+found|__macosx|captureone"
    r"|network trash folder|temporary items|trash(es|box)|thevolumesettingsfolder",
    re.IGNORECASE,
)


def natural_key(name: str) -> tuple[list[int | str], str]:
    """Return a sort key under which page 2 comes before page 10.

    >>> sorted(["p10", "P2", "p1"], key=natural_key)
    ['p1', 'P2', 'p10']
    """
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if position % 2 else part for position, part in enumerate(parts)], name


def name_some(names: Sequence[str]) -> str:
    """Return the first few of a list that may be long, for a message.

    >>> name_some("abcdefghijklmn")
    'a, b, c, d, e, f, g, h, i, j, k, l and 2 more'
    """
    more = f" and {len(names) - SHOWN} more" if len(names) > SHOWN else ""
    return ", ".join(names[:SHOWN]) + more


def is_hidden(name: str) -> bool:
    return name.startswith(".") or bool(SYSTEM_FOLDERS.fullmatch(name))


def list_entries(folder: Path) -> list[Path]:
    """Return what a folder holds, less the system's folders and hidden files such as `._*`."""
    try:
        found = [path for path in folder.iterdir() if not is_hidden(path.name)]
    except OSError as error:
        raise InputError(folder, f"cannot list the folder: {error.strerror}") from error
    return sorted(found, key=lambda path: (natural_key(path.stem), path.name))


def list_files(folder: Path, suffixes: set[str]) -> list[Path]:
    return [p for p in list_entries(folder) if p.suffix.lower() in suffixes and not p.is_dir()]


def list_subfolders(folder: Path) -> list[Path]:
    return [path for path in list_entries(folder) if path.is_dir()]
