"""Storing a page's layers, from which the PDF is bound."""

from dataclasses import replace
from pathlib import Path

from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Scan
from georges_plugin.model.folder import IMAGE_FILE, layers_path
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.report import PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.sources.page import Page
from georges_plugin.storage.atomic import write_bytes


def write_layers(
    page: Page, ocr: OcrPage, cleaned: Pixels, output: Path, settings: Settings
) -> None:
    from georges_plugin.pdf.page import page_file

    write_bytes(output / layers_path(page.name), page_file(page, ocr, cleaned, settings.pdf_greys))


def write_published_layers(
    page: Page, ocr: OcrPage, result: PageResult, output: Path, settings: Settings
) -> None:
    """An approved page is not drawn again, so its layers come from its published image."""
    published = result.derivatives
    assert published
    path = f"{published.service}/full/max/{IMAGE_FILE}" if published.sizes else published.service
    image = Page.of(Scan(page.name, output / path))
    page = replace(page, treatment=result.treatment)
    write_layers(page, ocr, image.in_srgb(image.pixels), output, settings)
