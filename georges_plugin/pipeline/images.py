"""`georges clean`: a document to plain image files."""

from functools import partial
from pathlib import Path
from typing import Any

import pluggy
from PIL import Image

from georges_plugin.arrays import Pixels
from georges_plugin.atomic import staged
from georges_plugin.documents.discovery import open_document
from georges_plugin.documents.model import Document, Page
from georges_plugin.errors import OutputError
from georges_plugin.ocr.model import OcrPage
from georges_plugin.pipeline.document import clean_pages
from georges_plugin.report import Report
from georges_plugin.settings import Settings

TIFF = {"format": "TIFF", "compression": "tiff_adobe_deflate"}
JPEG = {"format": "JPEG", "quality": 92, "subsampling": 0}
ENCODINGS: dict[str, dict[str, Any]] = {
    ".png": {"format": "PNG", "compress_level": 3},
    ".tif": TIFF,
    ".tiff": TIFF,
    ".jpg": JPEG,
    ".jpeg": JPEG,
}


def clean_to_images(
    manager: pluggy.PluginManager, source: Path, output: Path, settings: Settings
) -> Report:
    """One image goes to the file `output`; several go to `output/<name>.png`."""
    document = open_document(source, settings.ocr, output)
    to_folder = source.is_dir() or len(document.scans) > 1 or output.is_dir()
    _check_output(output, document, to_folder)
    deliver = partial(_save, output, to_folder)
    report = clean_pages(manager, document, settings, deliver, publishes_ocr=False)
    manager.hook.georges_document_done(report=report, output=output)
    return report


def _check_output(output: Path, document: Document, to_folder: bool) -> None:
    if to_folder and output.is_file():
        raise OutputError(output, "is a file, but these pages need a folder")
    if not to_folder and output.suffix.lower() not in ENCODINGS:
        raise OutputError(output, f"the name must end in one of {', '.join(ENCODINGS)}")
    masters = {scan.path.resolve() for scan in document.scans}
    for scan in document.scans:
        target = output / f"{scan.name}.png" if to_folder else output
        if target.resolve() in masters or (target.exists() and target.samefile(scan.path)):
            raise OutputError(target, "is a master, and masters are never overwritten")
    if to_folder and output.resolve() == document.scans[0].path.parent.resolve():
        raise OutputError(output, "holds the masters; choose another output folder")


def _save(
    output: Path, to_folder: bool, hook: pluggy.HookRelay, page: Page, ocr: OcrPage, cleaned: Pixels
) -> None:
    path = output / f"{page.name}.png" if to_folder else output
    resolution: dict[str, Any] = {"dpi": (page.dpi, page.dpi)} if page.dpi else {}
    with staged(path) as draft:
        Image.fromarray(cleaned).save(draft, **ENCODINGS[path.suffix.lower()], **resolution)
