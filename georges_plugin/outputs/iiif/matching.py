"""Which image of a manifest each scan is."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.document import Scan
from georges_plugin.model.frames import page_names
from georges_plugin.sources.listing import name_some
from georges_plugin.sources.manifests.canvases import (
    Slot,
    canvases,
    file_name,
    find_main_slot,
    slots,
)
from georges_plugin.sources.manifests.nodes import Node, as_list, id_of, objects


def match_scans(
    manifest: Node, scans: Sequence[Scan], path: Path, ours: tuple[str, ...] = ()
) -> dict[str, list[Slot]]:
    """Return where each page is painted, by its name. It goes by file name, else by order.

    The list is empty for a scan whose canvas has no single image to replace. An image whose
    address starts with one of `ours` was published earlier, and wins over its original.
    """
    if all(scan.canvas for scan in scans):
        by_id = {id_of(canvas): canvas for canvas in canvases(manifest)}
        if all(scan.canvas in by_id for scan in scans):
            return {scan.name: _main(by_id[scan.canvas or ""]) for scan in scans}
    named = _match_by_name(manifest, {scan.name: scan.stem for scan in scans}, ours)
    unclear = [name for name, found in named.items() if len({s.identity for s in found}) != 1]
    missing = [name for name in unclear if not named[name]]  # we may have split them before
    wanted = {half: half for name in missing for half in page_names(name, 2)}
    halves = _match_by_name(manifest, wanted, ours) if wanted else {}
    for name in missing:
        pair = [s for n in page_names(name, 2) for s in halves[n] if s.identity.startswith(ours)]
        if len(pair) == 2:
            named[name] = pair
            unclear.remove(name)
    if not unclear:
        return named
    for order in _orders(manifest):
        if len(order) == len(scans):
            pairs = {scan.name: canvas for scan, canvas in zip(scans, order, strict=True)}
            # A name that points elsewhere shows that the order is not to be trusted.
            if all(_agrees(named[name], canvas) for name, canvas in pairs.items()):
                return {
                    name: _main(canvas) if name in unclear else named[name]
                    for name, canvas in pairs.items()
                }
    taken = {id_of(slot.canvas) for name in named.keys() - unclear for slot in named[name]}
    left = [_describe(canvas) for canvas in canvases(manifest) if id_of(canvas) not in taken]
    problems = {
        "scans that no canvas names": [name for name in unclear if not named[name]],
        "scans that several images are named after": [name for name in unclear if named[name]],
        "canvases without a scan": left,
    }
    lines = [f"\n  {title}: {name_some(names)}" for title, names in problems.items() if names]
    counts = f"{len(scans)} scan(s) and {len(canvases(manifest))} canvas(es)"
    raise InputError(path, f"{counts} match neither by name nor by order{''.join(lines)}")


def _match_by_name(
    manifest: Node, stems: dict[str, str], ours: tuple[str, ...]
) -> dict[str, list[Slot]]:
    """Return the slots by name. Ours have a page's name, and a library's its scan's stem."""
    index = defaultdict(list)
    for canvas in canvases(manifest):
        for slot in slots(canvas):
            for name in {_key(file_name(slot.identity)), _key(file_name(id_of(slot.image)))}:
                index[name].append(slot)
    named = {}
    for name, stem in stems.items():
        own = [slot for slot in index[_key(name)] if slot.identity.startswith(ours)]
        named[name] = own or [s for s in index[_key(stem)] if not s.identity.startswith(ours)]
    return named


def _orders(manifest: Node) -> list[list[Node]]:
    every = canvases(manifest)
    orders = [every, [canvas for canvas in every if slots(canvas)]]
    by_id = {id_of(canvas): canvas for canvas in every}
    for sequence in objects(manifest.get("structures")):
        if "sequence" in as_list(sequence.get("behavior")):
            ids = map(id_of, as_list(sequence.get("items")))
            return [*orders, [by_id[key] for key in ids if key in by_id]]
    return orders


def _agrees(named: list[Slot], canvas: Node) -> bool:
    return not named or any(slot.canvas is canvas for slot in named)


def _main(canvas: Node) -> list[Slot]:
    return [slot] if (slot := find_main_slot(canvas)) else []


def _describe(canvas: Node) -> str:
    names = [file_name(slot.identity) for slot in slots(canvas)]
    return f"{id_of(canvas)} ({names[0] if names else 'no image'})"


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
