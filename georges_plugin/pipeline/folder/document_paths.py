"""Where each document of a batch is published. One that is published already keeps its path."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import count
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from georges_plugin.errors import InputError
from georges_plugin.model.folder import COLLECTION_NAME, FOLDERS, MANIFEST_NAME, STATE_FOLDER
from georges_plugin.model.report import SUMMARY_NAME
from georges_plugin.model.settings import NEW_ADDRESSES
from georges_plugin.pipeline.folder.publication import Publication
from georges_plugin.pipeline.folder.recipe import RECIPE, read_source_and_casebase
from georges_plugin.sources.listing import name_some, natural_key
from georges_plugin.sources.manifests.nodes import read_json
from georges_plugin.sources.packages.gathering import gather_all
from georges_plugin.sources.packages.members import CONTAINER_SUFFIXES, Folder
from georges_plugin.sources.packages.parts import Evidence


class DocumentPath(NamedTuple):
    """A document has a `name`, which is its path in the output, and a path `under_root`."""

    name: str
    under_root: Path


def name_documents(root: Path, sources: list[Path]) -> dict[Path, DocumentPath]:
    """Return where a first run puts each. A file loses its ending, unless another has that name."""
    stems, names = Counter(source.with_suffix("") for source in sources if source.is_file()), {}
    for source in sources:
        plain = source.with_suffix("") if source.is_file() else source
        relative = (plain if stems[plain] == 1 and not plain.exists() else source).relative_to(root)
        names[source] = DocumentPath(relative.as_posix() if relative.parts else root.name, relative)
    return names


def keep_paths(
    root: Path, output: Path, found: list[Path]
) -> tuple[dict[Path, DocumentPath], list[str]]:
    """Return the documents to publish, given those `found` today, and what to say about that."""
    listed = {
        s: name for name in _list_published(output) if (s := _find_source(root, output, name))
    }

    @cache
    def pages_of(source: Path) -> set[Path]:
        return _list_pages(source, output, listed.get(source))

    is_found = set(found).__contains__
    kept = {s: name for s, name in listed.items() if is_found(s) or pages_of(s)}
    below = defaultdict(list)
    for source in kept:
        for folder in source.parents:
            below[folder].append(source)
    sources, warnings = list(found), []
    for source in (source for source in found if source not in kept):
        related = [*below[source], *(folder for folder in source.parents if folder in kept)]
        if overlapping := [other for other in related if pages_of(other) & pages_of(source)]:
            left = pages_of(source).difference(*map(pages_of, overlapping))
            sources.remove(source)
            sources += _split_into_documents(source, left)
            warnings.append(
                f"{source.relative_to(root.parent)} is one document by today's reading, but its "
                "scans stay where they are published: "
                f"{name_some([kept[s] for s in overlapping])}; {NEW_ADDRESSES}"
            )
    if (sources := list(dict.fromkeys([*sources, *kept]))) != found:
        sources.sort(key=lambda path: [natural_key(part) for part in path.parts])
    places, taken = name_documents(root, sources), set(kept.values())
    wanted = {place.name for place in places.values()}
    for source, place in places.items():
        name = kept.get(source, place.name)
        if source not in kept and name in taken:
            free = (f"{place.name}_{number}" for number in count(2))
            name = next(other for other in free if other not in taken | wanted)
        if name != place.name:
            under_root = Path(name) if source in kept else place.under_root
            places[source] = DocumentPath(name, under_root)
            warnings.append(
                f"so that no published address changes, {source.relative_to(root.parent)} is "
                f"published as {name}; {NEW_ADDRESSES}"
            )
    return places, warnings


def _list_published(output: Path) -> list[str]:
    """Return the names of the documents that the last batch published."""
    names = None
    with suppress(InputError, LookupError, TypeError):
        names = [
            str(document["name"]) for document in read_json(output / SUMMARY_NAME)["documents"]
        ]
    if names is None:  # a power cut has torn the summary
        with suppress(InputError, LookupError, TypeError, AttributeError):
            collection = read_json(output / COLLECTION_NAME)
            base = collection["id"].removesuffix(COLLECTION_NAME)
            paths = (unquote(item["id"].removeprefix(base)) for item in collection["items"])
            names = [path.removesuffix(f"/{MANIFEST_NAME}") for path in paths]
    inside = (n for n in names or () if not Path(n).is_absolute() and ".." not in Path(n).parts)
    return [name for name in inside if (output / name / MANIFEST_NAME).is_file()]


def _find_source(root: Path, output: Path, name: str) -> Path | None:
    """Return where the scans of a published document lie now. The root may have moved since."""
    places = [root / name, *(root / f"{name}{suffix}" for suffix in sorted(CONTAINER_SUFFIXES))]
    with suppress(InputError):
        was = read_source_and_casebase(output / name)[0]
        if was.is_relative_to(root):
            return was if was.exists() else None
        places = [(root / name).with_name(was.name)]
    if name == root.name:
        places.append(root)
    return next((place for place in places if place.exists()), None)


def _list_pages(source: Path, output: Path, name: str | None) -> set[Path]:
    """Return the files of a document's pages. Published as `name`, it must still have some."""
    if not source.is_dir():
        return {source}
    folder = Folder(source, output)
    evidence = Evidence(published=Publication.of(output / name).files) if name else Evidence()
    try:
        book = gather_all(folder, evidence)
    except InputError:  # only a description could make one book of it
        return set() if name else {path for part in folder.tree() for path in part.images}
    pages = set(book.pages if book else ())
    return pages if not name or any(map(evidence.published.has, pages)) else set()


def _split_into_documents(source: Path, pages: set[Path]) -> list[Path]:
    """Return the documents into which these pages of the `source` fall by themselves."""
    tops = {source / page.relative_to(source).parts[0] for page in pages}
    are_loose = any(top.is_file() and top.suffix.lower() != ".pdf" for top in tops)
    return [source] if are_loose else sorted(tops)


def warn_of_left_behind(output: Path, names: set[str]) -> Iterator[str]:
    """Yield a warning for each published folder whose name is not among these."""
    for top, folders, files in os.walk(output):
        name = Path(top).relative_to(output).as_posix()
        is_document = MANIFEST_NAME in files and Path(top, RECIPE).is_file()
        own = (STATE_FOLDER, *FOLDERS, "images") if is_document else (STATE_FOLDER,)
        folders[:] = sorted(folder for folder in folders if folder not in own)
        if is_document and name not in names:
            yield (
                f"{name} has left the collection; its folder stays, so that its addresses still "
                "answer, but is not updated: delete it once nobody needs them"
            )
