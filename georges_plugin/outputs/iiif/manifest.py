"""The manifest of a published document: a new one, or the library's own with our images in it."""

from collections.abc import Iterable
from pathlib import Path

from georges_plugin.model.folder import MANIFEST_NAME, PDF_NAME, canvas_address, make_address
from georges_plugin.model.report import Derivatives, PageResult, Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif import resources
from georges_plugin.outputs.iiif.metadata import put_metadata
from georges_plugin.outputs.iiif.plan import Regeneration, plan_regeneration
from georges_plugin.outputs.iiif.ranges import put_ranges
from georges_plugin.outputs.iiif.records import put_record
from georges_plugin.outputs.iiif.reframing import put_frame
from georges_plugin.outputs.iiif.text import write_annotations
from georges_plugin.sources.manifests.canvases import (
    Slot,
    file_name,
    image_identity,
    image_service,
    slots,
)
from georges_plugin.sources.manifests.nodes import Node, as_list, id_of, objects, put

CLEANED = {"en": ["Cleaned"], "fr": ["Nettoyé"]}
PDF = {"en": ["Cleaned pages as PDF"], "fr": ["Pages nettoyées en PDF"]}
ORIGINAL = {"en": ["Original"], "fr": ["Original"]}


def build_manifest(report: Report, output: Path) -> Node:
    """Return the manifest, and write each canvas's text annotations, which depend on it."""
    settings = report.settings
    theirs = plan_regeneration(report.document, settings, report.previous)
    whole, report = report, report.as_published()
    plan = theirs.reframed(whole.pages, settings)[0] if theirs else _new_plan(report)
    manifest, manifest_id = plan.manifest, make_address(settings.base_url, MANIFEST_NAME)
    old_id = id_of(manifest)
    if old_id.startswith("http") and old_id != manifest_id:
        label = {"en": ["Manifest of the uncleaned images"]}
        put(manifest, "seeAlso", {"id": old_id, "type": "Manifest", "label": label})
    manifest["id"] = manifest_id
    put_metadata(manifest, report, is_new=not theirs)
    _put_pdf(manifest, report)

    first = show_pages(plan, report.pages, output, settings)
    if first and not manifest.get("thumbnail"):
        manifest["thumbnail"] = [first]
    put_ranges(plan, report.document.contents, settings.base_url)
    return manifest


def show_pages(
    plan: Regeneration, pages: Iterable[PageResult], output: Path, settings: Settings
) -> Node | None:
    """Put these pages, as published, in their places. Returns the thumbnail of the first."""
    thumbnails: dict[str, Node] = {}
    for page in pages:
        for number, slot in enumerate(plan.places.get(page.scan.name, ())):
            if published := page.derivatives:
                small = resources.describe_image(
                    published, published.service, settings, thumbnail=True
                )
                thumbnails.setdefault(file_name(slot.identity), small)
                _describe(slot, page, published, small, settings)
                if published.text:
                    link = write_annotations(output, published, slot, number, settings.base_url)
                    put(slot.canvas, "annotations", link)
                _paint(
                    slot,
                    published,
                    settings,
                    is_theirs=not (page.frame or slot.identity.startswith(plan.ours)),
                )
    if old := as_list(plan.manifest.get("thumbnail")):
        plan.manifest["thumbnail"] = [
            thumbnails.get(file_name(image_identity(t)), t) if isinstance(t, dict) else t
            for t in old
        ]
    return next(iter(thumbnails.values()), None)


def _put_pdf(manifest: Node, report: Report) -> None:
    """List the PDF as a rendering of the manifest. A library's own renderings stay."""
    pdf_id = make_address(report.settings.base_url, PDF_NAME)
    if report.settings.pdf:
        link = {"id": pdf_id, "type": "Text", "label": PDF, "format": "application/pdf"}
        put(manifest, "rendering", link)
    elif report.previous and report.previous.pdf:
        others = [
            link for link in as_list(manifest.pop("rendering", None)) if id_of(link) != pdf_id
        ]
        manifest |= {"rendering": others} if others else {}


def _new_plan(report: Report) -> Regeneration:
    settings, document = report.settings, report.document
    manifest_id = make_address(settings.base_url, MANIFEST_NAME)
    manifest = resources.bare_manifest(manifest_id, document.title or document.name)
    manifest["items"], places = [], {}
    for page in report.pages:
        if published := page.derivatives:
            name = page.scan.name
            # Named after the page, so that annotations still hold when pages fail or are added.
            canvas_id = report.canvas_ids.get(name) or canvas_address(settings.base_url, name)
            body = resources.describe_image(published, published.service, settings)
            label = page.scan.label or page.scan.stem
            canvas = resources.bare_canvas(canvas_id, label, published, body)
            manifest["items"].append(canvas)
            places[name] = slots(canvas)
    return Regeneration(manifest, places, settings.own_images)


def _describe(
    slot: Slot, page: PageResult, published: Derivatives, thumbnail: Node, settings: Settings
) -> None:
    canvas = slot.canvas
    if slot.region is None and (not slot.choice or objects(slot.choice["items"])[0] is slot.image):
        canvas["thumbnail"] = [thumbnail]
    # The OCR file is in the scan's coordinates, so it describes only a canvas that the scan fills.
    if published.ocr and slot.region is None:
        put(canvas, "seeAlso", resources.ocr_link(published, settings.base_url))
    put_record(canvas, page)
    put_frame(canvas, page)


def _paint(slot: Slot, published: Derivatives, settings: Settings, is_theirs: bool) -> None:
    """Put the page in its slot. If the image there `is_theirs`, it can serve as the original."""
    old = dict(slot.image)
    cleaned = resources.describe_image(published, published.service, settings)
    cleaned["service"] += [s for s in objects(old.get("service")) if s is not image_service(old)]
    slot.image.pop("thumbnail", None)
    slot.image.update(cleaned)

    original = None
    if settings.keep_original and is_theirs:
        original = old
    elif published.original and not slot.choice:
        original = resources.describe_image(published, published.original, settings)
    if original is None:
        return
    slot.image["label"] = CLEANED
    original.setdefault("label", ORIGINAL)
    if slot.choice:
        options = as_list(slot.choice["items"])
        after = next(n for n, option in enumerate(options, 1) if option is slot.image)
        slot.choice["items"] = [*options[:after], original, *options[after:]]
    else:
        choice = {"type": "Choice", "items": [dict(slot.image), original]}
        slot.image.clear()
        slot.image.update(choice)
