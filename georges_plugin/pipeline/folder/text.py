"""What a published folder offers of its text: the words of each page, the index, and one file."""

from collections.abc import Callable
from pathlib import Path

from georges_plugin.errors import OutputError
from georges_plugin.model.folder import MANIFEST_NAME, TEXT_NAME
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.report import Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif.records import find_showings
from georges_plugin.outputs.iiif.report_file import load_report
from georges_plugin.outputs.parts import move_ocr
from georges_plugin.outputs.search.index import update_index
from georges_plugin.outputs.search.words import read_words, write_words
from georges_plugin.sources.manifests.nodes import Node, read_json
from georges_plugin.sources.ocr.legibility import keep_legible
from georges_plugin.storage.atomic import write_bytes


def check_text_place(output: Path, settings: Settings, previous: Settings | None) -> None:
    path = output / TEXT_NAME
    if settings.offers_text and path.exists() and not (previous and previous.offers_text):
        raise OutputError(path, "was not written by GEORGES and would be lost; move it away")


def keep_words(
    output: Path, page: PageResult, read_ocr: Callable[[], OcrPage], is_new: bool
) -> None:
    """Write a page's words for the index, if it `is_new` or they are not there yet."""
    for half in page.as_published():
        lines = half.derivatives and half.derivatives.text
        if lines and (is_new or read_words(output, lines) is None):
            ocr = keep_legible(read_ocr())
            if half.frame:
                ocr = move_ocr(page.scan, ocr, half.frame, half.scan.name)
            write_words(ocr, output, lines)


def publish_text(output: Path, manifest: Node, report: Report) -> None:
    """Bring the index and the plain text up to date with the manifest."""
    update_index(output, manifest, report)
    if report.settings.offers_text:
        showings = find_showings(manifest, report.as_published().pages, report.settings)
        files = {page.scan.name: page.derivatives and page.derivatives.text for _, page in showings}
        pages = (read_json(output / path) if path else () for path in files.values())
        text = "\f".join("".join(f"{line[0]}\n" for line in lines) for lines in pages)
        write_bytes(output / TEXT_NAME, text.encode("utf-8", "replace"))
    elif report.previous and report.previous.offers_text:
        (output / TEXT_NAME).unlink(missing_ok=True)


def refresh_text(output: Path) -> None:
    """Do the same from what a claimed folder has stored."""
    report = load_report(output)[1]
    if report.settings.search or report.settings.offers_text:
        publish_text(output, read_json(output / MANIFEST_NAME), report)
