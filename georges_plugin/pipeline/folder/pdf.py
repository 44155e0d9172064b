"""Binding a document's PDF from the layers of its pages, which a published folder keeps."""

import shutil
from dataclasses import replace
from pathlib import Path

import pluggy

from georges_plugin.errors import InputError, OutputError
from georges_plugin.model.folder import LAYERS, MANIFEST_NAME, PDF_NAME, layers_path
from georges_plugin.model.report import Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif.description import as_described
from georges_plugin.outputs.iiif.report_file import load_report
from georges_plugin.pipeline.folder.journal import Journal
from georges_plugin.pipeline.folder.recipe import load_recipe
from georges_plugin.pipeline.plugins import is_extended, naming_plugins
from georges_plugin.sources.manifests.nodes import Node, read_json
from georges_plugin.storage.atomic import staged


def check_place(output: Path, settings: Settings, previous: Settings | None) -> None:
    path = output / PDF_NAME
    if settings.pdf and path.exists() and not _is_ours(path, previous):
        raise OutputError(path, "was not written by GEORGES and would be lost; move it away")


def publish_pdf(
    manager: pluggy.PluginManager, output: Path, report: Report, manifest: Node, is_theirs: bool
) -> None:
    """Bind the folder's PDF, if the run asks for one."""
    if report.settings.pdf and not report.pages:  # all are withheld
        (output / PDF_NAME).unlink(missing_ok=True)
    elif report.settings.pdf:
        report = report.as_published()
        document = as_described(report, manifest) if is_theirs else report.document
        bind_pdf(manager, replace(report, document=document), output, output / PDF_NAME)


def remove_stale_pdf(output: Path, report: Report) -> None:
    """Remove an earlier run's PDF if this run makes none, since it would go stale."""
    path = output / PDF_NAME
    if not report.settings.pdf and (output / LAYERS).is_dir():
        if path.is_file() and _is_ours(path, report.previous):
            path.unlink()
        shutil.rmtree(output / LAYERS, ignore_errors=True)


def refresh_pdf(manager: pluggy.PluginManager, output: Path) -> None:
    """Make the PDF of a claimed folder again, if it has one, from what is stored there."""
    stored, report = load_report(output)
    if not report.settings.pdf:
        return
    settings, journal = load_recipe(output, report.settings)[1], Journal(output)
    for page in report.pages:
        if journal.read(name := page.scan.name).layers != journal.layers(page, settings):
            cause = "is missing or damaged; 'georges run --pdf' writes it again"
            raise InputError(output / layers_path(name), cause)
    report, manifest = replace(report, settings=settings), read_json(output / MANIFEST_NAME)
    publish_pdf(manager, output, report, manifest, stored["regenerated"])


def _is_ours(path: Path, previous: Settings | None) -> bool:
    if previous and previous.pdf:
        return True
    from georges_plugin.outputs.pdf.catalogue import is_ours

    return (path.parent / LAYERS).is_dir() and is_ours(path)  # of a run that was cut off


def bind_pdf(manager: pluggy.PluginManager, report: Report, folder: Path, path: Path) -> None:
    """Bind the PDF, which takes the place of the old one only if it opens with all its pages."""
    from georges_plugin.outputs.pdf.binding import count_pages

    pages = {page.scan.name: folder / layers_path(page.scan.name) for page in report.pages}
    with naming_plugins(manager.hook), staged(path, durable=True) as draft:
        manager.hook.georges_build_pdf(
            report=report, pages=pages, output=draft, settings=report.settings
        )
        count = count_pages(draft)
        # A plugin may add pages of its own, or leave some out.
        is_free = is_extended(manager.hook, ["georges_build_pdf"])
        if not count or (count != len(report.document.scans) and not is_free):
            raise OutputError(path, "the new PDF is damaged or lacks pages, so it is not used")
