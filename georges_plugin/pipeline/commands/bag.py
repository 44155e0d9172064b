"""`georges clean --bag`: a document to a BagIt bag, for a repository."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

import pluggy

from georges_plugin.casebase.acts import load_acts
from georges_plugin.casebase.decisions import list_bases
from georges_plugin.errors import InputError, OutputError
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Document
from georges_plugin.model.folder import PDF_NAME
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.page_result import Derivatives
from georges_plugin.model.report import Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.bag.folder import check_place, finish_bag
from georges_plugin.outputs.bag.mets import write_descriptions
from georges_plugin.outputs.bag.payload import BagPage, PayloadFile, write_page
from georges_plugin.outputs.guards import keep_apart, list_inputs
from georges_plugin.outputs.parts import parts_of
from georges_plugin.pipeline.folder.lock import claim
from georges_plugin.pipeline.folder.pdf import bind_pdf
from georges_plugin.pipeline.operator.recalling import find_approval, recall_approved
from georges_plugin.pipeline.provenance import show_provenance, trace_page
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.starting import clean_pages
from georges_plugin.sources.listing import name_some
from georges_plugin.sources.opening import open_source
from georges_plugin.storage.checksums import digest

PAYLOAD = "payload"  # in the workshop, beside the layers for the PDF
NOT_AS_APPROVED = (
    "page(s) have an approval that cannot be shown to be for these pixels, so the bag does not "
    "call them approved; give the options of the approved run, or publish and approve them again"
)


def clean_to_bag(
    manager: pluggy.PluginManager,
    source: Path | str,
    output: Path,
    settings: Settings,
    suffix: str = ".png",
) -> Report:
    """Write the bag. If any page fails, there is none, and the report has no pages."""
    output = output.resolve()
    with open_source(source, settings, output, checks_bag=True) as document:
        bases = list_bases(settings.casebase, document.folder)
        keep_apart(output, [*list_inputs(document), *bases])
        check_place(output)
        _check_names(document)
        with _open_workshop(output) as workshop:
            report = clean_pages(
                *(manager, document, settings, partial(_write, workshop, suffix, settings)),
                publishes_ocr=True,
                restored=list(recall_approved(document, settings)),
            )
            if report.failed:
                return replace(report, pages=(), withheld=())
            if not report.pages:
                raise OutputError(output, "is not written, since every page is withheld")
            report = _pack(manager, report, workshop, bases)
            finish_bag(workshop / PAYLOAD, output, document.name)
    manager.hook.georges_document_done(report=report, output=output)
    return report


def _check_names(document: Document) -> None:
    for scan in document.scans:
        if scan.name != scan.name.encode("utf-8", "replace").decode() or "\\" in scan.name:
            raise InputError(scan.path, "has a name that a bag cannot hold; rename it")


@contextmanager
def _open_workshop(output: Path) -> Iterator[Path]:
    """Yield an empty folder beside the output. The next run finds what a killed one left there."""
    place = output.with_name(f".georges-bag-{digest(output.name)[:16]}")
    with claim(place, is_temporary=True):
        shutil.rmtree(place / "work", ignore_errors=True)
        yield place / "work"


def _write(
    workshop: Path,
    suffix: str,
    settings: Settings,
    _: object,
    page: Page,
    ocr: OcrPage,
    cleaned: Pixels,
) -> Derivatives:
    if settings.pdf:
        from georges_plugin.outputs.pdf.page_file import write_layers

        write_layers(page, parts_of(page, ocr, cleaned), workshop, settings)
    return write_page(workshop / PAYLOAD, suffix, page, ocr, cleaned)


def _pack(
    manager: pluggy.PluginManager, report: Report, workshop: Path, bases: list[Path]
) -> Report:
    """Add the PDF and the descriptions to the pages; return the report with their provenance."""
    folder, document = workshop / PAYLOAD, report.document
    traced = (
        replace(page, provenance=trace_page(manager.hook, report.settings, page, folder.joinpath))
        for page in report.pages
    )
    report = replace(report, pages=tuple(show_provenance(document, page) for page in traced))
    published, pages, unproven = report.as_published(), list[BagPage](), list[str]()
    for page, scan in zip(published.pages, published.document.scans, strict=True):
        assert page.derivatives and page.provenance and page.fingerprint
        acts, files = load_acts(bases, page.fingerprint), page.derivatives
        if not (approved := find_approval(page, acts)) and acts.approvals:
            unproven.append(scan.name)
        image = PayloadFile.of(folder, files.service, page.provenance.results[0].sha256)
        text = PayloadFile.of(folder, files.ocr) if files.ocr else None
        pages.append(BagPage(replace(page, scan=scan), image, text, acts.decided, approved))
    if unproven:
        document = document.warned(f"{len(unproven)} {NOT_AS_APPROVED}: {name_some(unproven)}")
    if report.settings.pdf:
        document = document.warned(*bind_pdf(manager, published, workshop, folder / PDF_NAME))
    write_descriptions(folder, published.document, pages)
    return replace(report, document=document)
