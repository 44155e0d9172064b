"""Cleaning one image that a host holds in memory."""

import io
from dataclasses import dataclass, replace
from pathlib import Path

from PIL import Image

from georges_plugin.errors import GeorgesError
from georges_plugin.hookspecs import hookimpl
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.settings import NO_REFRAMING, Settings
from georges_plugin.pipeline.plugins import plugin_manager
from georges_plugin.pipeline.starting import clean_pages
from georges_plugin.storage.atomic import write_bytes
from georges_plugin.storage.scratch import Scratch


@dataclass(frozen=True)
class _HostOcr:
    ocr: OcrPage

    @hookimpl
    def georges_read_ocr(self) -> OcrPage:
        return self.ocr


def clean_image(
    image: Image.Image, name: str, ocr: OcrPage, folder: Path, settings: Settings
) -> tuple[Image.Image, PageResult]:
    """Take the image through every stage and plugin. `folder` is where its case base is sought.

    If `ocr` has no words, the letters are found in the image: the host is about to run OCR itself.
    """
    cleaned: list[Pixels] = []
    with Scratch() as scratch:
        with io.BytesIO() as encoded:  # Pillow itself would not notice a short write
            image.save(encoded, "TIFF", compression="raw")
            write_bytes(path := scratch / "page.tif", encoded.getvalue())
        report = clean_pages(
            plugin_manager([_HostOcr(ocr)]),
            Document(folder.name, folder, (Scan(name, path),)),
            replace(settings, jobs=1, **NO_REFRAMING),
            lambda hook, page, ocr, pixels: cleaned.append(pixels),
            publishes_ocr=False,
            keeps_pages=True,
        )
    if report.failed:
        raise GeorgesError(report.failed[0].error.replace(str(path), name))
    return Image.fromarray(cleaned[0]), report.pages[0]
