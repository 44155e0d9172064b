"""Withholding and labelling pages in a manifest, in a way that can be taken back.

A manifest is always made or revised whole. Last, the withheld pages' canvases and all that points
at them are taken out, and the operator's labels are put in. These steps are recorded in the
folder's state, so that a page returns to its very place, even in a manifest that has been edited.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import count, groupby
from pathlib import Path
from typing import Any

from georges_plugin.errors import InputError
from georges_plugin.model.folder import STATE_FOLDER, canvas_address
from georges_plugin.model.report import Report
from georges_plugin.outputs.iiif.records import find_showings
from georges_plugin.outputs.iiif.reversible import ReversibleEdits, list_holders
from georges_plugin.outputs.iiif.targets import canvas_of
from georges_plugin.sources.manifests.canvases import (
    Slot,
    canvases,
    file_name,
    image_identity,
    slots,
)
from georges_plugin.sources.manifests.nodes import Node, as_list, id_of, objects, read_json, type_of

LISTING = f"{STATE_FOLDER}/listing.json"
FORMAT, VERSION = "georges-listing", 1
GAP_LABEL = {"en": ["Page not shown"], "fr": ["Page non reproduite"]}

Places = Mapping[str, Sequence[Slot]]
"""Where scans are painted, by their names."""


def apply_listing(manifest: Node, report: Report, places: Places) -> Node:
    """Label and withhold the report's pages in its whole manifest, and return the record of that.

    `places` are those of the scans that are withheld.
    """
    edits = ReversibleEdits(manifest)
    for slot, page in find_showings(manifest, report.as_published().pages, report.settings):
        if page.label and slot.region is None:
            edits.set(slot.canvas, "label", {"none": [page.label]})
    if hidden := {id_of(slot.canvas) for found in places.values() for slot in found}:
        if "paged" in as_list(manifest.get("behavior")):
            _fill_gaps(edits, report, places, hidden)
        images = {file_name(slot.identity) for found in places.values() for slot in found}
        _take_out(edits, hidden, images)
    where = {name: list(map(_locate, found)) for name, found in places.items()}
    return {"format": FORMAT, "version": VERSION, "places": where, "steps": edits.steps}


def restore_listing(manifest: Node, output: Path) -> dict[str, list[Slot]]:
    """Make a folder's manifest whole again, and return the places of the withheld scans."""
    record = read_listing(output)
    try:
        ReversibleEdits(manifest).take_back(record["steps"])
        painted = {id_of(canvas): slots(canvas) for canvas in canvases(manifest)}
        return {
            name: [slot for canvas, n in found for slot in painted.get(canvas, [])[n : n + 1]]
            for name, found in record["places"].items()
        }
    except (LookupError, TypeError, ValueError, AttributeError):
        raise InputError(output / LISTING, "is damaged; delete it, and run again") from None


def read_listing(output: Path) -> Node:
    with suppress(InputError):
        record = read_json(output / LISTING)
        if isinstance(record, dict) and record.get("version") == VERSION:
            return record
    return {"places": {}, "steps": []}


def _locate(slot: Slot) -> tuple[str, int]:
    images = (id(other.image) for other in slots(slot.canvas))
    return id_of(slot.canvas), next((n for n, key in enumerate(images) if key == id(slot.image)), 0)


def _fill_gaps(edits: ReversibleEdits, report: Report, places: Places, hidden: set[str]) -> None:
    """Put an empty canvas wherever an odd number of pages go, so that openings stay paired."""
    pages = {}
    for page in report.withheld:
        is_leaf = page.withheld and not page.withheld.is_no_leaf
        for slot in places.get(page.scan.name, ())[:1]:
            pages[id_of(slot.canvas)] = max(len(page.frames), 1) if is_leaf else 0
    every, numbers = canvases(edits.manifest), count(1)
    for is_hidden, group in groupby(every, lambda canvas: id_of(canvas) in hidden):
        run = list(group)
        facing = (c for c in run if {"non-paged", "facing-pages"}.isdisjoint(_behaviors(c)))
        is_odd = sum(pages.get(id_of(canvas), 0) for canvas in facing) % 2
        if is_hidden and is_odd and run[-1] is not every[-1]:
            address = canvas_address(report.settings.base_url, f"gap/{next(numbers)}")
            size = {side: run[0].get(side, 1) for side in ("width", "height")}
            edits.insert(run[0], {"id": address, "type": "Canvas", "label": GAP_LABEL, **size})


def _behaviors(canvas: Node) -> list[str]:
    return list(map(str, as_list(canvas.get("behavior"))))


def _take_out(edits: ReversibleEdits, hidden: set[str], images: set[str]) -> None:
    """Remove these canvases, the thumbnails of these images, and whatever points at them."""

    def is_hidden(target: Any) -> bool:
        return canvas_of(target) in hidden

    def is_aimed(annotation: Any) -> bool:
        return isinstance(annotation, dict) and any(
            map(is_hidden, as_list(annotation.get("target")))
        )

    manifest, emptied = edits.manifest, set[int]()
    edits.remove(manifest, "items", is_hidden)
    for holder in list_holders(manifest)[::-1]:  # the innermost first
        if type_of(holder) == "AnnotationPage":
            edits.remove(holder, "items", is_aimed)
        elif type_of(holder) == "Range":
            was_filled = bool(holder.get("items"))
            edits.remove(holder, "items", lambda item: is_hidden(item) or id(item) in emptied)
            if was_filled and not holder["items"]:
                emptied.add(id(holder))
        if is_hidden(holder.get("start")):
            edits.set(holder, "start", None)
        shown = {file_name(image_identity(image)) for image in objects(holder.get("thumbnail"))}
        if type_of(holder) != "Canvas" and shown & images:
            others = (c["thumbnail"] for c in canvases(manifest) if c.get("thumbnail"))
            edits.set(holder, "thumbnail", next(others, None) if holder is manifest else None)
    edits.remove(manifest, "structures", lambda item: id(item) in emptied)
    if manifest.get("structures") == []:
        edits.set(manifest, "structures", None)
