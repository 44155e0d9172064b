"""`georges clean`: a document to plain image files."""

from pathlib import Path

import pluggy

from georges_plugin.documents.discovery import open_document
from georges_plugin.documents.saving import ImageFiles
from georges_plugin.pipeline.document import clean_pages
from georges_plugin.report import Report
from georges_plugin.settings import Settings


def clean_to_images(
    manager: pluggy.PluginManager, source: Path, output: Path, settings: Settings
) -> Report:
    document = open_document(source, settings.ocr, output)
    files = ImageFiles.checked(source, document, output)
    report = clean_pages(
        manager,
        document,
        settings,
        lambda hook, page, ocr, cleaned: files.save(page, cleaned),
        publishes_ocr=False,
    )
    manager.hook.georges_document_done(report=report, output=output)
    return report
