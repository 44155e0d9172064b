"""Teaching: a page and its triple to a case."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pluggy

from georges_plugin.casebase.early import EarlyCases
from georges_plugin.casebase.files import ScanFile
from georges_plugin.casebase.knowledge import load_taught_triples
from georges_plugin.casebase.location import find_casebase
from georges_plugin.casebase.store import Case, CaseProvenance
from georges_plugin.errors import GeorgesError, InputError
from georges_plugin.imaging.dirtiness.index import grey_histogram
from georges_plugin.model.document import Scan
from georges_plugin.model.settings import Settings
from georges_plugin.model.triple import Curve, Triple
from georges_plugin.pipeline.plugins import naming_plugins
from georges_plugin.pipeline.stages.analysis import MeasuredWords
from georges_plugin.pipeline.stages.measuring import measure_alone
from georges_plugin.pipeline.stages.page import Page


class NoTextError(InputError):
    def __init__(self, path: Path | str, cause: str = "shows no text to measure") -> None:
        super().__init__(path, cause)


def make_case(
    manager: pluggy.PluginManager,
    scan: Scan,
    triple: Triple,
    curve: Curve,
    document: str | None,
    settings: Settings,
) -> Case:
    """Measure the page as a run would."""
    if scan.problem:
        raise GeorgesError(scan.problem)
    hook, page, settings = manager.hook, Page.of(scan), replace(settings, triple=None)
    with naming_plugins(hook):
        ocr = hook.georges_read_ocr(page=page, settings=settings)
        measured = measure_alone(hook, settings, page, ocr)
    if measured is None:
        raise NoTextError(scan.path)
    return build_case(page, measured, triple, curve, document)


def build_case(
    page: Page,
    words: MeasuredWords,
    triple: Triple,
    curve: Curve,
    document: str | None,
) -> Case:
    origin = make_case_provenance(page, document, words.word, len(words.boxes))
    return Case(
        words.index, triple, curve, grey_histogram(page.grey), origin, ScanFile.of(page.master)
    )


def make_case_provenance(
    page: Page, document: str | None, word: str | None, count: int
) -> CaseProvenance:
    return CaseProvenance(
        origin="user",
        document=document or page.scan.home,
        page=page.name,
        fingerprint=page.fingerprint,
        source=str(Path(page.scan.origin or page.scan.path).resolve()),
        anchor_word=word,
        anchor_count=count,
        added=datetime.now(UTC).isoformat(timespec="seconds"),
    )


def make_taught_finder(casebase: Path | None, folder: Path) -> Callable[[Page], Triple | None]:
    """Return a function that gives the triple that a page was taught as a case."""
    taught = load_taught_triples(casebase, folder)
    early = EarlyCases.of(find_casebase(casebase, folder))

    def find(page: Page) -> Triple | None:
        case = taught and (
            taught.get(page.fingerprint) or taught.get(early.alias(page.master) or "")
        )
        return case[0] if case else None

    return find
