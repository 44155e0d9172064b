"""Binding a document's PDF from the layers of its pages, which a published folder keeps."""

import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pluggy

from georges_plugin.errors import InputError, OutputError
from georges_plugin.model.folder import LAYERS, MANIFEST_NAME, PDF_NAME, layers_path
from georges_plugin.model.report import Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif.description import as_described
from georges_plugin.outputs.iiif.part_files import PARTS, Article, list_articles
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
) -> list[str]:
    """Bind the PDFs that the run asks for, of the document and its articles. Returns warnings."""
    articles, warnings = list_articles(manifest, report), []
    report = report.as_published()
    if report.has_pdf:
        document = as_described(report, manifest) if is_theirs else report.document
        report = replace(report, document=document)
        warnings = bind_pdf(manager, report, output, output / PDF_NAME)
    elif report.settings.pdf:  # all pages are withheld
        (output / PDF_NAME).unlink(missing_ok=True)
    _bind_articles(manager, output, report, articles)
    return warnings


def _bind_articles(
    manager: pluggy.PluginManager, output: Path, report: Report, articles: list[Article]
) -> None:
    """Bind each article from the stored layers, and remove the files of those that are gone."""
    scans = {scan.name: scan for scan in report.document.scans}
    pages = {page.scan.name: page for page in report.pages}
    for article in articles:
        own = tuple(scans[name] for name in article.pages)
        document = replace(report.document, scans=own, title=article.title, contents=())
        part = replace(report, document=document, pages=tuple(pages[n] for n in article.pages))
        bind_pdf(manager, part, output, output / article.path)
    wanted = {output / article.path for article in articles}
    for path in set((output / PARTS).glob("*.pdf")) - wanted:
        path.unlink()
    with suppress(OSError):
        (output / PARTS).rmdir()
        (output / PARTS).parent.rmdir()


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


def bind_pdf(manager: pluggy.PluginManager, report: Report, folder: Path, path: Path) -> list[str]:
    """Bind the PDF, and return warnings. It replaces the old one only if it has all its pages."""
    from georges_plugin.outputs.pdf.binding import count_pages
    from georges_plugin.outputs.pdf.sizes import choose_sizes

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
    return choose_sizes(pages).warnings
