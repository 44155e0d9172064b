"""The way of a volume: its pages are looked at, decided about and drawn, a window at a time.

Those with the anchor word go first. The others then seek it by its image, or borrow a triple. A
page that is unsure of itself is held back until the whole volume has been seen.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pluggy

from georges_plugin.model.document import Document, Scan
from georges_plugin.model.findings import Decision, Findings
from georges_plugin.model.languages import detect_language, known_language
from georges_plugin.model.lessons import UsedLesson
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.report import Measurement, PageFailure, PageResult, Report
from georges_plugin.model.settings import COMBINED, Settings
from georges_plugin.pipeline.deciding import decide, in_group, teacher_for
from georges_plugin.pipeline.framing import Framer
from georges_plugin.pipeline.lending import Lenders, lent_by, without_text
from georges_plugin.pipeline.values import Example, Job, Look, Task
from georges_plugin.reasoning.cases import Cases
from georges_plugin.volume.settling import ALONE, is_sure, settle

Run = Callable[[str, Sequence[Any]], Iterable[tuple[Any, Any]]]
"""Takes the named step for each item, in any order. A page that fails gives a `PageFailure`."""

LANGUAGE_SAMPLE = 8
MEASURED = ("anchor_word", "spotted_word", "short_words", "ink_shapes")


class DocumentWay:
    """It knows which pages still wait for a triple. Those of `kept` stand as they are.

    `found` holds what an earlier run found in those.
    """

    def __init__(
        self,
        hook: pluggy.HookRelay,
        document: Document,
        settings: Settings,
        run: Run,
        window: int,
        kept: Report | None,
        found: Mapping[str, Findings],
    ) -> None:
        self._hook, self._document, self._settings = hook, document, settings
        self._run, self._window = run, window
        self._language = kept.language if kept else None
        self._waiting = {scan: Task(scan, document.neighbours(scan)) for scan in document.scans}
        self._outcomes: dict[Scan, PageResult | PageFailure] = {}
        self._teacher, self._found = teacher_for(document, settings), dict(found)
        self._restored: dict[str, tuple[UsedLesson, ...]] = {}
        self._lenders = Lenders((), document.places, self._found)
        self._looks: dict[Scan, Look] = {}
        self._jobs: list[Job] = []
        self._held: list[tuple[Job, Decision]] = []
        bearings = {name: one.bearings for name, one in found.items() if one.bearings}
        self._framer, self._decided = Framer(document, settings, bearings), list[Job]()
        earlier: list[PageResult | PageFailure] = [*kept.pages, *kept.failed] if kept else []
        known = {page.scan.name: page for page in earlier}
        for scan in document.scans:
            if scan.name in known:
                del self._waiting[scan]
                self._outcomes[scan] = replace(known[scan.name], scan=scan)
            elif scan.problem:
                self._finish(PageFailure(scan, scan.problem))

    @property
    def fingerprints(self) -> set[str]:
        """Those of the pages that have been looked at, if there were decisions to look up."""
        return {look.fingerprint for look in self._looks.values() if look.fingerprint}

    def restore(self, earlier: Sequence[PageResult]) -> None:
        """Give these pages the triples and lessons that they had, whatever the cases say now."""
        self._restored = {page.scan.name: page.lessons for page in earlier}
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
                self._lenders = self._lenders_among(*MEASURED)
                self._do_all(borrows=True)
            else:
                self._do_all(decision=without_text(cases, settings))
        self._settle()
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
        waiting = [replace(task, surveys=self._framer.awaits(task.scan.name)) for task in tasks]
        waiting.sort(key=lambda task: not task.surveys)
        while waiting:
            room = self._window - len(self._jobs)
            looks, waiting = self._look(waiting[:room]), waiting[room:]
            for look in looks:
                self._decide(look)
            if not any(task.surveys for task in waiting[:1]):
                self._frame()
            if 2 * len(self._jobs) > self._window:
                self._draw()

    def _decide(self, look: Look) -> None:
        scan, found, settings = look.task.scan, look.found, self._settings
        stands = look.earlier and not look.earlier.plan
        if not (look.is_answered or stands):
            return None
        del self._waiting[scan]
        self._found[scan.name], self._looks[scan] = found, replace(look, task=Task(scan))
        if look.earlier and stands:
            return self._finish(look.earlier.result)
        decision = found.decision or lent_by(
            self._lenders.alike(scan) or self._lenders.nearest(scan), settings.audits
        )
        if (lessons := self._restored.get(scan.name)) is None:
            lessons = self._teacher.advise(found.profile, look.chosen)
        job = decide(look, decision, settings, lessons)
        self._outcomes[scan] = job.planned  # from now on, it can lend its triple
        return self._decided.append(job) if is_sure(found) else self._held.append((job, decision))

    def _settle(self) -> None:
        """Draw the pages that were held back, and give every page its group."""
        settings, scans = self._settings, self._document.scans
        settled = settle([scan.name for scan in scans], self._found)
        lenders = self._lenders_among(*MEASURED)
        for (look, planned, _), decision in self._held:
            own = settled[planned.scan.name]
            if own.borrows and (lender := lenders.alike(planned.scan)):
                decision = lent_by(lender, settings.audits)
            self._decided.append(decide(look, decision, settings, planned.lessons, own))
        self._frame()
        self._draw()
        for scan, look in self._looks.items():
            if isinstance(page := self._outcomes[scan], PageResult):
                self._outcomes[scan] = in_group(page, look, settings, settled.get(scan.name, ALONE))

    def _frame(self) -> None:
        """Queue the pages that are decided. It is called once the framer's sample has been seen."""
        for job in map(self._framer.framed, self._decided):
            if (earlier := job.look.earlier) and earlier.plan == job.plan:
                self._finish(earlier.result)
            else:
                self._jobs.append(job)
        self._decided = []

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
                self._framer.see(task.scan.name, outcome.found.bearings)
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
        lenders = self._lenders_among("anchor_word")
        self._do(
            replace(task, word=word, example=Example(lender.scan, box))
            for scan, task in self._waiting.items()
            if (box := (lender := lenders.nearest(scan)).measurement.example)
        )

    def _lenders_among(self, *bases: str) -> Lenders:
        return Lenders(self._pages(*bases), self._document.places, self._found)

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
