"""What a container holds. A file of text is known by its content, never by its name."""

import re
from collections.abc import Iterator
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Final

from georges_plugin.errors import InputError
from georges_plugin.model.folder import STATE_FOLDER
from georges_plugin.sources.descriptions.archive_item import THUMBNAIL
from georges_plugin.sources.descriptions.marc import BINARY_SUFFIXES
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES
from georges_plugin.sources.listing import list_entries
from georges_plugin.sources.ocr.reader import format_of, read_start, root_of, starts_as_ocr
from georges_plugin.sources.packages.folders import MASTER_FOLDERS, THUMBNAILS, is_named

MAX_DEPTH = 5
ZIP_SUFFIXES = {".zip", ".cbz"}
CONTAINER_SUFFIXES = {".pdf", *ZIP_SUFFIXES}
MARKUP_SUFFIXES = {".xml", ".alto", ".hocr", ".html", ".htm", ".xhtml", ".page", ".mets", ".mods"}
MARKUP_SUFFIXES |= {".rdf", ".xmp", ".marcxml"}
OTHER_ARCHIVE = re.compile(r"\.(tar(\.\w{1,4})?|tgz|tbz2?|txz|7z|rar|cb[r7t])$", re.IGNORECASE)
# The first bytes of 7-Zip, RAR, gzip, bzip2, xz and Zstandard, or the mark in the header of a tar.
ARCHIVE_SIGN = re.compile(
    rb"7z\xbc\xaf|Rar!|\x1f\x8b|BZh|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar", re.DOTALL
)
OCR: Final = "ocr"
METS: Final = "mets"
RECORD: Final = "record"
OTHER: Final = "other"
RECORD_ROOTS = re.compile(r"mods(collection)?|dc|qualifieddc|dublin_core|dim|rdf|xmpmeta|refnum")
# A record in any envelope shows itself by the fields of MARC, or by its namespace.
RECORD_SIGN = re.compile(r"<([\w.-]+:)?(data|control)field\s|loc\.gov/mods|purl\.org/dc/")


class Folder:
    """It is listed when it is first asked. The `output`, and what GEORGES wrote, are left out."""

    def __init__(self, path: Path, output: Path | None = None, above: tuple[Path, ...] = ()):
        self.path, self._output, self._above = path, output, (*above, path.resolve())
        self.problem: InputError | None = None

    @cached_property
    def content(self) -> list[Path]:
        try:
            return list_entries(self.path)
        except InputError as error:
            self.problem = error
            return []

    @cached_property
    def _are_folders(self) -> dict[Path, bool]:
        return {path: path.is_dir() for path in self.content}

    @cached_property
    def files(self) -> list[Path]:
        return [path for path, is_folder in self._are_folders.items() if not is_folder]

    @cached_property
    def folders(self) -> list["Folder"]:
        below = (path for path, is_folder in self._are_folders.items() if is_folder)
        return [Folder(path, self._output, self._above) for path in below if self._counts(path)]

    def _counts(self, path: Path) -> bool:
        # Masters are never taken for earlier output: writing over them must be refused instead.
        place = path.resolve()
        is_output = self._output and place == self._output.resolve()
        is_ours = (is_output and not is_named(path, *MASTER_FOLDERS)) or _is_published(path)
        return not is_ours and place not in self._above

    def having(self, suffixes: set[str]) -> list[Path]:
        return [p for p in self.files if p.suffix.lower() in suffixes and p.name != THUMBNAIL]

    @cached_property
    def images(self) -> list[Path]:
        return self.having(IMAGE_SUFFIXES)

    def tree(self, depth: int = MAX_DEPTH) -> Iterator["Folder"]:
        """Yield this folder and those below it."""
        yield self
        for folder in self.folders if depth else ():
            yield from folder.tree(depth - 1)

    def holds(self, suffixes: set[str], depth: int = MAX_DEPTH) -> bool:
        """Return whether it holds such a file at any depth, thumbnails aside."""
        below = (f for f in self.folders if depth and not is_named(f.path, THUMBNAILS))
        return bool(self.having(suffixes)) or any(f.holds(suffixes, depth - 1) for f in below)


def _is_published(folder: Path) -> bool:
    try:
        return (folder / STATE_FOLDER).is_dir()
    except OSError:
        return False


def is_markup(path: Path) -> bool:
    """Return whether a file is markup by its ending, under any `.gz`."""
    name = Path(path.name.lower().removesuffix(".gz"))
    return name.suffix in MARKUP_SUFFIXES or name.name.endswith("_abbyy")


def classify_markup(path: Path) -> str | None:
    """Return whether a file is OCR, METS, a record or other, or None if its start is unclear."""
    try:
        status = path.stat()
    except OSError:
        return None
    return _kind(path, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=1 << 14)
def _kind(path: Path, *identity: int) -> str | None:
    text = read_start(path)
    if format_of(text):
        return OCR if starts_as_ocr(text) else None
    if (root := root_of(text)) == "mets" or (root == "oai-pmh" and "loc.gov/METS" in text):
        return METS
    is_listed = root == "metadata" and re.search(r"<(\w+:)?title\b", text)
    if root and (RECORD_ROOTS.fullmatch(root) or RECORD_SIGN.search(text) or is_listed):
        return RECORD
    return root and OTHER


def is_record(path: Path) -> bool:
    """Return whether a file is a catalogue record, in XML or in MARC's own format."""
    if path.suffix.lower() in BINARY_SUFFIXES:
        return True
    return is_markup(path) and classify_markup(path) == RECORD


def find_mets(files: list[Path]) -> list[Path]:
    """Return the METS files. One that has the stem of a scan is that page's, and is not opened."""
    stems = {path.stem for path in files if path.suffix.lower() in IMAGE_SUFFIXES}
    tried = (
        path for path in files if is_markup(path) and (len(stems) < 2 or path.stem not in stems)
    )
    return [path for path in tried if classify_markup(path) == METS]


def is_zip(path: Path) -> bool:
    if path.suffix.lower() in ZIP_SUFFIXES:
        return path.exists()
    try:
        with path.open("rb") as file:
            return path.suffix.lower() not in IMAGE_SUFFIXES and file.read(4) == b"PK\3\4"
    except OSError:
        return False


def is_other_archive(path: Path, by_content: bool = False) -> bool:
    """Return whether it is an archive of a kind that is not read, such as a tar file."""
    if OTHER_ARCHIVE.search(path.name):
        return True
    if not (by_content and path.is_file()) or path.suffix.lower() in IMAGE_SUFFIXES:
        return False
    try:
        with path.open("rb") as file:
            return bool(ARCHIVE_SIGN.match(file.read(512)))
    except OSError:
        return False
