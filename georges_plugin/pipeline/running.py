"""Running a document's way: in workers, past failed pages, and without redoing what is done."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import pluggy

from georges_plugin.casebase.decisions import load_choices
from georges_plugin.casebase.knowledge import load_knowledge
from georges_plugin.casebase.location import find_casebase
from georges_plugin.errors import DiskFullError, InputError
from georges_plugin.model.document import Document
from georges_plugin.model.languages import find_language, known_language
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.report import PageFailure, PageResult, Report
from georges_plugin.model.settings import Settings
from georges_plugin.model.treatment import Treatment
from georges_plugin.pipeline.document import DocumentWay, Step
from georges_plugin.pipeline.page import Deliver, Task, Way
from georges_plugin.plugins import naming_plugins
from georges_plugin.runtime.capacity import default_jobs
from georges_plugin.runtime.journal import file_digest
from georges_plugin.runtime.neural import require_torch
from georges_plugin.runtime.pool import DIED, Died
from georges_plugin.runtime.reuse import Memory, Reuse
from georges_plugin.runtime.workers import Workers
from georges_plugin.sources.page import Page
from georges_plugin.storage.shelf import new_shelf


def clean_pages(
    manager: pluggy.PluginManager,
    document: Document,
    settings: Settings,
    deliver: Deliver,
    *,
    publishes_ocr: bool,
    resumes_in: Path | None = None,
    kept: Report | None = None,
    earlier: Sequence[PageResult] = (),
    meanwhile: Callable[[], object] | None = None,
) -> Report:
    """Clean every page and hand it to `deliver`, unless the folder `resumes_in` has it already.

    The pages of `kept` stand as they are, and can lend their triples. Those with an
    `earlier` result get its triple back. `meanwhile` is called in a thread of this process, if the
    pages are in workers.
    """
    _check_installed(settings)
    casebase = None if settings.triple else find_casebase(settings.casebase, document.folder)
    cases = load_knowledge(casebase) if casebase else None
    choices = load_choices(settings.casebase, document.folder) if casebase else {}
    shared: dict[str, Any] = {
        "choices": choices,
        "settings": settings,
        "cases": cases,
        "deliver": deliver,
        "publishes_ocr": publishes_ocr,
    }
    if resumes_in:
        shared["reuse"] = Reuse.of(manager.hook, resumes_in, settings, cases, choices)
    count = len(document.scans) - (len(kept.pages) if kept else 0)
    jobs = min(settings.jobs or default_jobs(document.scans), count) if count > 1 else 1
    with naming_plugins(manager.hook), new_shelf() as shelf:
        make_way = partial(ResumingWay if resumes_in else Way, **shared, shelf=shelf)
        with Workers(manager, make_way, jobs, meanwhile) as workers:
            way = DocumentWay(manager.hook, document, partial(_run, workers), kept)
            way.restore(earlier)
            return replace(way.follow(settings, cases), casebase=casebase)


def _check_installed(settings: Settings) -> None:
    if settings.deep_prior:
        require_torch()
    if settings.lang and not (settings.word or known_language(settings.lang)):
        from georges_plugin.sources.ocr.tesseract import is_model

        if not is_model(settings.lang):
            find_language(settings.lang)  # says which there are


def _run(workers: Workers[Way], step: Step, tasks: list[Task]) -> Iterator[tuple[Task, Any]]:
    """A worker may have died of a neighbour's scan, so its page is tried again without them."""
    again = []
    for task, outcome in workers.run(partial(_failing_alone, step), tasks):
        if not isinstance(outcome, Died):
            yield task, outcome
        elif any(task.neighbours):
            again.append(replace(task, neighbours=((), ())))
        else:
            yield task, PageFailure.of(task.scan, InputError(task.scan.path, DIED))
    if again:
        yield from _run(workers, step, again)


def _failing_alone(step: Step, way: Way, task: Task) -> Any:
    try:
        with naming_plugins(way.hook):
            return step(way, task)
    except DiskFullError:
        raise
    except Exception as error:
        return PageFailure.of(task.scan, error)


@dataclass
class ResumingWay(Way):
    """Skips each step whose result the published folder's journal still holds."""

    reuse: Reuse
    memory: Memory | None = None

    def do(self, task: Task) -> PageResult | Task:
        question: object = task.decision or task.word
        if task.example:
            scan, box = task.example
            question = task.word, box, file_digest(scan.path), scan.frame
        self.memory = self.reuse.recall(task.scan, question, task.neighbours)
        if self.memory.went_unanswered():
            return Task(task.scan, task.ocr, neighbours=task.neighbours)
        return self.memory.unchanged() or super().do(task)

    def wait(self, page: Page, ocr: OcrPage, task: Task) -> Task:
        assert self.memory
        self.memory.keep_unanswered(_needs_neighbours(page), page.fingerprint)
        return super().wait(page, ocr, task)

    def read(self, page: Page) -> OcrPage:
        earlier = None if page.scan.ocr_path else self.reuse.recall(page.scan, None).recognised()
        return earlier or super().read(page)

    def draw(
        self, page: Page, ocr: OcrPage, treatment: Treatment, result: PageResult
    ) -> PageResult:
        assert self.memory
        memory = self.memory.backed_by(page.front.other_side if page.front else None)
        drawn = memory.with_same_pixels(result) or super().draw(page, ocr, treatment, result)
        memory.keep(result, drawn, ocr, _needs_neighbours(page), page.fingerprint)
        return drawn


def _needs_neighbours(page: Page) -> bool:
    return page.has_sought_other_side and page.side.is_hazy
