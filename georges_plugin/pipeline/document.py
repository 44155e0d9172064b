"""The way of a volume: its pages are looked at, decided about and drawn, a window at a time.

Those with the anchor word go first. The others then seek it by its image, or borrow a triple.
"""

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
from georges_plugin.pipeline.deciding import decide, lent_by, nearest, without_text
from georges_plugin.pipeline.values import Decision, Example, Job, Look, Task
from georges_plugin.reasoning.cases import Cases

Run = Callable[[str, Sequence[Any]], Iterable[tuple[Any, Any]]]
"""Takes the named step for each item, in any order. A page that fails gives a `PageFailure`."""

LANGUAGE_SAMPLE = 8
MEASURED = ("anchor_word", "spotted_word", "short_words", "ink_shapes")


class DocumentWay:
    """It knows which pages still wait for a triple. Those of `kept` stand as they are."""

    def __init__(
        self,
        hook: pluggy.HookRelay,
        document: Document,
        settings: Settings,
        run: Run,
        window: int,
        kept: Report | None,
    ) -> None:
        self._hook, self._document, self._settings = hook, document, settings
        self._run, self._window = run, window
        self._language = kept.language if kept else None
        self._waiting = {scan: Task(scan, document.neighbours(scan)) for scan in document.scans}
        self._outcomes: dict[Scan, PageResult | PageFailure] = {}
        self._jobs: list[Job] = []
        known = {page.scan.name: page for page in kept.pages} if kept else {}
        for scan in document.scans:
            if scan.name in known:
                del self._waiting[scan]
                self._outcomes[scan] = replace(known[scan.name], scan=scan)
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

    def follow(self, cases: Cases | None) -> Report:
        """Each round takes only the pages that are still waiting."""
        settings = self._settings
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
                self._do_all(decision=without_text(cases, settings))
        self._draw()
        outcomes = map(self._outcomes.get, self._document.scans)
        return Report(
            document=self._document,
            pages=self._pages(),
            failed=tuple(outcome for outcome in outcomes if isinstance(outcome, PageFailure)),
            settings=settings,
            language=self._language,
        )

    def _do(self, tasks: Iterable[Task]) -> None:
        """A page waits to be drawn until the window is half full."""
        waiting = list(tasks)
        while waiting:
            room = self._window - len(self._jobs)
            looks, waiting = self._look(waiting[:room]), waiting[room:]
            for job in decide(looks, self._settings):
                del self._waiting[job.scan]
                self._outcomes[job.scan] = job.planned  # from now on, it can lend its triple
                self._jobs.append(job)
            if 2 * len(self._jobs) > self._window:
                self._draw()

    def _draw(self) -> None:
        for _, result in self._run("draw", self._jobs):
            self._finish(result)
        self._jobs = []

    def _look(self, tasks: Sequence[Task]) -> Iterator[Look]:
        for task, outcome in self._run("look", tasks):
            if isinstance(outcome, Look):
                self._waiting[task.scan] = Task(
                    task.scan, outcome.task.neighbours, outcome.task.ocr
                )
                yield outcome
            else:
                self._finish(outcome)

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
        for task, ocr in self._run("read", tasks[step // 2 :: step]):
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
            replace(task, decision=lent_by(lenders[scan.name], audited))
            for scan, task in self._waiting.items()
        )

    def _pages(self, *bases: str) -> tuple[PageResult, ...]:
        """The pages that have a triple; if `bases` are given, only those that rest on one."""
        outcomes = map(self._outcomes.get, self._document.scans)
        pages = (outcome for outcome in outcomes if isinstance(outcome, PageResult))
        return tuple(page for page in pages if not bases or page.measurement.basis in bases)

    def _do_all(self, **question: Any) -> None:
        self._do(replace(task, **question) for task in self._waiting.values())

    def _finish(self, outcome: PageResult | PageFailure) -> None:
        self._waiting.pop(outcome.scan, None)
        self._outcomes[outcome.scan] = outcome
        self._hook.georges_page_done(result=outcome, document=self._document)
