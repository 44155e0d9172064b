"""Finding the documents under a root."""

import re
from collections.abc import Iterator
from pathlib import Path

from georges_plugin.documents.discovery import SCAN_FOLDERS
from georges_plugin.documents.listing import entries
from georges_plugin.documents.opening import METADATA_FILES
from georges_plugin.documents.pairing import OCR_FOLDER
from georges_plugin.errors import InputError
from georges_plugin.iiif.layout import STATE_FOLDER
from georges_plugin.images.suffixes import IMAGE_SUFFIXES

SCANS = re.compile("|".join(SCAN_FOLDERS))
OTHER_VERSIONS = re.compile(r"thumb.*|min|small|previews?|derivatives?|clean(ed)?")


def find_documents(root: Path, output: Path) -> Iterator[Path]:
    """In natural order. A folder that cannot be listed is yielded too, to fail by name."""
    seen = {output.resolve()}

    def walk(folder: Path) -> Iterator[Path]:
        if folder.resolve() in seen or (folder / STATE_FOLDER).is_dir():
            return
        seen.add(folder.resolve())
        try:
            content = entries(folder)
        except InputError:
            yield folder
            return
        below = [path for path in content if path.is_dir()]
        if any(path.name in METADATA_FILES for path in content):
            yield folder
            return
        # One folder named like scans is a part of this document; several named books are not.
        parts = [
            path for path in below if SCANS.fullmatch(path.name.lower()) and _holds_scans(path)
        ]
        if parts or _has_images(content):
            yield folder
            below = [path for path in below if path not in parts and not _is_auxiliary(path)]
        for path in below:
            yield from walk(path)

    return walk(root)


def _has_images(content: list[Path]) -> bool:
    return any(path.suffix.lower() in IMAGE_SUFFIXES for path in content)


def _holds_scans(folder: Path) -> bool:
    """Directly, or as `jpgs/max` does; a folder `scans` full of books does not."""
    try:
        content = entries(folder)
    except InputError:
        return False
    return _has_images(content) or any(
        SCANS.fullmatch(p.name.lower()) for p in content if p.is_dir()
    )


def _is_auxiliary(folder: Path) -> bool:
    name = folder.name.lower()
    return bool(OCR_FOLDER.fullmatch(name) or OTHER_VERSIONS.fullmatch(name))
