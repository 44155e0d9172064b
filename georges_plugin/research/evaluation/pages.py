"""Evaluation on scans: pictures beside the baselines, and what Tesseract reads after cleaning."""

import json
import unicodedata
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pluggy
from rapidfuzz.distance import Levenshtein

from georges_plugin.errors import GeorgesError, InputError
from georges_plugin.imaging.dirtiness.index import grey_histogram
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Document
from georges_plugin.model.languages import detect_language
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.settings import NO_REFRAMING, Settings
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.values import Writer
from georges_plugin.pipeline.starting import clean_pages
from georges_plugin.research.evaluation.baselines import BASELINES
from georges_plugin.research.evaluation.plots import draw_side_by_side
from georges_plugin.sources.ocr.tesseract import recognise
from georges_plugin.sources.opening import open_source
from georges_plugin.storage.scratch import Scratch

# Transcribers and Tesseract spell these differently, whatever the image.
SAME_SIGNS = str.maketrans("’‘“”¬–—", "''\"\"---")


def compare_pictures(
    manager: pluggy.PluginManager, source: Path, output: Path, settings: Settings
) -> None:
    """Draw each page as scanned, as we clean it, and as the baselines do (section 6.4)."""

    def draw(hook: pluggy.HookRelay, page: Page, ocr: OcrPage, cleaned: Pixels) -> None:
        histogram = grey_histogram(page.grey)
        others = {name: table(histogram)[page.grey] for name, table in BASELINES.items()}
        versions = {"scan": page.pixels, "GEORGES": cleaned, **others}
        draw_side_by_side(versions, output / f"{page.name}-compared.png")

    _clean_all(manager, open_source(source, output=output), settings, draw)


def count_reading_errors(
    manager: pluggy.PluginManager, source: Path, settings: Settings
) -> list[dict[str, Any]]:
    """Return Tesseract's errors on each page, before and after. The given OCR is the truth."""
    document = open_source(source)
    for scan in document.scans:
        if not scan.ocr_path:
            raise InputError(scan.path, "has no transcription to compare Tesseract's text with")
    with Scratch() as name:
        folder = Path(name)  # the workers leave their counts here
        _clean_all(manager, document, settings, partial(_count_errors, folder))
        return [
            {"document": document.name, **json.loads((folder / scan.name).read_text())}
            for scan in document.scans
        ]


def character_errors(truth: OcrPage, read: OcrPage) -> int:
    return int(Levenshtein.distance(_text(truth), _text(read)))


def _count_errors(
    folder: Path, hook: pluggy.HookRelay, page: Page, truth: OcrPage, cleaned: Pixels
) -> None:
    model = detect_language(word.text for word in truth.words()).tesseract_model
    counts: dict[str, Any] = {"page": page.name, "characters": len(_text(truth))}
    for name, pixels in ("before", page.pixels), ("after", cleaned):
        counts[name] = character_errors(truth, recognise(page.scan.path, pixels, page.dpi, model))
    (folder / page.name).write_text(json.dumps(counts))


def _text(ocr: OcrPage) -> str:
    text = " ".join(word.text for word in ocr.words())
    return unicodedata.normalize("NFKC", text).translate(SAME_SIGNS)


def _clean_all(
    manager: pluggy.PluginManager, document: Document, settings: Settings, deliver: Writer
) -> None:
    report = clean_pages(
        manager,
        document,
        replace(settings, **NO_REFRAMING),
        deliver,
        publishes_ocr=True,
        keeps_pages=True,
    )
    if report.failed:
        raise GeorgesError(report.failed[0].error)
