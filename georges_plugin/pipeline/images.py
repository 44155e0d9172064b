"""`georges clean`: a document to plain image files."""

from pathlib import Path

import pluggy

from georges_plugin.documents.model import Document
from georges_plugin.documents.opening import open_source
from georges_plugin.documents.saving import ImageFiles
from georges_plugin.pipeline.document import clean_pages
from georges_plugin.report import Report
from georges_plugin.settings import Settings


def clean_to_images(
    manager: pluggy.PluginManager, source: Path | str, output: Path, settings: Settings
) -> Report:
    with open_source(source, settings, output) as document:
        return clean_into(manager, document, ImageFiles.checked(document, output), settings)


def clean_into(
    manager: pluggy.PluginManager, document: Document, files: ImageFiles, settings: Settings
) -> Report:
    report = clean_pages(
        manager,
        document,
        settings,
        lambda hook, page, ocr, cleaned: files.save(page, cleaned),
        publishes_ocr=False,
    )
    manager.hook.georges_document_done(report=report, output=files.output)
    return report
