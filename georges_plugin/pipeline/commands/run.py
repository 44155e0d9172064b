"""`georges run`: a document to a IIIF folder."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path

import pluggy

from georges_plugin.casebase.decisions import Decisions
from georges_plugin.casebase.location import find_casebase, named_casebase
from georges_plugin.casebase.schema import STARTER
from georges_plugin.errors import CaseBaseError, GeorgesError, InputError, OutputError
from georges_plugin.log import get_logger, log_about, log_time
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Document
from georges_plugin.model.folder import MANIFEST_NAME, STATE_FOLDER, make_address
from georges_plugin.model.metadata import DIRECTIONS, Direction
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.page_result import Derivatives, PageFailure, PageResult
from georges_plugin.model.report import REPORT_NAME, Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.guards import keep_apart, list_inputs
from georges_plugin.outputs.iiif.differences import differences
from georges_plugin.outputs.iiif.edits import replacing_manifest, save_edits
from georges_plugin.outputs.iiif.image_service import set_service_id
from georges_plugin.outputs.iiif.part_files import link_parts
from georges_plugin.outputs.iiif.plan import NOWHERE, plan_regeneration
from georges_plugin.outputs.iiif.rebasing import rebase
from georges_plugin.outputs.iiif.report_file import NewerFormatError, load_report
from georges_plugin.outputs.iiif.revising import record_pages
from georges_plugin.outputs.iiif.targets import misplaced
from georges_plugin.outputs.parts import parts_of
from georges_plugin.pipeline.folder.addresses import name_pages, open_package
from georges_plugin.pipeline.folder.adoption import load_policy
from georges_plugin.pipeline.folder.approvals import Approvals
from georges_plugin.pipeline.folder.approved_files import move_approved
from georges_plugin.pipeline.folder.changes import drop_files, put_back_pending
from georges_plugin.pipeline.folder.lock import claim
from georges_plugin.pipeline.folder.pdf import check_place, publish_pdf, remove_stale_pdf
from georges_plugin.pipeline.folder.publication import Publication
from georges_plugin.pipeline.folder.recipe import (
    RECIPE,
    load_recipe,
    make_recipe,
    read_base_url,
    read_named_casebase,
)
from georges_plugin.pipeline.folder.text import check_text_place, publish_text
from georges_plugin.pipeline.folder.tidying import Tidier, check_whole
from georges_plugin.pipeline.plugins import is_extended, naming_plugins
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.starting import clean_pages
from georges_plugin.sources.references import is_remote
from georges_plugin.storage.atomic import is_torn, write_together

UNPUBLISHED = "is not published"

log = get_logger(__name__)


def publish(
    manager: pluggy.PluginManager, source: Path | str, output: Path, settings: Settings
) -> Report:
    publication = Publication.of(output)
    with open_package(source, settings, publication, checks_bag=True) as document:
        document, settings = _choose_casebase(output, document, settings)
        previous = _check_output(output, document, settings)
        check_place(output, settings, previous)
        check_text_place(output, settings, previous)
        if not settings.has_address and (kept := read_base_url(output)):
            settings = replace(settings, base_url=kept)
        return _publish(manager, source, document, publication, settings, previous)


def _choose_casebase(
    output: Path, document: Document, settings: Settings
) -> tuple[Document, Settings]:
    """Return both with the case base settled. A folder keeps the one that was named for it."""
    named, kept = named_casebase(settings.casebase), read_named_casebase(output)
    usual = find_casebase(named, document.folder)
    if not kept or usual.resolve() == kept.resolve():
        return document, replace(settings, casebase=named or kept)
    if kept.exists() and not named:
        if usual != STARTER:
            warning = f"this folder keeps its case base {kept.name}; {usual.name} is not used"
            document = document.warned(f"{warning} unless you name it with --casebase")
        return document, replace(settings, casebase=kept)
    if usual == STARTER and not (named or settings.triple):
        cause = f"is gone, and {output} was published with it; restore it, or name a --casebase"
        raise CaseBaseError(kept, cause)
    warning = f"the folder had another case base, {kept.name}, whose decisions no longer apply"
    return document.warned(warning), replace(settings, casebase=named)


def _publish(
    manager: pluggy.PluginManager,
    source: Path | str,
    document: Document,
    publication: Publication,
    settings: Settings,
    previous: Settings | None,
) -> Report:
    output = publication.output
    with claim(output), naming_plugins(manager.hook):
        put_back_pending(output)
        drop_files(output)
        publication = Publication.of(output)  # now that no other run can change it
        document, was = name_pages(document, publication, settings)
        plan = plan_regeneration(document, settings, previous, output)  # a mismatch stops the run
        if plan:
            document = document.warned(*plan.warnings)
            if (direction := plan.manifest.get("viewingDirection")) in DIRECTIONS:
                document = _with_direction(document, direction)
        approvals = Approvals(output, Decisions.of(settings.casebase, document.folder))
        approved = approvals.begin_run((page.result for page in publication.pages.values()), was)
        move_approved(output, document, was, approved)
        clean = _bind_cleaner(manager, document, output, settings, settings)
        report = replace(clean(meanwhile=_load_manifest_builder), previous=previous)
        if report.pages or report.withheld:
            ended = approvals.carry_over(approved, report)
            report = replace(report, ended_approvals=ended if approved else None)
            if plan:
                notes = plan.notes(report)
                lost = (note for note in notes if note.endswith(NOWHERE))
                document = report.document.warned(*misplaced(notes), *lost)
                report = replace(report, document=document, manifest_notes=tuple(notes))
            with log_about(document.name), log_time(log, "writing the manifest"):
                report = _replace_manifest(manager, source, report, publication)
            approvals.end_run()
        manager.hook.georges_document_done(report=report, output=output)
    return report


def _replace_manifest(
    manager: pluggy.PluginManager, source: Path | str, report: Report, publication: Publication
) -> Report:
    """Publish the report's pages. Nothing is deleted until the new manifest is in its place."""
    output, earlier, settings = publication.output, publication.report, report.settings
    if not is_extended(manager.hook, ["georges_emit_derivatives"]):  # it may put them elsewhere
        check_whole(output, report)
    _readdress(report, output)
    canvas_ids = publication.canvas_ids()
    if earlier:
        canvas_ids = rebase(canvas_ids, earlier.settings, settings, canvases_too=True)
    if not settings.new_addresses:
        report = replace(report, canvas_ids=canvas_ids)
    manifest = manager.hook.georges_build_manifest(report=report, output=output, settings=settings)
    warnings = publish_pdf(manager, output, report, manifest, is_theirs=report.is_regenerated)
    report = replace(report, document=report.document.warned(*warnings))
    link_parts(manifest, report)
    changes = save_edits(output, manifest, settings.manifest or report.document.manifest, earlier)
    if earlier:
        changes += differences(earlier, canvas_ids, report, manifest)
    # The report goes first: it is what marks the manifest as ours to replace.
    origin = source if is_remote(str(source)) else Path(source)
    files = {REPORT_NAME: report.to_json(), MANIFEST_NAME: manifest}
    files[RECIPE] = make_recipe(origin, settings)
    with replacing_manifest(output, manifest):
        write_together({output / name: content for name, content in files.items()})
    publish_text(output, manifest, report)
    remove_stale_pdf(output, report)
    Tidier(output, report, manifest).tidy_all()
    return replace(report, changes=tuple(changes))


