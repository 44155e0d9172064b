"""The manifest of a published document: a new one, or the library's own with our images in it."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from georges_plugin.model.folder import (
    MANIFEST_NAME,
    PDF_NAME,
    TEXT_NAME,
    canvas_address,
    make_address,
)
from georges_plugin.model.frames import Frame, page_names
from georges_plugin.model.page_result import Derivatives, PageResult
from georges_plugin.model.report import Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif import resources
from georges_plugin.outputs.iiif.listing import LISTING, apply_listing, read_listing
from georges_plugin.outputs.iiif.metadata import mark_spreads, put_metadata
from georges_plugin.outputs.iiif.plan import Regeneration, plan_regeneration
from georges_plugin.outputs.iiif.ranges import put_ranges
from georges_plugin.outputs.iiif.records import put_record
from georges_plugin.outputs.iiif.reframing import put_frame
from georges_plugin.outputs.iiif.search_services import list_services
from georges_plugin.outputs.iiif.text import write_annotations
from georges_plugin.sources.manifests.canvases import (
    Slot,
    file_name,
    image_identity,
    image_service,
    slots,
)
from georges_plugin.sources.manifests.nodes import Node, as_list, drop, id_of, objects, put
from georges_plugin.storage.atomic import write_json

CLEANED = {"en": ["Cleaned"], "fr": ["Nettoyé"]}
PDF = {"en": ["Cleaned pages as PDF"], "fr": ["Pages nettoyées en PDF"]}
PLAIN_TEXT = {"en": ["Plain text"], "fr": ["Texte brut"]}
ORIGINAL = {"en": ["Original"], "fr": ["Original"]}


def build_manifest(report: Report, output: Path) -> Node:
    """Return the manifest, and write each canvas's text annotations, which depend on it."""
    settings = report.settings
    theirs = plan_regeneration(report.document, settings, report.previous, output)
    # The manifest is first made whole, with a stand-in for each page that is withheld.
    stand_ins = [_stand_in(page, settings) if page.withheld else page for page in report.every_page]
    whole = replace(report, pages=tuple(stand_ins), withheld=()).as_published()
    plan = theirs.reframed(report.pages, settings)[0] if theirs else _new_plan(whole)
    places = _list_withheld_places(report, theirs, plan, output)
    if theirs:
        plan.places.update(_name_halves(whole, places))
    manifest, manifest_id = plan.manifest, make_address(settings.base_url, MANIFEST_NAME)
    old_id = id_of(manifest)
    if old_id.startswith("http") and old_id != manifest_id:
        label = {"en": ["Manifest of the uncleaned images"]}
        put(manifest, "seeAlso", {"id": old_id, "type": "Manifest", "label": label})
    manifest["id"] = manifest_id
    leaves = (page for page in whole.pages if not (page.withheld and page.withheld.is_no_leaf))
    put_metadata(manifest, replace(whole, pages=tuple(leaves)), is_new=not theirs)
    put_pdf(manifest, report)
    _put_text(manifest, report)

    first = show_pages(plan, report.as_published().pages, output, settings)
    if first and not manifest.get("thumbnail"):
        manifest["thumbnail"] = [first]
    if not theirs:
        mark_spreads(manifest, whole.pages, plan.places)
    put_ranges(plan, whole.document.contents, settings.base_url)
    record = apply_listing(manifest, report, places)
    if record["steps"] or (output / LISTING).exists():
        write_json(output / LISTING, record, durable=True)
    return manifest


def _stand_in(page: PageResult, settings: Settings) -> PageResult:
    """Return a withheld page with the names and sizes of the images that it would have."""
    assert page.withheld
    files, frames = [], page.frames or [Frame.whole(page.withheld.size)]
    for name, frame in zip(page_names(page.scan.name, len(frames)), frames, strict=True):
        if settings.image_service:
            files.append(Derivatives(*frame.size, f"images/{name}.tif"))
        else:
            files.append(Derivatives(*frame.size, f"iiif/{name}", (frame.size,)))
    return replace(page, derivatives=replace(files[0], second=next(iter(files[1:]), None)))


def _list_withheld_places(
    report: Report, theirs: Regeneration | None, plan: Regeneration, output: Path
) -> dict[str, list[Slot]]:
    """Return where the withheld scans are. One that cannot be read any more stays withheld."""
    if not theirs:
        return {
            page.scan.name: [s for half in page.as_published() for s in plan.places[half.scan.name]]
            for page in report.withheld
        }
    failed = {failure.scan.name for failure in report.failed} & set(read_listing(output)["places"])
    names = [*(page.scan.name for page in report.withheld), *sorted(failed)]
    return {name: theirs.matched[name] for name in names}


def _name_halves(whole: Report, places: dict[str, list[Slot]]) -> dict[str, list[Slot]]:
    """Return the places of withheld scans under the names that the contents have for them."""
    firsts = {page.scan_name: page.scan.name for page in reversed(whole.pages)}
    return {firsts[name]: found for name, found in places.items() if name in firsts}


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


def put_pdf(manifest: Node, report: Report) -> None:
    """List the PDF as a rendering of the manifest. A library's own renderings stay."""
    pdf_id = make_address(report.settings.base_url, PDF_NAME)
    if report.has_pdf:
        link = {"id": pdf_id, "type": "Text", "label": PDF, "format": "application/pdf"}
        put(manifest, "rendering", link)
    elif report.settings.pdf or (report.previous and report.previous.pdf):
        drop(manifest, "rendering", {pdf_id})


def _put_text(manifest: Node, report: Report) -> None:
    """List the plain text and the search service, in place of those of an earlier run."""
    settings, earlier = report.settings, report.previous or report.settings
    text_id = make_address(settings.base_url, TEXT_NAME)
    stale = {id_of(one) for one in list_services(replace(earlier, base_url=settings.base_url))}
    drop(manifest, "service", stale)
    # A viewer takes the first service that it can use.
    if ours := list_services(settings):
        drop(manifest, "service", set(map(id_of, ours)))
        manifest["service"] = [*ours, *as_list(manifest.get("service"))]
    if settings.offers_text:
        link = {"id": text_id, "type": "Text", "label": PLAIN_TEXT, "format": "text/plain"}
        put(manifest, "rendering", link)
    elif earlier.offers_text:
        drop(manifest, "rendering", {text_id})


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
            if page.withheld:
                put_frame(canvas, page)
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
    put_record(canvas, page, settings)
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
