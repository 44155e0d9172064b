"""What a run changes for those who link to a published document."""

from collections.abc import Iterator, Mapping
from urllib.parse import unquote

from georges_plugin.model.report import Report
from georges_plugin.sources.listing import name_some
from georges_plugin.sources.manifests.nodes import Node, id_of, objects


def differences(
    earlier: Report, canvas_ids: Mapping[str, str], report: Report, manifest: Node
) -> Iterator[str]:
    """Yield warnings about the pages that leave the manifest, move in it, or have new coordinates.

    `canvas_ids` are those of the `earlier` pages, at the folder's present address.
    """
    pages = {page.scan.name: page for page in report.as_published().pages}
    failed = {failure.scan.name for failure in report.failed}
    withheld = {page.scan.name for page in report.withheld}
    canvases = {unquote(id_of(canvas)) for canvas in objects(manifest.get("items"))}
    left, renamed, reframed = [], [], []
    old_pages = earlier.as_published().pages
    for old in old_pages:
        name = old.scan.name
        is_shown = unquote(canvas_ids.get(name, "")) in canvases
        if not (new := pages.get(name)):
            if old.scan_name not in failed | withheld and not is_shown:
                left.append(name)
        elif name in canvas_ids and not is_shown:
            renamed.append(name)
        elif old.frame != new.frame:
            reframed.append(name)
    published = {page.scan.name for page in report.pages}
    if back := [page.scan.name for page in earlier.withheld if page.scan.name in published]:
        yield f"{len(back)} page(s) that were withheld are public again: {name_some(back)}"
    if left:
        yield f"{len(left)} page(s) left the manifest, and their addresses end: {', '.join(left)}"
    was = [name for page in old_pages if (name := page.scan.name) in pages]
    now = list(filter(set(was).__contains__, pages))
    if moved := [name for name, old in zip(now, was, strict=False) if name != old]:
        yield f"{len(moved)} published page(s) have another place in the order: {name_some(moved)}"
    if renamed:
        yield f"the canvases of {len(renamed)} page(s) have new ids: {name_some(renamed)}"
    if reframed:
        yield (
            f"{len(reframed)} published page(s) have a new frame, so annotations, search indexes "
            "and copies of their OCR that are kept elsewhere no longer line up: "
            f"{name_some(reframed)}"
        )
