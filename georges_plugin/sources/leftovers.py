"""Warning of the files in a document that look like scans and are not among its pages."""

from collections.abc import Callable, Collection, Iterator
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.folder import STATE_FOLDER
from georges_plugin.sources.folders import OTHER_VERSIONS, SCAN_FOLDERS, THUMBNAILS, is_named
from georges_plugin.sources.images.decoding import signed_format
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES, OTHER_SCAN_SUFFIXES
from georges_plugin.sources.listing import entries, some

CONTAINER_SUFFIXES = {".pdf", ".zip"}
OTHER_ARCHIVES = {".tar", ".tgz", ".7z", ".rar", ".cbz", ".cbr"}
TEXT_SUFFIXES = {".xml", ".txt", ".html", ".hocr", ".json"}
MAX_DEPTH = 4


def passed_over(
    folder: Path,
    used: Collection[Path],
    is_known: Callable[[Path], bool] = lambda path: False,
    output: Path | None = None,
) -> tuple[str, ...]:
    """One warning, or none. Other versions of the `used` scans are no loss, nor what `is_known`."""
    files, stems = set(used), {path.stem for path in used}
    homes = {path.parent for path in used}

    def is_version(path: Path) -> bool:
        places = [Path(name) for name in path.relative_to(folder).parts[:-1]]
        derived = any(is_named(place, *SCAN_FOLDERS, *OTHER_VERSIONS) for place in places[-1:])
        derived |= any(is_named(place, THUMBNAILS) for place in places)
        beside = path.suffix.lower() == ".pdf"
        return path.stem in stems and (beside or (derived and path.parent not in homes))

    def is_no_loss(path: Path) -> bool:
        return is_known(path) or bool(
            output and path.is_dir() and path.resolve() == output.resolve()
        )

    left = [
        path.relative_to(folder).as_posix()
        for path in _files(folder, is_no_loss, MAX_DEPTH)
        if path not in files and not is_version(path) and _looks_like_scans(path)
    ]
    if not left:
        return ()
    return (
        f"{len(left)} file(s) may hold scans, but are not pages of this document: {some(left)}",
    )


def _files(folder: Path, is_known: Callable[[Path], bool], depth: int) -> Iterator[Path]:
    try:
        content = [path for path in entries(folder) if not is_known(path)]
    except InputError:
        return
    for path in content:
        if not path.is_dir():
            yield path
        elif depth > 1 and not (path / STATE_FOLDER).is_dir():
            yield from _files(path, is_known, depth - 1)


def _looks_like_scans(path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix in IMAGE_SUFFIXES | OTHER_SCAN_SUFFIXES | CONTAINER_SUFFIXES | OTHER_ARCHIVES:
        return True
    try:
        return suffix not in TEXT_SUFFIXES and path.is_file() and bool(signed_format(path))
    except OSError:
        return False
