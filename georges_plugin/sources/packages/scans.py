"""From the files of a book to its named pages."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.document import Scan
from georges_plugin.sources.images.decoding import list_page_frames, read_header
from georges_plugin.sources.images.suffixes import TIFF_SUFFIXES
from georges_plugin.sources.packages.folders import PAGE_FOLDER, is_named


def list_scans(files: Sequence[Path], unopened: frozenset[Path] = frozenset()) -> list[Scan]:
    """Return a scan for each frame of each file. The `unopened` files count as one each."""
    scans: dict[str, Scan] = {}
    for path, stem in zip(files, _choose_stems(files), strict=True):
        for scan in [Scan(stem, path)] if path in unopened else frames_of(path, stem):
            if (other := scans.setdefault(scan.name, scan)) is not scan:
                cause = f"has the same page name as {other.path.name}; move one of them away"
                raise InputError(path, cause)
    return list(scans.values())


def _choose_stems(files: Sequence[Path]) -> list[str]:
    """Return each file's stem, or its whole name if another beside it has that stem.

    Where folders repeat a stem, each name starts with its folders; a page's own folder is enough.
    """
    twins = Counter((path.parent, path.stem.casefold()) for path in files)
    stems = [p.stem if twins[p.parent, p.stem.casefold()] == 1 else p.name for p in files]
    if len({stem.casefold() for stem in stems}) == len(stems) or len(twins) < 2:
        return stems
    top, homes = os.path.commonpath(files), Counter(path.parent for path in files)
    are_single = len(homes) == len(files) and all(is_named(home, PAGE_FOLDER) for home in homes)
    return [
        "-".join([*path.parent.relative_to(top).parts, *([] if are_single else [stem])]) or stem
        for path, stem in zip(files, stems, strict=True)
    ]


def frames_of(path: Path, stem: str) -> list[Scan]:
    try:
        has_pages = path.suffix.lower() in (*TIFF_SUFFIXES, ".pdf")
        frames = list_page_frames(path) if has_pages else [0]
    except InputError as error:
        return [Scan(stem, path, problem=str(error))]
    if len(frames) == 1:
        return [Scan(stem, path, frames[0])]
    return [
        Scan(
            f"{stem}-{n:04}",
            path,
            frame,
            problem=_find_problem(path, frame) if n == len(frames) else None,
        )
        for n, frame in enumerate(frames, 1)
    ]


def _find_problem(path: Path, last_frame: int) -> str | None:
    """Return what is wrong with a file's last frame, which may stand for any number of pages."""
    try:
        read_header(path, last_frame)
    except InputError as error:
        return str(error)
    return None
