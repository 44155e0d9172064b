"""Giving some pages of a published folder new results, in its report and its manifest."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from georges_plugin.model.folder import MANIFEST_NAME
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.report import REPORT_NAME, Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif.edits import is_as_written, replacing_manifest
from georges_plugin.outputs.iiif.listing import LISTING, apply_listing, restore_listing
from georges_plugin.outputs.iiif.metadata import mark_spreads
from georges_plugin.outputs.iiif.plan import Regeneration
from georges_plugin.outputs.iiif.records import find_showings, put_record
from georges_plugin.outputs.iiif.report_file import load_report, name_scan
from georges_plugin.sources.manifests.canvases import Slot
from georges_plugin.sources.manifests.nodes import Node, read_json
from georges_plugin.storage.atomic import write_together


def record_pages(output: Path, pages: Sequence[PageResult], settings: Settings) -> None:
    """Record these pages. The manifest may have been edited, so only their canvases change."""
    stored, report = load_report(output)
    new, old = ({page.scan.name: page for page in side} for side in (pages, report.every_page))
    changed = [new[n] for n in old if n in new and new[n].to_json() != old[n].to_json()]
    if not changed:
        return
    revised = report.with_pages([new.get(name, page) for name, page in old.items()])
    revise_entries(stored, revised, changed)
    manifest = read_json(output / MANIFEST_NAME)
    places = defaultdict(list, restore_listing(manifest, output))
    hidden = [name for name in places if name not in old]  # these have failed
    for slot, half in find_showings(manifest, report.as_published().pages, settings):
        places[half.scan_name].append(slot)
    notes = _revise_canvases(manifest, places, changed, old, output, settings)
    stored["manifest_notes"] = list(dict.fromkeys([*stored["manifest_notes"], *notes]))
    if revised.has_pdf != report.has_pdf:
        from georges_plugin.outputs.iiif.manifest import put_pdf

        put_pdf(manifest, revised)
    if not report.is_regenerated:
        mark_spreads(
            manifest, revised.as_published().pages, _list_places(manifest, revised, settings)
        )
    hidden += (page.scan.name for page in revised.withheld)
    record = apply_listing(manifest, revised, {name: places[name] for name in hidden})
    files = {output / LISTING: record} if record["steps"] or (output / LISTING).exists() else {}
    with replacing_manifest(output, manifest, is_as_written(output)):
        write_together(files | {output / MANIFEST_NAME: manifest, output / REPORT_NAME: stored})


def _list_places(manifest: Node, report: Report, settings: Settings) -> dict[str, list[Slot]]:
    showings = find_showings(manifest, report.as_published().pages, settings)
    return {page.scan.name: [slot] for slot, page in showings}


def revise_entries(stored: Node, revised: Report, changed: Sequence[PageResult]) -> None:
    """Put the changed pages in the stored report. The others keep their entries as they are."""
    entries = defaultdict(list)
    for entry in stored["pages"]:
        entries[name_scan(entry)].append(entry)
    entries.update({page.scan.name: page.to_entries() for page in changed})
    stored["pages"] = [entry for page in revised.pages for entry in entries[page.scan.name]]
    if revised.withheld or "withheld" in stored:
        stored["withheld"] = replace(revised, pages=()).to_json()["withheld"]


def _revise_canvases(
    manifest: Node,
    places: dict[str, list[Slot]],
    changed: Sequence[PageResult],
    old: dict[str, PageResult],
    output: Path,
    settings: Settings,
) -> list[str]:
    """Show the changed pages in the whole manifest, and return notes on what could not be moved."""
    repainted = []
    for page in (page for page in changed if not page.withheld):
        before = old[page.scan.name]
        if before.withheld or page.frames != before.frames:
            repainted.append(page)
        else:
            for slot in places[page.scan.name]:
                put_record(slot.canvas, page, settings)
    if not repainted:
        return []
    from georges_plugin.outputs.iiif.manifest import show_pages  # iiif-prezi3 is slow to import

    plan, notes = Regeneration(manifest, places, settings.own_images).reframed(repainted, settings)
    show_pages(plan, [half for page in repainted for half in page.as_published()], output, settings)
    return notes
