"""Finding the scans of a document."""

import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.folder import STATE_FOLDER
from georges_plugin.sources.archive_item import THUMBNAIL
from georges_plugin.sources.folders import MASTER_FOLDERS, SCAN_FOLDERS, THUMBNAILS, is_named
from georges_plugin.sources.images.decoding import page_frames, read_header
from georges_plugin.sources.images.suffixes import (
    IMAGE_SUFFIXES,
    OTHER_SCAN_SUFFIXES,
    TIFF_SUFFIXES,
)
from georges_plugin.sources.listing import files, some, subfolders
from georges_plugin.sources.pairing import pair_folder, pair_image

MAX_DEPTH = 2


class AmbiguousFolderError(InputError):
    """Several subfolders could hold the scans."""


class NoScansError(InputError):
    """The folder holds no image that can be a page."""


def open_document(
    path: Path, ocr: Path | None = None, output: Path | None = None, masters: Path | None = None
) -> Document:
    """The pages of a folder, or of one image file or PDF, each with its OCR.

    `output` is passed over if it lies inside the document. `masters` is the one folder to read.
    """
    for given in (path, ocr):
        if given and not os.path.exists(given):  # noqa: PTH110 - unlike Path's, it never raises
            raise InputError(given, "no such file or folder")
    if not path.is_dir():
        scans = pair_image(_scans([path]), ocr)
        if path.suffix.lower() == ".pdf":
            return Document(path.stem, path.parent, scans, container=path)
        return Document(path.stem, path.parent, scans, is_one_image=len(scans) == 1)
    images = loose_scans(masters or find_scan_folder(path, output))
    if not images:
        raise _no_scans(masters or path)
    scans, warnings = pair_folder(_scans(images), path, ocr)
    twins = [scan.name for scan in scans if scan.name == scan.path.name]
    if twins:
        warnings += (f"scans share a stem, and each is a page: {some(twins)}",)
    return Document(path.resolve().name, path, scans, warnings)


def loose_scans(folder: Path) -> list[Path]:
    """The images that lie directly in a folder."""
    return [path for path in files(folder, IMAGE_SUFFIXES) if path.name != THUMBNAIL]


def find_scan_folder(document: Path, output: Path | None) -> Path:
    """The document's own folder, or the subfolder that holds its scans."""
    found = dict(_image_folders(document, output.resolve() if output else None, MAX_DEPTH))
    if loose := len(loose_scans(document)):
        # A cover picture beside a folder of masters is not the book.
        found = {f: n for f, n in found.items() if n > loose and is_named(f, *MASTER_FOLDERS)}
        if not found:
            return document
    if not found:
        raise _no_scans(document)
    for pattern in (".*", *SCAN_FOLDERS):
        if len(matching := [folder for folder in found if is_named(folder, pattern)]) == 1:
            return matching[0]
    names = some([str(folder.relative_to(document)) for folder in found])
    raise AmbiguousFolderError(
        document, f"has scans in several folders ({names}); give one of them"
    )


def _no_scans(folder: Path) -> NoScansError:
    others = [path.name for path in files(folder, OTHER_SCAN_SUFFIXES)]
    unread = f"; these are in a format that is not read: {some(others)}" if others else ""
    return NoScansError(folder, f"holds no scans (TIFF, JPEG, PNG, JPEG 2000 ...){unread}")


def _image_folders(parent: Path, output: Path | None, depth: int) -> Iterator[tuple[Path, int]]:
    for folder in subfolders(parent):
        # Masters are never taken for earlier output: writing over them must be refused instead.
        if folder.resolve() == output and not is_named(folder, *MASTER_FOLDERS):
            continue
        if is_named(folder, THUMBNAILS) or (folder / STATE_FOLDER).is_dir():
            continue
        if images := loose_scans(folder):
            yield folder, len(images)
        elif depth > 1:
            yield from _image_folders(folder, output, depth - 1)


def _scans(images: list[Path]) -> list[Scan]:
    """Pages are named by stem, or by their whole file name if another file has that stem."""
    stems = Counter(path.stem.casefold() for path in images)
    scans: dict[str, Scan] = {}
    for path in images:
        try:
            has_pages = path.suffix.lower() in (*TIFF_SUFFIXES, ".pdf")
            frames, problem = page_frames(path) if has_pages else [0], None
        except InputError as error:
            frames, problem = [0], str(error)
        stem = path.stem if stems[path.stem.casefold()] == 1 else path.name
        for number, frame in enumerate(frames, 1):
            name = stem if len(frames) == 1 else f"{stem}-{number:04}"
            if name in scans:
                other = scans[name].path.name
                raise InputError(path, f"has the same page name as {other}; move one of them away")
            if 1 < number == len(frames):
                problem = _problem(path, frame)
            scans[name] = Scan(name, path, frame, problem=problem)
    return list(scans.values())


def _problem(path: Path, last_frame: int) -> str | None:
    """A damaged last frame may stand for any number of pages, which their OCR must allow for."""
    try:
        read_header(path, last_frame)
    except InputError as error:
        return str(error)
    return None
