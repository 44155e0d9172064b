"""`georges clean`: a document to plain image files."""

from pathlib import Path

import pluggy

from georges_plugin.model.document import Document
from georges_plugin.model.report import Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.plain import ImageFiles, ReframedFiles
from georges_plugin.pipeline.running import clean_pages
from georges_plugin.sources.opening import open_source
from georges_plugin.storage.atomic import clear_stale_drafts


def clean_to_images(
    manager: pluggy.PluginManager,
    source: Path | str,
    output: Path,
    settings: Settings,
    suffix: str = ".png",
) -> Report:
    with open_source(source, settings, output) as document:
        kind = ReframedFiles if settings.reframes else ImageFiles
        return clean_into(manager, document, kind.checked(document, output, suffix), settings)


def clean_into(
    manager: pluggy.PluginManager, document: Document, files: ImageFiles, settings: Settings
) -> Report:
    clear_stale_drafts(files.output if files.is_folder else files.output.parent)
    report = clean_pages(
        manager,
        document,
        settings,
        lambda hook, page, ocr, cleaned: files.save(page, cleaned),
        publishes_ocr=settings.reframes,
    )
    manager.hook.georges_document_done(report=report, output=files.output)
    return report
