"""Finding the documents under a root."""

from collections.abc import Iterator, Set
from pathlib import Path

from georges_plugin.sources.descriptions.archive_item import list_owners
from georges_plugin.sources.images.suffixes import OTHER_SCAN_SUFFIXES
from georges_plugin.sources.listing import name_some
from georges_plugin.sources.packages.bags import find_payload
from georges_plugin.sources.packages.folders import OCR_FOLDER, is_named
from georges_plugin.sources.packages.gathering import gather
from georges_plugin.sources.packages.inventory import list_containers, list_items
from georges_plugin.sources.packages.leftovers import UNREAD, classify_leftover
from georges_plugin.sources.packages.members import OTHER_ARCHIVE, Folder, is_other_archive
from georges_plugin.sources.packages.ownership import Claim, find_claim
from georges_plugin.sources.packages.surroundings import Surroundings


class Collection:
    """The `documents` are folders, PDFs and ZIP files. One that cannot be read is among them, to
    fail by name.

    `strays` are the OCR files and descriptions that lie near none of them, and the `unread` files
    there may be descriptions too. `targets` are the folders whose scans are only test targets.
    """

    def __init__(self, root: Path, output: Path | None = None) -> None:
        self.root, self.strays, self._seen = root, list[Path](), set[Path]()
        self.targets, self.unread = list[Path](), list[Path]()
        self._output = output.resolve() if output else None
        self.documents = list(self._walk(root))

    @property
    def warnings(self) -> list[str]:
        texts = {
            "OCR file(s) or description(s) belong to no document": self.strays,
            "folder(s) are left out, since their METS files list only test targets": self.targets,
        }
        return [
            f"{len(paths)} {text}: {name_some([*map(self._name, paths)])}"
            for text, paths in texts.items()
            if paths
        ]

    @property
    def remarks(self) -> list[str]:
        """What `inspect` lists besides, but is not worth a warning in every batch."""
        names = name_some([*map(self._name, self.unread)])
        return [f"these files belong to no document, and are not read: {names}"] if names else []

    def _name(self, path: Path) -> str:
        return path.name if path == self.root else path.relative_to(self.root).as_posix()

    def _walk(
        self, path: Path, is_near: bool = False, copies: Set[Path] = frozenset()
    ) -> Iterator[Path]:
        """Yield the documents. Each folder is listed afresh, to keep a collection out of memory.

        The folder `is_near` if it lies in a document. A METS file above it has named the `copies`.
        """
        if path.resolve() in self._seen or path.resolve() == self._output:
            return
        self._seen.add(path.resolve())
        folder = Folder(path, self._output)
        if folder.content == [] and folder.problem:
            yield path
        elif items := list_items(folder):
            yield from [item.scans for item in items] if len(items) > 1 else [path]
            names = {item.name for item in items}
            for other in (f.path for f in folder.folders if names.isdisjoint(list_owners(f.path))):
                yield from self._walk(other, True)
        elif (claim := find_claim(folder)).is_whole:
            yield path
        else:
            payload = find_payload(folder)
            found = list(self._walk_parts(folder, claim, is_near, claim.copies or copies))
            # A bag's one document goes by the bag's name, and not by "data".
            yield from [path] if payload and found == [payload.path] else found

    def _walk_parts(
        self, folder: Folder, claim: Claim, is_near: bool, copies: Set[Path]
    ) -> Iterator[Path]:
        """Yield the folder if its layout makes it a document, and then the documents in it."""
        book, containers = gather(folder), list_containers(folder)
        below = [other.path for other in (book.others if book else folder.folders)]
        stems = {page.stem for page in book.pages} if book else set()
        containers = [path for path in containers if path.stem not in stems and path not in copies]
        is_document = bool(book or (not containers and folder.having(OTHER_SCAN_SUFFIXES)))
        if book and claim.targets.issuperset(book.pages):
            self.targets.append(folder.path)
        elif is_document and not (book and copies >= set(book.pages)):
            yield folder.path
        if not (is_near := is_near or is_document):
            containers += _list_unread_archives(folder)
        spare = [] if is_near or containers else list(filter(classify_leftover, folder.files))
        yield from containers
        inner = list[Path]()
        for other in below:
            has_their_ocr = bool(containers) and is_named(other, OCR_FOLDER)
            inner += self._walk(other, is_near or has_their_ocr, copies)
        used = {*claim.describing, *(_find_records(inner, folder) if spare else ())}
        for file in (file for file in spare if not (inner and file in used)):
            (self.unread if classify_leftover(file) == UNREAD else self.strays).append(file)
        yield from inner


def _list_unread_archives(folder: Folder) -> list[Path]:
    """Return such archives as tar files, unless they lie unpacked beside themselves."""
    archives = filter(is_other_archive, folder.files)
    return [
        path for path in archives if not (path.parent / OTHER_ARCHIVE.sub("", path.name)).is_dir()
    ]


def _find_records(documents: list[Path], folder: Folder) -> Iterator[Path]:
    """Yield the records in a folder that the documents directly in it will find."""
    for document in (path for path in documents if path.parent == folder.path):
        yield from Surroundings.of(document).find_records(document)
