"""Storing a page's layers, from which the PDF is bound."""

from dataclasses import replace
from pathlib import Path

from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Scan
from georges_plugin.model.folder import layers_path
from georges_plugin.model.frames import Frame
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.report import PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.sources.page import Page, Part
from georges_plugin.sources.parts import moved_ocr, parts_of
from georges_plugin.storage.atomic import write_bytes


def write_layers(
    page: Page, ocr: OcrPage, cleaned: Pixels, output: Path, settings: Settings
) -> None:
    for part in parts_of(page, ocr, cleaned):
        _write(page, part, output, settings)


def write_published_layers(
    page: Page, ocr: OcrPage, result: PageResult, output: Path, settings: Settings
) -> None:
    """An approved page is not drawn again, so its layers come from its published images."""
    for half in result.as_published():
        assert half.derivatives
        name, frame = half.scan.name, half.frame or Frame.whole(page.size)
        image = Page.of(Scan(name, output / half.derivatives.full_image))
        text = moved_ocr(page.scan, ocr, frame, name) if half.frame else ocr
        part = Part(name, image.in_srgb(image.pixels), text, frame)
        _write(replace(page, treatment=result.treatment), part, output, settings)


def _write(page: Page, part: Part, output: Path, settings: Settings) -> None:
    from georges_plugin.pdf.page import page_file

    write_bytes(output / layers_path(part.name), page_file(page, part, settings.pdf_greys))
