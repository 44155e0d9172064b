"""`georges degrade`: a document to damaged copies of its pages, with their OCR."""

import zlib
from pathlib import Path

import numpy as np

from georges_plugin.errors import DiskFullError, GeorgesError, InputError
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.page_result import PageFailure
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.ocr.writers import to_alto
from georges_plugin.outputs.plain import ImageFiles
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.research.synthesis.degradation import Degradation, degrade
from georges_plugin.research.synthesis.paper import is_paper
from georges_plugin.sources.ocr.loading import read_own_ocr
from georges_plugin.sources.opening import open_source
from georges_plugin.storage.atomic import write_bytes


def degrade_document(
    source: Path, ocr: Path | None, output: Path, degradation: Degradation, seed: int
) -> tuple[int, list[PageFailure]]:
    """Write the degraded pages, and return their number and the failures."""
    document = open_source(source, Settings(ocr=ocr), output)
    files = ImageFiles.checked(document, output)
    files.check(document, [files.path(scan).with_suffix(".xml") for scan in document.scans])
    failures = []
    for scan in document.scans:
        try:
            _degrade_page(Page.of(scan), files, degradation, seed)
        except DiskFullError:
            raise
        except GeorgesError as error:
            failures.append(PageFailure.of(scan, error))
    return len(document.scans) - len(failures), failures


def load_paper(folder: Path) -> list[Pixels]:
    """Return the images of bare paper in a folder, or among its samples of `georges augment`."""
    source = folder / "samples" if (folder / "samples").is_dir() else folder
    patches = list(filter(is_paper, (Page.of(scan).grey for scan in open_source(source).scans)))
    if not patches:
        raise InputError(source, "none of its images shows bare paper")
    return patches


def _degrade_page(page: Page, files: ImageFiles, degradation: Degradation, seed: int) -> None:
    scan = page.scan
    ocr = read_own_ocr(page.master)
    # Seeded by the page itself, so that it comes out the same alone or in its document.
    rng = np.random.default_rng([seed, zlib.crc32(page.grey.tobytes())])
    pixels, ocr = degrade(page.master.in_srgb(page.pixels), ocr, degradation, rng)
    files.save(page, pixels)
    if scan.ocr_path:
        write_bytes(files.path(scan).with_suffix(".xml"), to_alto(ocr))
