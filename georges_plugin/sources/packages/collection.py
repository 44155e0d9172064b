"""Finding the documents under a root."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.settings import Settings
from georges_plugin.sources.descriptions.mets import read_mets
from georges_plugin.sources.images.suffixes import OTHER_SCAN_SUFFIXES
from georges_plugin.sources.listing import name_some
from georges_plugin.sources.packages.folders import OCR_FOLDER, is_named
from georges_plugin.sources.packages.gathering import gather
from georges_plugin.sources.packages.inventory import list_containers, list_items
from georges_plugin.sources.packages.leftovers import classify_leftover
from georges_plugin.sources.packages.members import Folder, find_mets
from georges_plugin.sources.packages.resolving import USUAL_NAMES
from georges_plugin.sources.references import References


class Collection:
    """The `documents` are folders, PDFs and ZIP files. One that cannot be read is among them, to
    fail by name. `strays` are the OCR files and descriptions that lie near none of them.
    """

    def __init__(self, root: Path, output: Path | None = None) -> None:
        self.root, self.strays, self._seen = root, list[Path](), set[Path]()
        self._output = output.resolve() if output else None
        self.documents = list(self._walk(root))

    @property
    def warnings(self) -> list[str]:
        names = [path.relative_to(self.root).as_posix() for path in self.strays]
        text = (
            f"{len(names)} OCR file(s) or description(s) belong to no document: {name_some(names)}"
        )
        return [text] if names else []

    def _walk(self, path: Path, is_near: bool = False) -> Iterator[Path]:
        """Yield the documents. Each folder is listed afresh, to keep a collection out of memory."""
        if path.resolve() in self._seen or path.resolve() == self._output:
            return
        self._seen.add(path.resolve())
        folder = Folder(path, self._output)
        if folder.content == [] and folder.problem:
            yield path
            return
        if items := list_items(folder):
            yield from [item.scans for item in items] if len(items) > 1 else [path]
            below = [f.path for f in folder.folders if not any(i.owns(f.path) for i in items)]
            yield from (found for other in below for found in self._walk(other, True))
            return
        book, containers = gather(folder), list_containers(folder)
        if any(file.name in USUAL_NAMES for file in folder.files) or (
            not book and _is_described(folder)
        ):
            yield path
            return
        below = [other.path for other in (book.others if book else folder.folders)]
        if book:
            stems = {page.stem for page in book.pages}
            containers = [container for container in containers if container.stem not in stems]
        is_document = book or (not containers and folder.having(OTHER_SCAN_SUFFIXES))
        is_near = bool(is_near or is_document)
        spare = (
            []
            if is_near or containers
            else [file for file in folder.files if classify_leftover(file)]
        )
        del folder, book
        if is_document:
            yield path
        yield from containers
        inner = [
            found
            for other in below
            for found in self._walk(
                other, is_near or bool(containers) & is_named(other, OCR_FOLDER)
            )
        ]
        self.strays += [file for file in spare if not (inner and find_mets([file]))]
        yield from inner


def _is_described(folder: Folder) -> bool:
    """Return whether one METS file in it gathers its scans, which no subfolder would show."""
    if len(found := find_mets(folder.files)) != 1:
        return False
    references, homes = References(folder.path, Settings()), set()
    with suppress(InputError):
        for page in read_mets(found[0]).pages:
            files = filter(None, map(references.at_hand, page.images.values()))
            homes |= {file.relative_to(folder.path).parts[:-1][:1] for file in files}
    if len(homes) != 1:
        return bool(homes)
    return not (home := homes.pop()) or not gather(Folder(folder.path / home[0]))
