"""`georges cases add`: a page and its triple to a case."""

import hashlib
from datetime import UTC, datetime

import pluggy

from georges_plugin.casebase.store import Case, Provenance
from georges_plugin.dirtiness.index import grey_histogram
from georges_plugin.documents.model import Page, Scan
from georges_plugin.errors import InputError
from georges_plugin.languages import detect_language, find_language
from georges_plugin.pipeline.page import measure
from georges_plugin.settings import Settings
from georges_plugin.triple import Curve, Triple


def make_case(
    manager: pluggy.PluginManager,
    scan: Scan,
    triple: Triple,
    curve: Curve,
    document: str | None,
    settings: Settings,
) -> Case:
    """Measure the page as a run would, so that the case is found again for it."""
    hook, page = manager.hook, Page(scan)
    ocr = hook.georges_read_ocr(page=page, settings=settings)
    word = settings.word
    if not word:
        text = (word.text for word in ocr.words())
        word = (
            find_language(settings.lang) if settings.lang else detect_language(text)
        ).anchor_word
    measured = measure(hook, settings, page, ocr, word) or measure(hook, settings, page, ocr, None)
    if measured is None:
        raise InputError(scan.path, "shows no text to measure, so it cannot be a case")
    index, measurement = measured
    path = scan.path.resolve()
    provenance = Provenance(
        origin="user",
        document=document or str(path.parent),
        page=scan.name,
        fingerprint=hashlib.sha256(page.grey.tobytes()).hexdigest(),
        source=str(path),
        anchor_word=measurement.anchor_word,
        anchor_count=measurement.anchor_count,
        added=datetime.now(UTC).isoformat(timespec="seconds"),
    )
    return Case(index, triple, curve, grey_histogram(page.grey), provenance)
