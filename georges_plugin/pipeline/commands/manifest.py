"""`georges manifest`: a published folder's JSON, written again. No image is touched."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pluggy

from georges_plugin.model.folder import MANIFEST_NAME, make_address
from georges_plugin.model.report import REPORT_NAME, Report
from georges_plugin.outputs.iiif.edits import is_as_written, replacing_manifest, save_edits
from georges_plugin.outputs.iiif.listing import LISTING
from georges_plugin.outputs.iiif.part_files import link_parts
from georges_plugin.outputs.iiif.plan import plan_regeneration
from georges_plugin.outputs.iiif.rebasing import rebase
from georges_plugin.outputs.iiif.report_file import load_report
from georges_plugin.outputs.iiif.targets import misplaced
from georges_plugin.pipeline.folder.lock import claim
from georges_plugin.pipeline.folder.pdf import refresh_pdf
from georges_plugin.pipeline.folder.text import refresh_text
from georges_plugin.pipeline.plugins import naming_plugins
from georges_plugin.sources.manifests.nodes import id_of, read_json
from georges_plugin.storage.atomic import write_json


def republish(
    manager: pluggy.PluginManager,
    output: Path,
    manifest: Path | None,
    base_url: str | None,
    image_service: str | None,
) -> tuple[list[str], list[str]]:
    """Move the folder to a new address, put its pages in another manifest, or both.

    Without another manifest, the present one is kept with any edits.
    Returns the notes on canvases, and warnings.
    """
    stored, report = load_report(output)
    with claim(output), naming_plugins(manager.hook):
        return _republish(manager, output, stored, report, manifest, base_url, image_service)


def _republish(
    manager: pluggy.PluginManager,
    output: Path,
    stored: dict[str, Any],
    report: Report,
    manifest: Path | None,
    base_url: str | None,
    image_service: str | None,
) -> tuple[list[str], list[str]]:
    old = report.settings
    new = replace(
        old,
        base_url=base_url or old.base_url,
        image_service=image_service or old.image_service,
        manifest=manifest,
    )
    report = replace(report, settings=new, previous=old)
    plan = plan_regeneration(report.document, new, old, output)
    if plan:
        stored |= {"manifest_notes": plan.notes(report)}
        stored["regenerated"] |= id_of(plan.manifest) != make_address(new.base_url, MANIFEST_NAME)
    our_canvases = not stored["regenerated"]

    paths, warnings = [output / LISTING] if (output / LISTING).exists() and not plan else [], []
    for page in report.as_published().pages:
        if published := page.derivatives:
            paths += [output / service / "info.json" for service in published.services]
            if published.text:
                paths += (output / published.text).parent.glob("annotations*.json")
    # Everything is read before anything is written, so a damaged file stops the move whole.
    for path in paths if plan else [output / MANIFEST_NAME, *paths]:
        read_json(path)
    for path in reversed(paths):
        write_json(path, rebase(read_json(path), old, new, canvases_too=our_canvases), durable=True)
    if plan:
        built = manager.hook.georges_build_manifest(report=report, output=output, settings=new)
        link_parts(built, report)
        warnings = save_edits(output, built, manifest, report)
    else:
        built = rebase(read_json(output / MANIFEST_NAME), old, new, canvases_too=our_canvases)
    # What a given manifest adds is an edit to the next run, unless that is given it too.
    with replacing_manifest(output, built, not plan and is_as_written(output)):
        write_json(output / MANIFEST_NAME, built, durable=True)
    stored |= {"base_url": new.base_url, "images": new.images}
    write_json(output / REPORT_NAME, stored, durable=True)
    refresh_text(output)
    if plan:
        refresh_pdf(manager, output)
    notes = list(stored["manifest_notes"]) if plan else []
    return notes, [*warnings, *misplaced(notes)]
