"""Giving a manifest's canvases the frames of their pages, with all that points at them.

A canvas records the frame that it shows, so a manifest of ours can be reframed again.
"""

import copy
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from georges_plugin.model.affine import Affine
from georges_plugin.model.box import Box
from georges_plugin.model.frames import ENDINGS, Frame, page_names, split_label
from georges_plugin.model.page_result import PageResult
from georges_plugin.outputs.iiif.records import drop_entry
from georges_plugin.outputs.iiif.targets import Destination, Relocation
from georges_plugin.sources.manifests.canvases import Slot, file_name, list_ocr_links, slots
from georges_plugin.sources.manifests.nodes import Node, as_list, id_of, objects, plain_text, put

LABEL = {"en": ["Reframing (GEORGES)"], "fr": ["Recadrage (GEORGES)"]}
KEY = "georges:frame"
RECORD = re.compile(r"(\d+) by (\d+) pixels from scan .*; matrix((?: -?[\d.]+){6})", re.DOTALL)
OURS = re.compile(r"\.original\.(tif|jp2)/")  # an uncleaned page, on an image server


class Reframed(NamedTuple):
    """It has the places of each published page, by its name, and what could not be moved."""

    places: dict[str, list[Slot]]
    notes: list[str]


def reframe_canvases(
    manifest: Node, places: dict[str, list[Slot]], pages: Iterable[PageResult], base_url: str
) -> Reframed:
    """Give each published page its canvas. `places` are by the names of the scans."""
    done, relocation, replaced = Reframed({}, []), Relocation(), dict[int, list[Node]]()
    for page in (page for page in pages if page.derivatives):
        found, parts = places.get(page.scan.name, []), page.as_published()
        done.places.update({part.scan.name: [] for part in parts})
        for group in _group_showings(found):
            if _is_shown(group, parts):
                shown = group
            elif any(slot.region or _has_other_images(slot) for slot in group):
                done.notes.append(
                    f"{id_of(group[0].canvas)}: left as it was: its image does not fill it alone, "
                    "so it cannot be reframed"
                )
                continue
            else:
                done.notes.extend(note for slot in group for note in _unhook(slot, base_url))
                shown = _reframe(group, page, relocation)
                replaced |= {id(slot.canvas): [] for slot in group}
                replaced[id(group[0].canvas)] = [slot.canvas for slot in shown]
            for part, slot in zip(parts, shown, strict=True):
                done.places[part.scan.name].append(slot)
    if replaced:
        items = as_list(manifest["items"])
        manifest["items"] = [new for old in items for new in replaced.get(id(old), [old])]
        done.notes.extend(relocation.apply(manifest, base_url))
    return done


def put_frame(canvas: Node, page: PageResult) -> None:
    """Record a published page's frame on its canvas."""
    drop_entry(canvas, LABEL)
    canvas.pop(KEY, None)
    if frame := page.frame:
        canvas[KEY] = _record(page, frame)


def _record(page: PageResult, frame: Frame) -> str:
    matrix = " ".join(f"{value + 0.0:.6f}" for value in frame.file_matrix)
    name = page.scan_name.encode("utf-8", "replace").decode()
    return "{} by {} pixels from scan {}; matrix {}".format(*frame.size, name, matrix)


def _recorded(slot: Slot) -> str:
    """Return a canvas's record of its frame. Release 0.3 kept that among the metadata."""
    entries = (
        entry for entry in objects(slot.canvas.get("metadata")) if entry.get("label") == LABEL
    )
    earlier = next((plain_text(entry.get("value")) for entry in entries), None)
    return str(slot.canvas.get(KEY) or earlier or "")


def _group_showings(found: list[Slot]) -> Iterator[list[Slot]]:
    """Yield each showing of a scan: on one canvas, or on the two that it was split into."""
    left = list(found)
    while left:
        pair = zip(left[:2], ENDINGS, strict=False)
        is_split = len(left) > 1 and all(
            _recorded(s) and file_name(s.identity).endswith(e) for s, e in pair
        )
        yield left[: 1 + is_split]
        del left[: 1 + is_split]


def _is_shown(group: list[Slot], parts: list[PageResult]) -> bool:
    due = [_record(p, p.frame) if p.frame else "" for p in parts]
    return due == list(map(_recorded, group))


def _has_other_images(slot: Slot) -> bool:
    return any(other.annotation is not slot.annotation for other in slots(slot.canvas))


