"""Giving some pages of a published folder new results, in its report and its manifest."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from georges_plugin.model.folder import MANIFEST_NAME
from georges_plugin.model.report import REPORT_NAME, PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif.edits import is_as_written, replacing_manifest
from georges_plugin.outputs.iiif.plan import Regeneration
from georges_plugin.outputs.iiif.records import find_showings, put_record
from georges_plugin.outputs.iiif.report_file import load_report, name_scan
from georges_plugin.sources.manifests.nodes import read_json
from georges_plugin.storage.atomic import write_together


def record_pages(output: Path, pages: Sequence[PageResult], settings: Settings) -> None:
    """Record these pages. The manifest may have been edited, so only their canvases change."""
    stored, report = load_report(output)
    new, old = ({page.scan.name: page for page in side} for side in (pages, report.pages))
    changed = [
        new[name] for name in old if name in new and new[name].to_json() != old[name].to_json()
    ]
    if not changed:
        return
    entries = defaultdict(list)
    for entry in stored["pages"]:
        entries[name_scan(entry)].append(entry)
    entries.update({p.scan.name: [half.to_json() for half in p.as_published()] for p in changed})
    stored["pages"] = [entry for group in entries.values() for entry in group]

    manifest, places = read_json(output / MANIFEST_NAME), defaultdict(list)
    for slot, half in find_showings(manifest, report.as_published().pages, settings):
        places[half.scan_name].append(slot)
    moved = [page for page in changed if page.frames != old[page.scan.name].frames]
    for page in (page for page in changed if page not in moved):
        for slot in places[page.scan.name]:
            put_record(slot.canvas, page)
    if moved:
        from georges_plugin.outputs.iiif.manifest import show_pages  # iiif-prezi3 is slow to import

        plan, notes = Regeneration(manifest, places, settings.own_images).reframed(moved, settings)
        show_pages(plan, [half for page in moved for half in page.as_published()], output, settings)
        stored["manifest_notes"] = list(dict.fromkeys([*stored["manifest_notes"], *notes]))
    with replacing_manifest(output, manifest, is_as_written(output)):
        write_together({output / MANIFEST_NAME: manifest, output / REPORT_NAME: stored})
