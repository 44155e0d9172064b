"""`georges run`: a document to a IIIF folder."""

import json
from functools import partial
from pathlib import Path

import pluggy

from georges_plugin.arrays import Pixels
from georges_plugin.atomic import write_json
from georges_plugin.casebase.location import find_casebase
from georges_plugin.documents.discovery import open_document
from georges_plugin.documents.model import Document, Page
from georges_plugin.errors import OutputError
from georges_plugin.iiif.layout import MANIFEST_NAME
from georges_plugin.ocr.model import OcrPage
from georges_plugin.pipeline.document import clean_pages
from georges_plugin.report import REPORT_FORMAT, REPORT_NAME, REPORT_VERSION, Derivatives, Report
from georges_plugin.settings import Settings


def publish(
    manager: pluggy.PluginManager, source: Path, output: Path, settings: Settings
) -> Report:
    document = open_document(source, settings.ocr, output)
    _check_output(output, document, settings)
    deliver = partial(_emit, output, settings)
    report = clean_pages(manager, document, settings, deliver, publishes_ocr=True)
    if report.pages:
        manifest = manager.hook.georges_build_manifest(report=report, settings=settings)
        # The report goes first: it is what marks the manifest as ours to replace.
        write_json(output / REPORT_NAME, report.to_json())
        write_json(output / MANIFEST_NAME, manifest)
    manager.hook.georges_document_done(report=report, output=output)
    return report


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


def _check_output(output: Path, document: Document, settings: Settings) -> None:
    """Everything in the output is served and may be replaced, so no input may lie in it."""
    if output.exists() and not output.is_dir():
        raise OutputError(output, "is a file; the output must be a folder")
    inputs = [path for scan in document.scans for path in (scan.path, scan.ocr_path) if path]
    inputs.append(find_casebase(settings.casebase, document.folder))
    root = output.resolve()
    for path in inputs:
        if path.resolve().is_relative_to(root):
            raise OutputError(output, f"holds the input {path}; choose another output folder")
    existing = [name for name in (MANIFEST_NAME, REPORT_NAME) if (output / name).exists()]
    if existing:
        version = _report_version(output / REPORT_NAME)
        if version is None:
            cause = "was not written by GEORGES and would be lost; choose another output folder"
            raise OutputError(output / existing[0], cause)
        if version > REPORT_VERSION:
            raise OutputError(output, "was written by a newer GEORGES; upgrade georges-plugin")


def _report_version(path: Path) -> int | None:
    try:
        report = json.loads(path.read_bytes())
        return int(report["version"]) if report["format"] == REPORT_FORMAT else None
    except (OSError, ValueError, KeyError, TypeError):
        return None
