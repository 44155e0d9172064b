"""`georges run`: a document to a IIIF folder."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path

import pluggy

from georges_plugin.casebase.location import find_casebase
from georges_plugin.errors import GeorgesError, InputError, OutputError
from georges_plugin.iiif.image_service import set_service_id
from georges_plugin.iiif.plan import plan_regeneration
from georges_plugin.iiif.records import update_records
from georges_plugin.iiif.report_file import NewerFormatError, load_report
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Document
from georges_plugin.model.folder import MANIFEST_NAME, STATE_FOLDER, address
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.report import REPORT_NAME, Derivatives, PageResult, Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.guards import inputs_of, keep_apart
from georges_plugin.pipeline.running import clean_pages
from georges_plugin.plugins import naming_plugins
from georges_plugin.runtime.journal import Journal
from georges_plugin.runtime.lock import claimed
from georges_plugin.runtime.recipe import published_address, save_recipe
from georges_plugin.sources.manifests.nodes import read_json
from georges_plugin.sources.opening import open_source
from georges_plugin.sources.page import Page
from georges_plugin.sources.references import is_remote
from georges_plugin.storage.atomic import is_torn, write_json


def publish(
    manager: pluggy.PluginManager, source: Path | str, output: Path, settings: Settings
) -> Report:
    with open_source(source, settings, output) as document:
        previous = _check_output(output, document, settings)
        if not settings.has_address and (kept := published_address(output)):
            settings = replace(settings, base_url=kept)
        return _publish(manager, source, document, output, settings, previous)


def _publish(
    manager: pluggy.PluginManager,
    source: Path | str,
    document: Document,
    output: Path,
    settings: Settings,
    previous: Settings | None,
) -> Report:
    plan = plan_regeneration(document, settings, previous)  # a mismatch must stop the run now
    with claimed(output), naming_plugins(manager.hook):
        report = _cleaner(manager, document, output, settings)(meanwhile=_load_manifest_builder)
        report = replace(report, previous=previous)
        if report.pages:
            if plan:
                report = replace(report, manifest_notes=tuple(plan.notes(report)))
            _readdress(report, output)
            manifest = manager.hook.georges_build_manifest(
                report=report, output=output, settings=settings
            )
            # The report goes first: it is what marks the manifest as ours to replace.
            write_json(output / REPORT_NAME, report.to_json(), durable=True)
            write_json(output / MANIFEST_NAME, manifest, durable=True)
            save_recipe(output, source if is_remote(str(source)) else Path(source), settings)
            Journal(output).tidy(report)
        manager.hook.georges_document_done(report=report, output=output)
    return report


def redo_pages(
    manager: pluggy.PluginManager,
    document: Document,
    output: Path,
    settings: Settings,
    names: list[str],
    restored: Sequence[PageResult] = (),
) -> None:
    """Publish these pages again and no others, in a folder that the caller has claimed.

    The manifest, which may have been edited since, changes only in its record of their triples.
    A page that has a result among the `restored` gets that triple back.
    """
    stored, earlier = load_report(output)
    published, wanted = {page.scan.name for page in earlier.pages}, set(names)
    document = replace(document, scans=tuple(s for s in document.scans if s.name in published))
    kept = replace(earlier, pages=tuple(p for p in earlier.pages if p.scan.name not in wanted))
    report = _cleaner(manager, document, output, settings)(kept=kept, earlier=restored)
    redone = {page.scan.name: page for page in report.pages if page.scan.name in wanted}
    stored["pages"] = [
        redone[p["name"]].to_json() if p["name"] in redone else p for p in stored["pages"]
    ]
    manifest = read_json(output / MANIFEST_NAME)
    update_records(manifest, redone.values(), settings)
    write_json(output / MANIFEST_NAME, manifest, durable=True)
    write_json(output / REPORT_NAME, stored, durable=True)
    if report.failed:
        raise GeorgesError(report.failed[0].error)


def _cleaner(
    manager: pluggy.PluginManager, document: Document, output: Path, settings: Settings
) -> partial[Report]:
    """`clean_pages`, bound to publish in `output` and to skip what is there already."""
    given = manager, document, settings, partial(_emit, output, settings)
    return partial(clean_pages, *given, publishes_ocr=True, resumes_in=output)


def _load_manifest_builder() -> None:
    """Its library takes as long to import as a page takes to clean."""
    with suppress(Exception):  # the import that needs it will say what is wrong
        import_module("georges_plugin.iiif.resources")


def _readdress(report: Report, output: Path) -> None:
    """Pages that were skipped may have been published under another base URL."""
    for published in (page.derivatives for page in report.pages):
        for service in published.services if published else ():
            set_service_id(output / service, address(report.settings.base_url, service))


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
    return derivatives


def _check_output(output: Path, document: Document, settings: Settings) -> Settings | None:
    """Returns the settings that the folder was last published with."""
    keep_apart(output, [*inputs_of(document), find_casebase(settings.casebase, document.folder)])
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
