"""Moving what points at a canvas, once that has been reframed or split."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from georges_plugin.model.affine import Affine
from georges_plugin.model.box import Box
from georges_plugin.model.folder import list_own_addresses
from georges_plugin.model.frames import Frame
from georges_plugin.outputs.iiif.shapes import find_middle, is_drawing, move_drawing
from georges_plugin.sources.listing import name_some
from georges_plugin.sources.manifests.canvases import canvases, slots
from georges_plugin.sources.manifests.nodes import Node, as_list, id_of, objects, type_of

NUMBER = r"(-?\d+(?:\.\d+)?)"
REGION = re.compile(rf"xywh=(pixel:|percent:)?{NUMBER},{NUMBER},{NUMBER},{NUMBER}")

NOT_MOVED = "its annotations lie elsewhere, and were not moved"
MAY_BE_WRONG = "any coordinates that it gives are those of the pages before reframing"
# Logins, images, catalogue records and web pages hold no coordinates of a canvas.
WITHOUT_COORDINATES = re.compile(r"auth|ImageService|api/image|mods|marc|dublin|text/html", re.I)


class Destination(NamedTuple):
    """A destination is a new canvas, and the transform to it from the scan."""

    canvas: Node
    frame: Frame
    matrix: Affine


class TargetSource(NamedTuple):
    """This is an old canvas: its transform to the scan, its extent, and those in its place."""

    to_scan: Affine
    extent: Box
    destinations: list[Destination]


class Relocation:
    def __init__(self) -> None:
        self._sources: dict[str, TargetSource] = {}

    def add(self, old_id: str, to_scan: Affine, extent: Box, new: list[Destination]) -> None:
        self._sources[old_id] = TargetSource(to_scan, extent, new)

    def apply(self, manifest: Node, base_url: str) -> list[str]:
        """Move the targets, and return a note on all that may still point at the old canvases."""
        rows = (source.destinations for source in self._sources.values())
        notes, new = (
            list[str](),
            {id(d.canvas): [id_of(o.canvas) for o in row] for row in rows for d in row},
        )
        for holder in manifest, *canvases(manifest), *_ranges(manifest.get("structures")):
            for page in objects(holder.get("annotations")):
                if "items" in page:
                    unread = filter(self._has_unread_drawing, objects(page["items"]))
                    notes += (f"{id_of(annotation)}: {MAY_BE_WRONG}" for annotation in unread)
                    moved = map(self._annotation, as_list(page["items"]))
                    page["items"] = [a for a in moved if _belongs(a, holder, new.get(id(holder)))]
                elif id(holder) in new or type_of(holder) != "Canvas":
                    notes.append(f"{id_of(page)}: {NOT_MOVED}")
            if id(holder) in new or type_of(holder) != "Canvas":
                notes += (f"{link}: {MAY_BE_WRONG}" for link in _outside(holder, base_url))
            if "start" in holder:
                holder["start"] = self._moved(holder["start"])[0]
            if type_of(holder) == "Range":
                items = [new for old in as_list(holder.get("items")) for new in self._moved(old)]
                holder["items"] = [x for n, x in enumerate(items) if not n or x != items[n - 1]]
        return list(dict.fromkeys(notes))

    def _has_unread_drawing(self, annotation: Node) -> bool:
        targets = (t for t in objects(annotation.get("target")) if canvas_of(t) in self._sources)
        texts = (str(node.get("value")) for target in targets for node in _list_selectors(target))
        return any(is_drawing(text) and not find_middle(text) for text in texts)

    def _annotation(self, annotation: Any) -> Any:
        if not isinstance(annotation, dict) or "target" not in annotation:
            return annotation
        targets = [new for old in as_list(annotation["target"]) for new in self._moved(old)]
        is_one = len(targets) == 1 and not isinstance(annotation["target"], list)
        return annotation | {"target": targets[0] if is_one else targets}

    def _moved(self, target: Any) -> list[Any]:
        """Return a target's new targets. A whole spread gives both its pages, and a place one."""
        if not (source := self._sources.get(canvas_of(target))):
            return [target]
        place = _find_point(target, source.extent)
        chosen = source.destinations
        if place:
            point = source.to_scan.point(place)
            chosen = [d for d in chosen if d.frame.holds(d.frame.turning.point(point))][
                :1
            ] or chosen[:1]
        return [_retargeted(target, source, destination) for destination in chosen]


