"""Opening whatever the user gives as a document."""

from dataclasses import replace
from pathlib import Path

from georges_plugin.errors import FileError, InputError
from georges_plugin.model.document import Document
from georges_plugin.model.settings import Settings
from georges_plugin.sources.archive_item import Book, book_of, described, find_books
from georges_plugin.sources.archives import Unpacked
from georges_plugin.sources.discovery import AmbiguousFolderError, NoScansError, open_document
from georges_plugin.sources.leftovers import CONTAINER_SUFFIXES, passed_over
from georges_plugin.sources.listed import manifest_document
from georges_plugin.sources.listing import entries, files, some
from georges_plugin.sources.mets import described_by, mets_document
from georges_plugin.sources.references import is_remote

PROCESS_METADATA, METS = "meta.xml", "mets.xml"
METADATA_FILES = (PROCESS_METADATA, METS)
MAX_NESTED_ARCHIVES = 2  # an item's scans are a ZIP file, and the item may come as one


def open_source(
    source: Path | str, settings: Settings, output: Path | None = None, masters: Path | None = None
) -> Document:
    """A folder, an image, a PDF, a ZIP file, a METS file, a IIIF manifest or its address.

    `masters` is the one subfolder to take the scans from. Close the document after use.
    """
    if is_remote(str(source)):
        return manifest_document(str(source), settings)
    path = Path(source)
    if path.is_file():
        if path.suffix.lower() in (".json", ".jsonld"):
            return manifest_document(path, settings)
        if path.name == PROCESS_METADATA:  # its references are those of the host's server
            path = path.parent
        elif path.suffix.lower() in (".xml", ".mets"):
            return mets_document(path, settings, output)
    if masters:
        return _open_folder(path, settings, output, masters)
    return _open(path, settings, output, MAX_NESTED_ARCHIVES)


def _open(path: Path, settings: Settings, output: Path | None, archives: int) -> Document:
    """`archives` counts how many more ZIP files may lie one in another."""
    if book := book_of(path):
        return _open_book(book, settings, archives)
    if not path.is_dir():
        return _open_scans(path, settings, archives)
    books = find_books(path)
    if len(books) > 1:
        raise _several(path, [book.scans for book in books])
    if books:
        document = _open_book(books[0], settings, archives)
        left = passed_over(path, (), books[0].owns, output)
        return replace(document, name=path.resolve().name).warned(*left)
    try:
        return _open_folder(path, settings, output)
    except NoScansError:
        containers = files(path, CONTAINER_SUFFIXES)
        if len(containers) > 1:
            raise _several(path, containers) from None
        if not containers:
            if settings.allow_downloads and (path / METS).is_file():  # its scans may be remote
                return mets_document(path / METS, settings, output)
            raise
    return _open(containers[0], settings, output, archives).warned(*passed_over(path, containers))


def _several(folder: Path, documents: list[Path]) -> InputError:
    names = some([path.name for path in documents])
    return InputError(folder, f"holds several documents ({names}); give one, or use georges batch")


def _open_folder(
    folder: Path, settings: Settings, output: Path | None, masters: Path | None = None
) -> Document:
    metadata = next((folder / name for name in METADATA_FILES if (folder / name).is_file()), None)
    lists_files = metadata and metadata.name != PROCESS_METADATA and not masters
    try:
        document = open_document(folder, settings.ocr, output, masters)
    except AmbiguousFolderError:
        if not (metadata and lists_files):
            raise
        return mets_document(metadata, settings, output)
    if metadata and lists_files and any(scan.name == scan.path.name for scan in document.scans):
        return mets_document(metadata, settings, output)  # it tells masters from their copies
    used = [scan.path for scan in document.scans]
    document = document.warned(*passed_over(folder, used, output=output))
    return described_by(document, metadata) if metadata else document


def _open_book(book: Book, settings: Settings, archives: int) -> Document:
    document = replace(_open_scans(book.scans, settings, archives), folder=book.scans.parent)
    return described(document, book, with_ocr=not settings.ocr)


def _open_scans(path: Path, settings: Settings, archives: int) -> Document:
    if path.is_dir():
        return _open_folder(path, settings, None)
    if path.suffix.lower() != ".zip" or not path.exists():
        return open_document(path, settings.ocr)
    if not archives:
        raise InputError(path, f"lies over the limit of {MAX_NESTED_ARCHIVES} ZIP files deep")
    unpacked = Unpacked(path)
    try:
        inner = _open(_unwrapped(unpacked.folder), settings, None, archives - 1)
    except FileError as error:
        unpacked.close()
        raise type(error)(unpacked.shown(str(error.path)), unpacked.shown(error.cause)) from None
    scans = []
    for scan in inner.scans:
        damage = unpacked.damaged.get(scan.path)
        problem = f"{scan.path}: {damage}" if damage else scan.problem
        origin = unpacked.shown(scan.origin or str(scan.path))
        scans.append(replace(scan, origin=origin, problem=problem and unpacked.shown(problem)))
    return replace(
        inner,
        name=path.stem,
        folder=path.parent,
        scans=tuple(scans),
        warnings=tuple(map(unpacked.shown, inner.warnings)),
        container=path,
        unpacked=(*inner.unpacked, unpacked),
    )


def _unwrapped(folder: Path) -> Path:
    """An archive often holds one folder that holds everything."""
    while len(content := entries(folder)) == 1 and content[0].is_dir():
        folder = content[0]
    return folder
