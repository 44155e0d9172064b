"""Finding the documents under a root."""

from collections.abc import Iterator
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.folder import STATE_FOLDER
from georges_plugin.sources.archive_item import find_books
from georges_plugin.sources.archives import member_names
from georges_plugin.sources.discovery import loose_scans
from georges_plugin.sources.folders import OCR_FOLDER, OTHER_VERSIONS, SCAN_FOLDERS, is_named
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES, OTHER_SCAN_SUFFIXES
from georges_plugin.sources.leftovers import CONTAINER_SUFFIXES
from georges_plugin.sources.listing import entries, files, subfolders
from georges_plugin.sources.opening import METADATA_FILES


def find_documents(root: Path, output: Path) -> Iterator[Path]:
    """Folders, PDFs and ZIP files. One that cannot be read is yielded too, to fail by name."""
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
        if any(path.name in METADATA_FILES for path in content):
            yield folder
            return
        below, images = [path for path in content if path.is_dir()], loose_scans(folder)
        if books := find_books(folder):
            yield from [book.scans for book in books] if len(books) > 1 else [folder]
            others = (path for path in below if not any(book.owns(path) for book in books))
            yield from (found for path in others for found in walk(path))
            return
        # One folder named like scans is a part of this document; several named books are not.
        parts = [path for path in below if is_named(path, *SCAN_FOLDERS) and _holds_scans(path)]
        stems = {path.stem for path in images}
        containers = [p for p in files(folder, CONTAINER_SUFFIXES) if p.stem not in stems]
        if parts or images or (not containers and files(folder, OTHER_SCAN_SUFFIXES)):
            yield folder
            auxiliary = OCR_FOLDER, *OTHER_VERSIONS, "pdfs?"
            below = [p for p in below if p not in parts and not is_named(p, *auxiliary)]
        yield from filter(_may_hold_scans, containers)
        for path in below:
            yield from walk(path)

    return walk(root)


def _holds_scans(folder: Path) -> bool:
    """Directly, or as `jpgs/max` does; a folder `scans` full of books does not."""
    try:
        return bool(loose_scans(folder)) or any(
            is_named(path, *SCAN_FOLDERS) for path in subfolders(folder)
        )
    except InputError:
        return False


def _may_hold_scans(container: Path) -> bool:
    """False for a ZIP file of other things, such as OCR."""
    try:
        names = member_names(container) if container.suffix.lower() == ".zip" else [container]
    except InputError:
        return True
    suffixes = IMAGE_SUFFIXES | OTHER_SCAN_SUFFIXES | CONTAINER_SUFFIXES
    return any(name.suffix.lower() in suffixes for name in names)
