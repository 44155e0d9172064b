"""The members of whatever the user gives: a folder, a ZIP file, a PDF or an image."""

import os
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.sources.descriptions.archive_item import Item, find_items
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES, OTHER_SCAN_SUFFIXES
from georges_plugin.sources.listing import name_some
from georges_plugin.sources.packages.archives import Unpacked, member_names
from georges_plugin.sources.packages.bags import find_payload
from georges_plugin.sources.packages.folders import MASTER_FOLDERS, is_named
from georges_plugin.sources.packages.gathering import Book, gather_all
from georges_plugin.sources.packages.members import (
    CONTAINER_SUFFIXES,
    ZIP_SUFFIXES,
    Folder,
    find_mets,
    is_markup,
    is_other_archive,
    is_record,
    is_zip,
)
from georges_plugin.sources.packages.parts import Evidence
from georges_plugin.sources.packages.surroundings import (
    Surroundings,
    find_usual_ocr,
    is_named_after,
)

MAX_NESTED_ARCHIVES = 2  # an item's scans are a ZIP file, and the item may come as one
NO_BOOK = Book(())
UNREAD_ARCHIVE = "an archive, but only ZIP files are read; unpack it and give the folder"


@dataclass(frozen=True)
class Inventory:
    """`members` are all the files of the package. What lies `nearby` may serve, but is not missed.

    `folder` is where its case base and settings are sought, and `container` holds its scans.
    `records` lie beside it under its name.
    """

    name: str
    folder: Path
    book: Book
    members: tuple[Path, ...] = ()
    nearby: tuple[Path, ...] = ()
    container: Path | None = None
    item: Item | None = None
    warnings: tuple[str, ...] = ()
    records: tuple[Path, ...] = ()


@dataclass
class Opener:
    """It keeps the ZIP files that it has `unpacked`. To `peek`, it leaves their images empty."""

    output: Path | None = None
    peek: bool = False
    evidence: Evidence = field(default_factory=Evidence)
    unpacked: list[Unpacked] = field(default_factory=list)
    cleanup: ExitStack = field(default_factory=ExitStack)

    def shown(self, text: str) -> str:
        """Return a message with each archive's path in place of its scratch folder's."""
        for unpacked in reversed(self.unpacked):
            text = unpacked.shown(text)
        return text

    def take(self, path: Path, archives: int = MAX_NESTED_ARCHIVES) -> Inventory:
        """Return a package's inventory. `archives` more ZIP files may lie one in another."""
        if not os.path.exists(path):  # noqa: PTH110 - unlike Path's, it never raises
            raise InputError(path, "no such file or folder")
        if path.is_dir():
            found = self._of_folder(Folder(path, self.output), archives)
        elif path.is_file() and is_zip(path):
            is_described = bool(find_mets(self._near(path, archives)))
            inner = self._of_folder(self._unpack(path, archives), archives - 1, is_described)
            found = replace(inner, name=path.stem, folder=path.parent, container=path)
        elif is_other_archive(path, by_content=True):
            raise InputError(path, f"is {UNREAD_ARCHIVE}")
        else:
            container = path if path.suffix.lower() == ".pdf" else None
            found = Inventory(path.stem, path.parent, Book((path,)), container=container)
        if item := Item.of(path):
            around = Surroundings.of(path)
            own = [
                p for p in around.named_after(item.name) if item.owns(p) and p.parent == path.parent
            ]
            nearby = (*found.nearby, *own, *around.only_item_record)
            records = tuple(filter(is_record, own))
            return replace(found, folder=path.parent, item=item, nearby=nearby, records=records)
        place = path.resolve() if path.is_dir() else path
        is_package = path.is_dir() or found.container
        records = tuple(Surroundings.of(place).find_records(place)) if is_package else ()
        return replace(found, nearby=(*found.nearby, *self._near(path, archives)), records=records)

    def around(self, mets: Path) -> Inventory:
        """Return the inventory round a METS file, whose scans may be in a ZIP file beside it."""
        folder = Folder(mets.parent, self.output)
        members, warnings = self._members(folder, MAX_NESTED_ARCHIVES)
        plain = Inventory(
            folder.path.resolve().name, folder.path, NO_BOOK, members, warnings=warnings
        )
        archives = [] if folder.holds(IMAGE_SUFFIXES) else list_containers(folder)
        archives = [
            p
            for p in archives
            if is_zip(p) and (len(archives) == 1 or is_named_after(mets, p.stem))
        ]
        if archives:
            return replace(self.take(archives[0]), name=plain.name)
        with suppress(InputError):
            book = gather_all(folder, replace(self.evidence, is_described=True))
            return replace(plain, book=replace(book or NO_BOOK, others=()))
        return plain

    def of_masters(self, process: Path, masters: Path) -> Inventory:
        """Return the inventory of a process, whose host names the one folder that has the scans."""
        if not (pages := Folder(masters).images):
            raise no_scans(Folder(masters))
        members, warnings = self._members(Folder(process, self.output), 0)
        return Inventory(
            process.resolve().name, process, Book(tuple(pages)), members, warnings=warnings
        )

    def _of_folder(self, folder: Folder, archives: int, is_described: bool = False) -> Inventory:
        if not folder.content and folder.problem:
            raise folder.problem
        path, name = folder.path, folder.path.resolve().name
        members, warnings = self._members(folder, archives)
        content = find_payload(folder) or folder
        if items := list_items(content):
            if len(items) > 1:
                raise _several(path, [item.scans for item in items])
            inner = replace(self.take(items[0].scans, archives), name=name)
        else:
            has_mets = any(find_mets(place.files) for place in {folder, content})
            evidence = replace(
                self.evidence,
                is_described=is_described or has_mets,
                is_packed=archives < MAX_NESTED_ARCHIVES,
            )
            try:
                book = gather_all(content, evidence)
            except InputError:
                if not has_mets:
                    raise
                book = None  # the METS file may tell
            containers = [] if book else list_containers(content)
            if len(containers) > 1 and not has_mets:
                raise _several(path, containers)
            if len(containers) != 1:
                return Inventory(name, path, book or NO_BOOK, members, warnings=warnings)
            inner = self.take(containers[0], archives)
        members = tuple(dict.fromkeys([*inner.members, *members]))
        return replace(inner, members=members, warnings=(*inner.warnings, *warnings))

    def _members(self, top: Folder, archives: int) -> tuple[tuple[Path, ...], tuple[str, ...]]:
        """Return the files, with those in any ZIP that holds only text, and any problems."""
        folders = list(top.tree())
        members = [path for folder in folders for path in folder.files]
        texts = [path for path in members if _holds_only_text(path)] if archives else []
        for path in texts:
            members.remove(path)
            members += self._texts_in(path)
        return tuple(members), tuple(str(folder.problem) for folder in folders if folder.problem)

    def _texts_in(self, archive: Path) -> list[Path]:
        known = next((done for done in self.unpacked if done.archive == archive), None)
        top = Folder(known.folder) if known else self._unpack(archive, 1)
        return [path for folder in top.tree() for path in folder.files]

    def _unpack(self, archive: Path, archives: int) -> Folder:
        """Return an archive's folder. It often holds one folder that holds everything."""
        if not archives:
            raise InputError(
                archive, f"lies over the limit of {MAX_NESTED_ARCHIVES} ZIP files deep"
            )
        self.unpacked.append(unpacked := Unpacked(archive, self.peek))
        self.cleanup.callback(unpacked.close)
        folder = Folder(unpacked.folder)
        while len(folder.content) == len(folder.folders) == 1:
            folder = folder.folders[0]
        return folder

    def _near(self, path: Path, archives: int) -> list[Path]:
        """Return the METS file above a folder, and the text beside a file or in usual folders."""
        if path.is_dir():
            is_packed, place = archives < MAX_NESTED_ARCHIVES, path.resolve()
            return [] if is_packed else Surroundings.of(place).find_mets(place)
        around = Surroundings.of(path)
        if path.suffix.lower() in IMAGE_SUFFIXES:
            places = [around.folder]
            if is_named(path.parent.resolve(), *MASTER_FOLDERS[3:], "master"):
                places.append(Surroundings.of(path.parent.resolve()).folder)
            return [
                *around.folder.files,
                *(file for place in places for file in find_usual_ocr(place)),
            ]
        own = around.files_of(path)
        texts = [p for p in own if p != path and _holds_only_text(p)]
        return [*filter(is_markup, own), *(file for p in texts for file in self._texts_in(p))]


