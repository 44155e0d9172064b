"""The way of a document: its anchor word, and what the pages without that word do."""

from bisect import bisect
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import pluggy

from georges_plugin.model.document import Document, Scan
from georges_plugin.model.languages import detect_language, known_language
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.report import Measurement, PageFailure, PageResult, Report
from georges_plugin.model.settings import COMBINED, Settings
from georges_plugin.model.tones import USUAL_TONES
from georges_plugin.model.triple import NEUTRAL
from georges_plugin.pipeline.measuring import Example
from georges_plugin.pipeline.page import Decision, Task, Way
from georges_plugin.reasoning.cases import Cases
from georges_plugin.reasoning.methods import usual_prediction

Step = Callable[[Way, Task], Any]
Run = Callable[[Step, list[Task]], Iterable[tuple[Task, Any]]]
"""Takes a step for each task, in any order. A page that fails gives a `PageFailure`."""

LANGUAGE_SAMPLE = 8
MEASURED = ("anchor_word", "spotted_word", "short_words", "ink_shapes")


class DocumentWay:
    """It knows which pages still wait for a triple. Those of `kept` stand as they are."""

    def __init__(
        self, hook: pluggy.HookRelay, document: Document, run: Run, kept: Report | None
    ) -> None:
        self._hook, self._document, self._run = hook, document, run
        self._language = kept.language if kept else None
        self._waiting = {
            scan: Task(scan, neighbours=document.neighbours(scan)) for scan in document.scans
        }
        self._finished: dict[Scan, PageResult | PageFailure] = {}
        known = {page.scan.name: page for page in kept.pages} if kept else {}
        for scan in document.scans:
            if scan.name in known:
                del self._waiting[scan]
                self._finished[scan] = replace(known[scan.name], scan=scan)
            elif scan.problem:
                self._finish(PageFailure(scan, scan.problem))

    def restore(self, earlier: Sequence[PageResult]) -> None:
        """Give these pages the triples that they had, whatever the cases say now."""
        decisions = {
            page.scan.name: Decision(page.prediction, page.measurement) for page in earlier
        }
        self._do(
            replace(task, decision=decisions[scan.name])
            for scan, task in self._waiting.items()
            if scan.name in decisions
        )

    def follow(self, settings: Settings, cases: Cases | None) -> Report:
        """Each step takes only the pages that are still waiting."""
        if settings.triple:
            given = Decision(Prediction(settings.triple, "given"), Measurement(basis="given"))
            self._do_all(decision=given)
        elif cases:
            self._do_all(word=(word := self._anchor_word(settings)))
            if not self._pages("anchor_word"):
                self._do_all(word=None)
            elif settings.method == COMBINED:
                self._spot(word)
            if self._pages(*MEASURED):
                self._borrow(settings.audits)
            else:
                self._do_all(decision=_without_text(cases, settings))
        outcomes = map(self._finished.get, self._document.scans)
        return Report(
            document=self._document,
            pages=self._pages(),
            failed=tuple(outcome for outcome in outcomes if isinstance(outcome, PageFailure)),
            settings=settings,
            language=self._language,
        )

    def _anchor_word(self, settings: Settings) -> str:
        self._language = settings.lang or self._language
        if settings.word:
            return settings.word
        language = known_language(self._language) or detect_language(self._sample_text())
        self._language = language.code
        return language.anchor_word

    def _sample_text(self) -> Iterator[str]:
        """Words from pages all over the document. Their OCR is kept, not read twice."""
        tasks = list(self._waiting.values())
        step = max(-(-len(tasks) // LANGUAGE_SAMPLE), 1)
        for task, ocr in self._run(_read, tasks[step // 2 :: step]):
            if isinstance(ocr, OcrPage):
                self._waiting[task.scan] = replace(task, ocr=ocr)
                yield from (word.text for word in ocr.words())
            else:
                self._finish(ocr)

    def _spot(self, word: str) -> None:
        """Seek the word on each waiting page by its image on the nearest page that has it."""
        lenders = nearest(self._document.scans, self._pages("anchor_word"))
        self._do(
            replace(task, word=word, example=Example(lenders[scan.name].scan, box))
            for scan, task in self._waiting.items()
            if (box := lenders[scan.name].measurement.example)
        )

    def _borrow(self, audited: bool) -> None:
        """Give each waiting page the triple of the nearest measured one."""
        lenders = nearest(self._document.scans, self._pages(*MEASURED))
        self._do(
            replace(task, decision=_borrowed(lenders[scan.name], audited))
            for scan, task in self._waiting.items()
        )

    def _pages(self, *bases: str) -> tuple[PageResult, ...]:
        """The finished pages; if `bases` are given, only those that rest on one of them."""
        outcomes = map(self._finished.get, self._document.scans)
        pages = (outcome for outcome in outcomes if isinstance(outcome, PageResult))
        return tuple(page for page in pages if not bases or page.measurement.basis in bases)

    def _do_all(self, **question: Any) -> None:
        self._do(replace(task, **question) for task in self._waiting.values())

    def _do(self, tasks: Iterable[Task]) -> None:
        for task, outcome in self._run(_do, list(tasks)):
            if isinstance(outcome, Task):
                self._waiting[task.scan] = outcome
            else:
                self._finish(outcome)

    def _finish(self, outcome: PageResult | PageFailure) -> None:
        del self._waiting[outcome.scan]
        self._finished[outcome.scan] = outcome
        self._hook.georges_page_done(result=outcome, document=self._document)


def _read(way: Way, task: Task) -> OcrPage:
    ocr = way.read(page := way.open(task))
    page.park()
    return ocr


def _do(way: Way, task: Task) -> PageResult | Task:
    return way.do(task)


def nearest(scans: Sequence[Scan], pages: Sequence[PageResult]) -> dict[str, PageResult]:
    """By name of the scan, the nearest of `pages`, which are in order; the earlier of two."""
    position = {scan.name: number for number, scan in enumerate(scans)}
    places, found = [position[page.scan.name] for page in pages], {}
    for name, place in position.items():
        after = bisect(places, place)
        around = pages[max(after - 1, 0) : after + 1]
        found[name] = min(around, key=lambda page: abs(position[page.scan.name] - place))
    return found


def _borrowed(lender: PageResult, audited: bool) -> Decision:
    return Decision(
        lender.prediction.doubted(0.6, "the triple is borrowed from another page", audited),
        Measurement(basis="neighbour", neighbour=lender.scan.name, tones=lender.measurement.tones),
    )


def _without_text(cases: Cases, settings: Settings) -> Decision:
    """Flattened paper has a known grey, so the usual triple suits it. Other paper is left alone."""
    flatten = settings.additions.flatten
    prediction = usual_prediction(cases, USUAL_TONES) if flatten else Prediction(NEUTRAL, "none")
    prediction = replace(prediction, confidence=1.0)
    prediction = prediction.doubted(0, "no page has text to measure", settings.audits)
    return Decision(prediction, Measurement(basis="none"))