def _outside(holder: Node, base_url: str) -> Iterator[str]:
    """Yield the addresses of the services and files of a manifest, range or canvas."""
    ours = list_own_addresses(base_url)
    images = [slot.image for slot in slots(holder)] if type_of(holder) == "Canvas" else []
    keys = "service", "services", "seeAlso", "rendering", "supplementary"
    links = [link for node in (holder, *images) for key in keys for link in as_list(node.get(key))]
    for link in links:
        said = link if isinstance(link, dict) else {}
        nature = " ".join(str(said.get(key)) for key in ("type", "@type", "profile", "format"))
        name = id_of(link) or str(said.get("profile") or "")
        is_harmless = type_of(said) in ("Image", "Manifest") or WITHOUT_COORDINATES.search(nature)
        if name and not (is_harmless or name.startswith(ours)):
            yield name


def misplaced(notes: Iterable[str]) -> list[str]:
    """Return a warning that names all that these notes say reframing has made wrong, if any."""
    endings = f": {NOT_MOVED}", f": {MAY_BE_WRONG}"
    names = [note.rpartition(": ")[0] for note in notes if note.endswith(endings)]
    if not names:
        return []
    return [
        f"reframing has moved the pages, so the coordinates in {len(names)} outside service(s) or "
        f"file(s) may be wrong; the report's manifest_notes name them all: {name_some(names)}"
    ]


def _belongs(annotation: Any, holder: Node, halves: list[str] | None) -> bool:
    """Return whether an annotation that both halves got belongs on this one: its first target."""
    if not halves or not isinstance(annotation, dict):
        return True
    aims = map(canvas_of, as_list(annotation.get("target")))
    return id_of(holder) == next((aim for aim in aims if aim in halves), halves[0])


def _ranges(items: Any) -> Iterator[Node]:
    for item in objects(items):
        if type_of(item) == "Range" and "items" in item:
            yield item
            yield from _ranges(item["items"])


def canvas_of(target: Any) -> str:
    source = target.get("source", target) if isinstance(target, dict) else target
    return id_of(source).partition("#")[0]


def _region(found: re.Match[str], extent: Box) -> Box:
    box = Box(*map(float, found.groups()[1:]))
    return (
        Affine(a=extent.width / 100, e=extent.height / 100).box(box)
        if found[1] == "percent:"
        else box
    )


def _find_point(target: Any, extent: Box) -> tuple[float, float] | None:
    """Return a point of a target, if that is less than the whole canvas."""
    for node in _list_selectors(target):
        text = str(node.get("value"))
        if found := REGION.search(text):
            return _region(found, extent).middle
        if _is_point(node):
            return node["x"], node["y"]
        if is_drawing(text) and (middle := find_middle(text)):
            return middle
    found = REGION.search(id_of(target))
    return found and _region(found, extent).middle


def _list_selectors(target: Any) -> Iterator[Node]:
    for selector in objects(target.get("selector")) if isinstance(target, dict) else []:
        yield selector
        for key in "items", "default", "item":
            yield from objects(selector.get(key))


def _is_point(node: Node) -> bool:
    return all(isinstance(node.get(axis), int | float) for axis in "xy")


def _retargeted(target: Any, source: TargetSource, destination: Destination) -> Any:
    matrix, old, canvas = (
        source.to_scan.then(destination.matrix),
        canvas_of(target),
        destination.canvas,
    )

    def region(found: re.Match[str]) -> str:
        box = matrix.box(_region(found, source.extent))
        x, y = min(max(box.x, 0), canvas["width"] - 1), min(max(box.y, 0), canvas["height"] - 1)
        right, bottom = min(box.right, canvas["width"]), min(box.bottom, canvas["height"])
        return f"xywh={x:.0f},{y:.0f},{max(right - x, 1):.0f},{max(bottom - y, 1):.0f}"

    def walk(item: Any) -> Any:
        if isinstance(item, list):
            return list(map(walk, item))
        if isinstance(item, dict):
            point = matrix.point((item["x"], item["y"])) if _is_point(item) else ()
            moved = {axis: max(round(value), 0) for axis, value in zip("xy", point, strict=False)}
            return {key: walk(value) for key, value in item.items()} | moved
        if not isinstance(item, str):
            return item
        if item.partition("#")[0] == old:
            item = id_of(canvas) + item.removeprefix(old)
        return move_drawing(item, matrix) if is_drawing(item) else REGION.sub(region, item)

    return walk(target)
