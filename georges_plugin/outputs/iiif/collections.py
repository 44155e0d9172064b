"""The collections of a batch: one flat list, and nested ones that follow the folders."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import PurePosixPath

from georges_plugin.model.dates import find_day
from georges_plugin.model.folder import COLLECTION_NAME, make_address
from georges_plugin.outputs.iiif.resources import bare_collection
from georges_plugin.sources.listing import natural_key
from georges_plugin.sources.manifests.nodes import Node, plain_text

FOLDERS_NAME = "folders.json"
BY_FOLDER = {"en": ["The same documents, by folder"], "fr": ["Les mêmes documents, par dossier"]}
TOP = PurePosixPath()


def build_collections(title: str, base_url: str, manifests: Mapping[str, Node]) -> dict[str, Node]:
    """Return the collections by their paths, given the manifests by their documents' names."""
    entries = {PurePosixPath(name): _make_entry(name, one) for name, one in manifests.items()}
    flat = bare_collection(make_address(base_url, COLLECTION_NAME), title)
    collections = {COLLECTION_NAME: flat | {"items": _tell_apart(entries, TOP)}}
    if all(path.parent == TOP for path in entries):
        return collections
    members: dict[PurePosixPath, dict[PurePosixPath, Node]] = defaultdict(dict)
    for path, entry in entries.items():
        members[path.parent][path] = entry
    folders = {folder for path in entries for folder in path.parents}
    for folder in sorted(folders, key=lambda one: (-len(one.parts), one)):  # the innermost first
        file = FOLDERS_NAME if folder == TOP else f"{folder}/{COLLECTION_NAME}"
        own = bare_collection(make_address(base_url, file), folder.name or title)
        items = _tell_apart(_in_order(members[folder]), folder)
        collections[file] = own | {"items": items}
        entry = {key: own[key] for key in ("id", "type", "label")}
        entry |= {key: items[0][key] for key in ("thumbnail", "navDate") if key in items[0]}
        members[folder.parent][folder / COLLECTION_NAME] = entry
    link = {"id": collections[FOLDERS_NAME]["id"], "type": "Collection", "label": BY_FOLDER}
    collections[COLLECTION_NAME]["seeAlso"] = [link]
    return collections


def _make_entry(name: str, manifest: Node) -> Node:
    keys = "id", "type", "label", "thumbnail", "navDate"
    entry = {key: manifest[key] for key in keys if key in manifest}
    if "navDate" not in entry and (day := find_day([name])):
        entry["navDate"] = day
    return entry


def _in_order(entries: dict[PurePosixPath, Node]) -> dict[PurePosixPath, Node]:
    """Return the entries by their dates if all have one, and else by their names."""
    paths = sorted(entries, key=lambda path: [natural_key(part) for part in path.parts])
    if all("navDate" in entry for entry in entries.values()):
        paths.sort(key=lambda path: str(entries[path]["navDate"]))
    return {path: entries[path] for path in paths}


def _tell_apart(entries: Mapping[PurePosixPath, Node], folder: PurePosixPath) -> list[Node]:
    """Return the entries. Those that share a label get their dates, or else their folders."""
    labels = {path: plain_text(entry.get("label")) or "" for path, entry in entries.items()}
    days = {path: str(entry.get("navDate", ""))[:10] for path, entry in entries.items()}
    counts, dated = Counter(labels.values()), Counter((labels[p], days[p]) for p in entries)
    told = []
    for path, entry in entries.items():
        label, trail = labels[path], ", ".join(path.relative_to(folder).parts)
        if counts[label] > 1 and entry.get("type") == "Manifest":
            if label == path.name:
                label = trail
            else:
                is_dated = days[path] and dated[label, days[path]] == 1
                label = f"{label} ({days[path] if is_dated else trail})"
            entry = entry | {"label": {"none": [label.encode("utf-8", "replace").decode()]}}
        told.append(entry)
    return told
