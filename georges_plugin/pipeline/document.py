"""The pages of one document: its anchor word, and what pages without that word do."""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pluggy

from georges_plugin.casebase.knowledge import load_knowledge
from georges_plugin.casebase.location import find_casebase
from georges_plugin.documents.model import Document, Scan
from georges_plugin.languages import detect_language, known_language
from georges_plugin.ocr.model import OcrPage
from georges_plugin.pipeline.page import (
    Context,
    Decision,
    Deliver,
    Example,
    Task,
    do_page,
    read_page,
)
from georges_plugin.pipeline.reuse import Reuse
from georges_plugin.pipeline.workers import Workers
from georges_plugin.plugins import naming_plugins
from georges_plugin.prediction import Prediction
from georges_plugin.reasoning.cases import Cases
from georges_plugin.reasoning.methods import usual_prediction
from georges_plugin.report import Measurement, PageFailure, PageResult, Report
from georges_plugin.settings import COMBINED, Settings
from georges_plugin.tones import USUAL_TONES
from georges_plugin.triple import NEUTRAL

LANGUAGE_SAMPLE = 8
MEASURED = ("anchor_word", "spotted_word", "short_words", "ink_shapes")


def clean_pages(
    manager: pluggy.PluginManager,
    document: Document,
    settings: Settings,
    deliver: Deliver,
    *,
    publishes_ocr: bool,
    resumes_in: Path | None = None,
    kept: Report | None = None,
) -> Report:
    """Clean every page and hand it to `deliver`, unless the folder `resumes_in` has it already.

    The pages of `kept` stand as they are, and can lend their triples.
    """
    casebase = None if settings.triple else find_casebase(settings.casebase, document.folder)
    cases = load_knowledge(casebase) if casebase else None
    reuse = Reuse.of(manager.hook, resumes_in, settings, casebase) if resumes_in else None
    context = Context(settings, cases, deliver, publishes_ocr, reuse)
    language, standing = None, kept.pages if kept else ()
    count = len(document.scans) - len(standing)
    with naming_plugins(manager.hook), Workers(manager, context, count) as workers:
        run = _Run(manager, document, workers, standing)
        if settings.triple:
            run.impose(Decision(Prediction(settings.triple, "given"), Measurement(basis="given")))
        else:
            word, language = settings.word, settings.lang or (kept.language if kept else None)
            if not word:
                found = known_language(language) or detect_language(run.sample_text())
                word, language = found.anchor_word, found.code
            run.measure(word)
            if not run.pages("anchor_word"):
                run.measure(None)
            elif settings.method == COMBINED:
                run.spot(word)
            if run.pages(*MEASURED):
                run.borrow()
            elif cases:
                run.impose(_without_text(cases, settings))
    return Report(
        document=document,
        pages=run.pages(),
        failed=run.failures(),
        settings=settings,
        language=language,
        casebase=casebase,
    )


def _without_text(cases: Cases, settings: Settings) -> Decision:
    """Flattened paper has a known grey, so the usual triple suits it. Other paper is left alone."""
    flatten = settings.additions.flatten
    prediction = usual_prediction(cases, USUAL_TONES) if flatten else Prediction(NEUTRAL, "none")
    prediction = replace(prediction, confidence=0, doubts=("no page has text to measure",))
    return Decision(prediction, Measurement(basis="none"))


class _Run:
    """Which pages still wait for a triple, and what became of the others."""

    def __init__(
        self,
        manager: pluggy.PluginManager,
        document: Document,
        workers: Workers,
        standing: tuple[PageResult, ...],
    ) -> None:
        self._hook, self._document, self._workers = manager.hook, document, workers
        self._waiting = {scan: Task(scan) for scan in document.scans}
        self._finished: dict[Scan, PageResult | PageFailure] = {}
        known = {page.scan.name: page for page in standing}
        for scan in document.scans:
            if scan.name in known:
                del self._waiting[scan]
                self._finished[scan] = replace(known[scan.name], scan=scan)
            elif scan.problem:
                self._finish(PageFailure(scan, scan.problem))

    def sample_text(self) -> list[str]:
        """Words from pages all over the document. Their OCR is kept, not read twice."""
        tasks = list(self._waiting.values())
        step = max(-(-len(tasks) // LANGUAGE_SAMPLE), 1)
        words = []
        for task, ocr in self._workers.run(read_page, tasks[step // 2 :: step]):
            if isinstance(ocr, OcrPage):
                self._waiting[task.scan] = Task(task.scan, ocr)
                words += [word.text for word in ocr.words()]
            else:
                self._finish(ocr)
        return words

    def measure(self, word: str | None) -> None:
        self._do([replace(task, word=word) for task in self._waiting.values()])

    def impose(self, decision: Decision) -> None:
        self._do([replace(task, decision=decision) for task in self._waiting.values()])

    def spot(self, word: str) -> None:
        """Seek the word on each waiting page by its image on the nearest page that has it."""
        self._do(
            [
                replace(task, word=word, example=Example(lender.scan, box))
                for task, lender in self._with_nearest("anchor_word")
                if (box := lender.measurement.example)
            ]
        )

    def borrow(self) -> None:
        """Give each waiting page the triple of the nearest measured one."""
        tasks = []
        for task, lender in self._with_nearest(*MEASURED):
            prediction = lender.prediction.doubted(0.6, "the triple is borrowed from another page")
            borrowed = Measurement(
                basis="neighbour", neighbour=lender.scan.name, tones=lender.measurement.tones
            )
            tasks.append(replace(task, decision=Decision(prediction, borrowed)))
        self._do(tasks)

    def _with_nearest(self, *bases: str) -> Iterator[tuple[Task, PageResult]]:
        """Each waiting page with the nearest that rests on one of `bases`, the earlier of two."""
        position = {scan: number for number, scan in enumerate(self._document.scans)}
        measured = self.pages(*bases)
        places = [position[page.scan] for page in measured]
        for scan, task in self._waiting.items():
            after = bisect(places, position[scan])
            around = measured[max(after - 1, 0) : after + 1]
            yield task, min(around, key=lambda page: abs(position[page.scan] - position[scan]))

    def pages(self, *bases: str) -> tuple[PageResult, ...]:
        """The finished pages; if `bases` are given, only those that rest on one of them."""
        outcomes = map(self._finished.get, self._document.scans)
        pages = (outcome for outcome in outcomes if isinstance(outcome, PageResult))
        return tuple(page for page in pages if not bases or page.measurement.basis in bases)

    def failures(self) -> tuple[PageFailure, ...]:
        outcomes = map(self._finished.get, self._document.scans)
        return tuple(outcome for outcome in outcomes if isinstance(outcome, PageFailure))

    def _do(self, tasks: list[Task]) -> None:
        for task, outcome in self._workers.run(do_page, tasks):
            if isinstance(outcome, Task):
                self._waiting[task.scan] = outcome
            else:
                self._finish(outcome)

    def _finish(self, outcome: PageResult | PageFailure) -> None:
        del self._waiting[outcome.scan]
        self._finished[outcome.scan] = outcome
        self._hook.georges_page_done(result=outcome, document=self._document)