def redo_pages(
    manager: pluggy.PluginManager,
    document: Document,
    output: Path,
    settings: Settings,
    names: list[str],
    restored: Sequence[PageResult] = (),
) -> None:
    """Publish these pages again and no others, in a folder that the caller has claimed.

    Approved pages are redone too. One that has a result among the `restored` gets that triple back.
    """
    settings = replace(settings, redo_approved=True)
    clean = partial(_bind_cleaner, manager, output=output, settings=settings)
    run = load_recipe(output, settings)[1]
    pages = clean_again(lambda one: clean(one, run=run), document, output, names, restored)
    record_pages(output, pages, settings)


def clean_again(
    bind: Callable[[Document], Callable[..., Report]],
    document: Document,
    output: Path,
    names: list[str],
    restored: Sequence[PageResult],
) -> list[PageResult]:
    """Return new results for these pages. The others stand as the report in `output` has them."""
    earlier = load_report(output)[1]
    known, wanted = {page.scan.name for page in earlier.every_page}, set(names)
    document = _with_direction(document, earlier.document.metadata.direction)
    kept = replace(
        earlier.with_pages([page for page in earlier.every_page if page.scan.name not in wanted]),
        failed=tuple(PageFailure(s, UNPUBLISHED) for s in document.scans if s.name not in known),
    )
    report = bind(document)(kept=kept, restored=restored)
    if errors := [failure.error for failure in report.failed if failure.scan.name in known]:
        raise GeorgesError(errors[0])
    return [page for page in report.every_page if page.scan.name in wanted]


def _with_direction(document: Document, direction: Direction | None) -> Document:
    """Return the document with this reading direction, which orders the halves of a spread."""
    return replace(document, metadata=replace(document.metadata, direction=direction))


def _bind_cleaner(
    manager: pluggy.PluginManager,
    document: Document,
    output: Path,
    settings: Settings,
    run: Settings,
) -> partial[Report]:
    """Return `clean_pages`, bound to publish in `output` and to skip what is there already."""
    given = manager, document, settings, partial(_emit, output, settings)
    approvals = load_policy(output, document, settings, run)
    return partial(clean_pages, *given, publishes_ocr=True, approvals=approvals)


def _load_manifest_builder() -> None:
    """Import the manifest's library, which takes as long as a page takes to clean."""
    with suppress(Exception):  # the import that needs it will say what is wrong
        import_module("georges_plugin.outputs.iiif.resources")


def _readdress(report: Report, output: Path) -> None:
    """Give the pages the report's base URL, since skipped ones may have had another."""
    for page in report.pages:
        for service in page.services:
            set_service_id(output / service, make_address(report.settings.base_url, service))


def _emit(
    output: Path,
    settings: Settings,
    hook: pluggy.HookRelay,
    page: Page,
    ocr: OcrPage,
    cleaned: Pixels,
) -> Derivatives | None:
    derivatives: Derivatives | None = hook.georges_emit_derivatives(
        page=page, ocr=ocr, cleaned=cleaned, output=output, settings=settings
    )
    if settings.pdf:
        from georges_plugin.outputs.pdf.page_file import write_layers

        write_layers(page, parts_of(page, ocr, cleaned), output, settings)
    return derivatives


def _check_output(output: Path, document: Document, settings: Settings) -> Settings | None:
    """Refuse a folder that is not ours, and return the settings that it was last published with."""
    keep_apart(output, [*list_inputs(document), find_casebase(settings.casebase, document.folder)])
    existing = [name for name in (MANIFEST_NAME, REPORT_NAME) if (output / name).exists()]
    if not existing:
        return None
    try:
        return load_report(output)[1].settings
    except NewerFormatError:
        raise
    except InputError:
        if (output / STATE_FOLDER).is_dir() and is_torn(output / REPORT_NAME):
            return None
        cause = "was not written by GEORGES and would be lost; choose another output folder"
        raise OutputError(output / existing[0], cause) from None
