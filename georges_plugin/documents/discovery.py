"""Finding the scans of a document."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from georges_plugin.documents.listing import files, subfolders
from georges_plugin.documents.model import Document, Scan
from georges_plugin.documents.pairing import pair_folder, pair_image
from georges_plugin.errors import InputError
from georges_plugin.images.decoding import page_frames
from georges_plugin.images.suffixes import IMAGE_SUFFIXES, TIFF_SUFFIXES

# Where several subfolders hold images, the first pattern that matches just one of them wins.
SCAN_FOLDERS = (
    r"(.*_)?masters?(_.*)?|orig(inals?|_.*)?",
    r"(.*_)?tiff?s?|ocr-d-img",
    r"images?|img|scans?",
    r".*_media",
    r"max",
    r"jpe?gs?|default",
)
MASTER_RANKS = 3
MAX_DEPTH = 2


class AmbiguousFolderError(InputError):
    """Several subfolders could hold the scans."""


def open_document(path: Path, ocr: Path | None = None, output: Path | None = None) -> Document:
    """The pages of a folder or of one image file, each with its OCR.

    `output` is passed over if it lies inside the document.
    """
    for given in (path, ocr):
        if given and not given.exists():
            raise InputError(given, "no such file or folder")
    if not path.is_dir():
        scans = pair_image(_scans([path]), ocr)
        return Document(path.stem, path.parent, scans, is_one_image=len(scans) == 1)
    scans, warnings = pair_folder(_scans(_images(path, output)), path, ocr)
    twins = [scan.name for scan in scans if scan.name == scan.path.name]
    if twins:
        warnings += (f"scans share a stem, and each is a page: {', '.join(twins)}",)
    return Document(path.resolve().name, path, scans, warnings)


def _images(document: Path, output: Path | None) -> list[Path]:
    if images := files(document, IMAGE_SUFFIXES):
        return images
    found = dict(_image_folders(document, output.resolve() if output else None, MAX_DEPTH))
    if not found:
        raise InputError(document, "holds no scans (TIFF, JPEG, PNG, JPEG 2000 ...)")
    for pattern in (".*", *SCAN_FOLDERS):
        matching = [folder for folder in found if re.fullmatch(pattern, folder.name.lower())]
        if len(matching) == 1:
            return found[matching[0]]
    names = ", ".join(str(folder.relative_to(document)) for folder in list(found)[:8])
    raise AmbiguousFolderError(
        document, f"has scans in several folders ({names}); give one of them"
    )


def _image_folders(
    parent: Path, output: Path | None, depth: int
) -> Iterator[tuple[Path, list[Path]]]:
    for folder in subfolders(parent):
        # Masters are never taken for earlier output: writing over them must be refused instead.
        is_source = any(re.fullmatch(p, folder.name.lower()) for p in SCAN_FOLDERS[:MASTER_RANKS])
        if folder.resolve() == output and not is_source:
            continue
        if images := files(folder, IMAGE_SUFFIXES):
            yield folder, images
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
            scans[name] = Scan(name, path, frame, problem=problem)
    return list(scans.values())