def _unhook(slot: Slot, base_url: str) -> Iterator[str]:
    """Take off the canvas what would no longer lie right on it, and say what stays elsewhere."""
    canvas, name, own = slot.canvas, id_of(slot.canvas), (f"{base_url}/ocr/", f"{base_url}/text/")
    stale = set(list_ocr_links(canvas))
    yield from (
        f"{name}: no longer links {link}, which is of the whole scan"
        for link in sorted(stale)
        if not link.startswith(own)
    )
    for key in "seeAlso", "rendering", "annotations":
        links = as_list(canvas.pop(key, None))
        if kept := [x for x in links if id_of(x) not in stale and not id_of(x).startswith(own)]:
            canvas[key] = kept
    if slot.choice:
        for other in objects(slot.choice["items"]):
            is_ours = id_of(other).startswith(f"{base_url}/original/") or OURS.search(id_of(other))
            if other is not slot.image and not is_ours:
                label = other.get("label") or {"en": ["The whole scan"]}
                put(canvas, "rendering", {"id": id_of(other), "type": "Image", "label": label})
                yield f"{name}: {id_of(other)} is not reframed, so it is now a link"
        slot.annotation["body"] = slot.image
        slot.image.pop("label", None)
    canvas.pop("thumbnail", None)


def _reframe(group: list[Slot], page: PageResult, relocation: Relocation) -> list[Slot]:
    parts, old = page.as_published(), [slot.canvas for slot in group]
    assert page.derivatives
    frames = page.frames or [Frame.whole((page.derivatives.width, page.derivatives.height))]
    ids = [id_of(canvas) for canvas in old]
    if len(parts) != len(old):
        ids = page_names(ids[0].removesuffix(ENDINGS[0] * (len(old) > 1)), len(parts))
    new, destinations = [], []
    for number, (part, frame, canvas_id) in enumerate(zip(parts, frames, ids, strict=True)):
        source = old[min(number, len(old) - 1)]
        canvas = copy.deepcopy(source)
        if len(parts) != len(old):
            _rename(canvas, canvas_id)
            if "label" in source:
                canvas["label"] = _make_label(
                    source["label"], number if len(parts) > 1 else None, page
                )
        if len(old) > len(parts) and (more := as_list(old[1].get("annotations"))):
            canvas["annotations"] = [*as_list(canvas.get("annotations")), *more]
        assert part.derivatives
        canvas["width"], canvas["height"] = size = part.derivatives.true_size
        new.append(slots(canvas)[0])
        new[-1].annotation["target"] = canvas_id
        to_canvas = Affine(a=size[0] / frame.size[0], e=size[1] / frame.size[1])
        destinations.append(Destination(canvas, frame, frame.file_matrix.then(to_canvas)))
    for slot in group:
        relocation.add(
            id_of(slot.canvas), _to_scan(slot, frames[0]), Box(*slot.extent), destinations
        )
    return new


def _to_scan(slot: Slot, frame: Frame) -> Affine:
    """Return the transform from the canvas, as it was, to the scan."""
    size, matrix = frame.file_size, Affine()
    if found := RECORD.fullmatch(_recorded(slot)):
        size, matrix = (int(found[1]), int(found[2])), Affine(*map(float, found[3].split()))
    _, _, width, height = slot.extent
    return Affine(a=size[0] / width, e=size[1] / height).then(matrix.inverse)


def _rename(canvas: Node, canvas_id: str) -> None:
    """Give a canvas a new id, and its pages of annotations and its paintings too."""
    old, canvas["id"] = id_of(canvas), canvas_id
    painting = objects(canvas.get("items"))
    held = [page for page in objects(canvas.get("annotations")) if "items" in page]
    for node in *painting, *held, *(a for page in painting for a in objects(page.get("items"))):
        if id_of(node).startswith(old):
            node["id"] = canvas_id + id_of(node).removeprefix(old)
        elif id_of(node):
            node["id"] = id_of(node) + canvas_id.removeprefix(old) * canvas_id.startswith(old)


def _make_label(label: Any, half: int | None, page: PageResult) -> Any:
    """Return the label for this half of a spread, or for the two halves joined again."""
    if isinstance(label, dict):
        return {language: _make_label(texts, half, page) for language, texts in label.items()}
    if isinstance(label, list):
        return [_make_label(text, half, page) for text in label]
    if half is not None:
        return split_label(str(label))[half]
    return (
        label.removesuffix(ENDINGS[0])
        if str(label).endswith(ENDINGS[0])
        else page.scan.label or label
    )
