"""Naming every scan, OCR file and description of a package that its document does not use."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from georges_plugin.model.document import Scan
from georges_plugin.sources.images.decoding import signed_format
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES, OTHER_SCAN_SUFFIXES
from georges_plugin.sources.listing import name_some
from georges_plugin.sources.ocr.reader import read_start
from georges_plugin.sources.packages.folders import DERIVATIVES, THUMBNAILS, VERSIONS, is_named
from georges_plugin.sources.packages.members import (
    CONTAINER_SUFFIXES,
    METS,
    OCR,
    classify_markup,
    is_markup,
    is_other_archive,
    is_record,
)

SCAN_SUFFIXES = IMAGE_SUFFIXES | OTHER_SCAN_SUFFIXES | CONTAINER_SUFFIXES
TEXT_SUFFIXES = {".txt", ".md5"}
SCANS, TEXTS, DESCRIPTIONS, COPIES = "scans", "ocr", "descriptions", "copies"
UNREAD = "unread"
# Files of these kinds may be descriptions, in a format that is not read.
DATA_SUFFIXES = {".json", ".jsonld", ".yml", ".yaml", ".csv", ".tsv", ".ttl", ".ris", ".bib"}
WARNINGS = {
    SCANS: "file(s) may hold scans, but are not pages of this document",
    TEXTS: "OCR file(s) are not used, since they have no scan or their scan has another",
    DESCRIPTIONS: "description(s) are not used",
}

Unused = dict[str, list[str]]
"""Names, by what the files are. Copies of the pages are listed, but are worth no warning, and
neither are files in an unread format."""


def sort_unused(
    members: Collection[Path],
    scans: Sequence[Scan],
    is_copy: Callable[[Path], bool],
    name_of: Callable[[Path], str],
) -> Unused:
    """Return the names of the unused `members`, by what they are."""
    stems, homes = {scan.path.stem for scan in scans}, {scan.path.parent for scan in scans}

    def is_version(path: Path) -> bool:
        places = [Path(name) for name in Path(name_of(path)).parts[:-1]]
        derived = any(is_named(place, *VERSIONS, *DERIVATIVES) for place in places[-1:])
        derived |= any(is_named(place, THUMBNAILS) for place in places)
        beside = path.suffix.lower() == ".pdf"
        return path.stem in stems and (beside or (derived and path.parent not in homes))

    found = defaultdict(list)
    for path in members:
        if sort := classify_leftover(path):
            is_spare = sort == SCANS and (is_copy(path) or is_version(path))
            if sort == DESCRIPTIONS and len(stems) > 1 and is_about_page(path, stems):
                sort = UNREAD
            found[COPIES if is_spare else sort].append(name_of(path))
    return {sort: found[sort] for sort in (*WARNINGS, UNREAD, COPIES) if sort in found}


def classify_leftover(path: Path) -> str | None:
    suffix = path.suffix.lower()
    if suffix in SCAN_SUFFIXES or is_other_archive(path):
        return SCANS
    if is_record(path) or (suffix == ".json" and "iiif.io/api/presentation" in read_start(path)):
        return DESCRIPTIONS
    if is_markup(path):
        return {OCR: TEXTS, METS: DESCRIPTIONS}.get(classify_markup(path) or "", UNREAD)
    if suffix in DATA_SUFFIXES:
        return UNREAD
    try:
        return (
            SCANS
            if suffix not in TEXT_SUFFIXES and path.is_file() and signed_format(path)
            else None
        )
    except OSError:
        return None


def warnings_about(files: Unused) -> tuple[str, ...]:
    return tuple(
        f"{len(files[sort])} {text}: {name_some(files[sort])}"
        for sort, text in WARNINGS.items()
        if sort in files
    )


def warn_of_unread(files: Unused, scans: Sequence[Scan]) -> list[str]:
    """Return a warning for a document without a title, if a file may have one that is not read."""
    stems = {scan.path.stem for scan in scans}
    names = [name for name in files.get(UNREAD, ()) if not is_about_page(Path(name), stems)]
    if not names:
        return []
    return [
        f"no title was found, and these files are in a format that is not read: {name_some(names)}"
    ]


def is_about_page(path: Path, stems: Collection[str]) -> bool:
    """Return whether a file is named after a scan, as a camera's `1.xmp` or `1.tif.xmp` is."""
    return path.stem in stems or Path(path.stem).stem in stems