def find_scan_folder(path: Path, output: Path | None) -> Path:
    """Return the one folder that has all the scans, as a host's step needs it."""
    if not (book := gather_all(folder := Folder(path, output))):
        raise no_scans(folder)
    if len(homes := list(dict.fromkeys(page.parent for page in book.pages))) > 1:
        names = name_some([home.name for home in homes])
        raise InputError(path, f"has scans in several folders ({names}); give one of them")
    return homes[0]


def list_items(folder: Folder) -> list[Item]:
    """Return a folder's archive items. Beside any other scans, a PDF is only made from them."""
    items = find_items(folder.content, with_pdfs=False)
    if items or not any(path.suffix == ".pdf" for path in folder.files):
        return items
    return [] if folder.holds(IMAGE_SUFFIXES) else find_items(folder.content, with_pdfs=True)


def list_containers(folder: Folder) -> list[Path]:
    """Return the PDF and ZIP files that may hold scans, also any that cannot be read."""
    suffixes = IMAGE_SUFFIXES | OTHER_SCAN_SUFFIXES | CONTAINER_SUFFIXES
    found = ((path, _suffixes_in(path)) for path in folder.having(CONTAINER_SUFFIXES))
    return [path for path, inside in found if inside is None or inside & suffixes]


def _suffixes_in(container: Path) -> set[str] | None:
    try:
        is_archive = container.suffix.lower() in ZIP_SUFFIXES
        return {name.suffix.lower() for name in member_names(container)} if is_archive else None
    except InputError:
        return None


def _holds_only_text(path: Path) -> bool:
    inside = _suffixes_in(path) or set()
    is_text = any(is_markup(Path(f"a{suffix}")) for suffix in inside)
    return is_text and not inside & (IMAGE_SUFFIXES | OTHER_SCAN_SUFFIXES | CONTAINER_SUFFIXES)


def _several(folder: Path, documents: list[Path]) -> InputError:
    names = name_some([path.name for path in documents])
    return InputError(folder, f"holds several documents ({names}); give one, or use georges batch")


def no_scans(folder: Folder) -> InputError:
    others = [path.name for path in folder.having(OTHER_SCAN_SUFFIXES)]
    unread = f"; these are in a format that is not read: {name_some(others)}" if others else ""
    if archives := [path.name for path in folder.files if is_other_archive(path)]:
        unread += f"; {archives[0]} is {UNREAD_ARCHIVE}"
    return folder.problem or InputError(
        folder.path, f"holds no scans (TIFF, JPEG, PNG, JPEG 2000 ...){unread}"
    )
