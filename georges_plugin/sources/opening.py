"""Opening whatever the user gives as a document."""

from collections.abc import Iterator
from pathlib import Path

from georges_plugin.errors import FileError
from georges_plugin.model.document import Document
from georges_plugin.model.settings import Settings
from georges_plugin.sources.packages.bags import check_bag, find_bag
from georges_plugin.sources.packages.inventory import Inventory, Opener
from georges_plugin.sources.packages.listed import open_manifest
from georges_plugin.sources.packages.members import is_markup
from georges_plugin.sources.packages.parts import Evidence, PublishedFiles
from georges_plugin.sources.packages.resolving import PROCESS_METADATA, Resolver
from georges_plugin.sources.references import is_remote


def open_source(
    source: Path | str,
    settings: Settings | None = None,
    output: Path | None = None,
    masters: Path | None = None,
    *,
    peek: bool = False,
    published: PublishedFiles | None = None,
    checks_bag: bool = False,
) -> Document:
    """Open a folder, an image, a PDF, a ZIP file, a METS file, or a IIIF manifest or its URL.

    `output` is passed over if it lies inside. `masters` is the one subfolder to take the scans
    from. To `peek`, no scan is unpacked or downloaded. What is `published` of it stays a
    part of it. If it `checks_bag`, files that differ from their bag's manifest get a warning.
    Close the document after use.
    """
    path, settings, given = Path(source), settings or Settings(), None
    if is_remote(str(source)):
        return open_manifest(str(source), settings, peek)
    if path.is_file() and path.suffix.lower() in (".json", ".jsonld"):
        return open_manifest(path, settings, peek)
    if path.is_file() and is_markup(path):
        path, given = path.parent, None if path.name == PROCESS_METADATA else path
    opener = Opener(
        output, peek, Evidence(settings.join_folders, published=published or PublishedFiles())
    )
    with opener.cleanup:
        try:
            if masters:
                inventory = opener.of_masters(path, masters)
            else:
                inventory = opener.around(given) if given else opener.take(path)
            document = Resolver(inventory, opener, settings, given, bool(masters)).document()
            if checks_bag:
                document = document.warned(*_check_bags(inventory, opener, path))
        except FileError as error:
            if not opener.unpacked:
                raise
            raise type(error)(opener.shown(str(error.path)), opener.shown(error.cause)) from None
        opener.cleanup.pop_all()
    return document


def _check_bags(inventory: Inventory, opener: Opener, package: Path) -> Iterator[str]:
    """Yield the warnings about the bag that the package is, or lies in."""
    files = {*inventory.members, *inventory.book.pages, *filter(None, [inventory.container])}
    unopened = {path for done in opener.unpacked for path in done.left_empty}
    bags = map(find_bag, {file.parent: file for file in files}.values())
    for bag in sorted(set(filter(None, bags))):
        yield from map(opener.shown, check_bag(bag, package, files, unopened))
