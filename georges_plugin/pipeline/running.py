"""Running a document's way: in workers, past failed pages, and without redoing what is done."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pluggy

from georges_plugin.casebase.decisions import load_choices
from georges_plugin.casebase.early import EarlyCases
from georges_plugin.casebase.knowledge import load_knowledge
from georges_plugin.casebase.location import find_casebase
from georges_plugin.errors import InputError, full_disk
from georges_plugin.model.document import Document
from georges_plugin.model.languages import find_language, known_language
from georges_plugin.model.report import PageFailure, PageResult, Report
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.document import DocumentWay, Step
from georges_plugin.pipeline.page import Deliver, Task, Way
from georges_plugin.pipeline.resuming import ResumingWay
from georges_plugin.plugins import naming_plugins
from georges_plugin.runtime.capacity import default_jobs
from georges_plugin.runtime.neural import require_torch
from georges_plugin.runtime.pool import DIED, Died
from georges_plugin.runtime.reuse import Reuse
from georges_plugin.runtime.signoff import SignOffs
from georges_plugin.runtime.workers import Workers
from georges_plugin.storage.shelf import new_shelf


def clean_pages(
    manager: pluggy.PluginManager,
    document: Document,
    settings: Settings,
    deliver: Deliver,
    *,
    publishes_ocr: bool,
    resumes: tuple[Path, SignOffs] | None = None,
    kept: Report | None = None,
    earlier: Sequence[PageResult] = (),
    meanwhile: Callable[[], object] | None = None,
) -> Report:
    """Clean every page and hand it to `deliver`, unless the folder that it `resumes` has it.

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
        "early": EarlyCases.of(casebase),
        "deliver": deliver,
        "publishes_ocr": publishes_ocr,
    }
    if resumes:
        output, shared["sign_offs"] = resumes
        shared["reuse"] = Reuse.of(manager.hook, output, settings, cases, choices)
    count = len(document.scans) - (len(kept.pages) if kept else 0)
    jobs = min(settings.jobs or default_jobs(document.scans), count) if count > 1 else 1
    jobs = max(jobs, min(settings.jobs or 1, 2))  # asked for, a worker lets even one page die alone
    with naming_plugins(manager.hook), new_shelf() as shelf:
        make_way = partial(ResumingWay if resumes else Way, **shared, shelf=shelf)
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
    except Exception as error:
        if full := full_disk(error, task.scan.path):
            raise full from None
        return PageFailure.of(task.scan, error)
