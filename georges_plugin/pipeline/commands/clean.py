"""`georges clean`: a document to plain image files, or to one PDF."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import pluggy

from georges_plugin.model.arrays import Pixels
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.report import Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.guards import spare_inputs
from georges_plugin.outputs.parts import parts_of
from georges_plugin.pipeline.commands.plain_files import choose_files, clean_into
from georges_plugin.pipeline.folder.pdf import bind_pdf
from georges_plugin.pipeline.folder.plain_output import PlainOutput
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.starting import clean_pages
from georges_plugin.sources.opening import open_source
from georges_plugin.storage.atomic import clear_stale_drafts
from georges_plugin.storage.scratch import Scratch


def clean_to_images(
    manager: pluggy.PluginManager,
    source: Path | str,
    output: Path,
    settings: Settings,
    suffix: str = ".png",
) -> Report:
    with open_source(source, settings, output, checks_bag=True) as document:
        files = choose_files(document, output, suffix, settings)
        is_kept = files.is_folder and not document.is_one_image
        plain = PlainOutput(output, suffix) if is_kept else None
        return clean_into(manager, source, document, files, settings, plain)


def clean_to_pdf(
    manager: pluggy.PluginManager, source: Path | str, output: Path, settings: Settings
) -> Report:
    with open_source(source, settings, output, checks_bag=True) as document, Scratch() as scratch:
        spare_inputs(document, [output])
        clear_stale_drafts(output.parent)
        write = partial(_write_layers, scratch, settings)
        report = clean_pages(manager, document, settings, write, publishes_ocr=True)
        if report.pages:
            warnings = bind_pdf(manager, report.as_published(), scratch, output)
            report = replace(report, document=report.document.warned(*warnings))
    manager.hook.georges_document_done(report=report, output=output)
    return report


def _write_layers(
    folder: Path, settings: Settings, _: object, page: Page, ocr: OcrPage, cleaned: Pixels
) -> None:
    from georges_plugin.outputs.pdf.page_file import write_layers

    write_layers(page, parts_of(page, ocr, cleaned), folder, settings)
