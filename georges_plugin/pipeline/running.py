"""Running a document's way: in workers, past failed pages, and without redoing what is done."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pluggy

from georges_plugin.casebase.decisions import Decisions
from georges_plugin.casebase.early import EarlyCases
from georges_plugin.casebase.knowledge import load_knowledge
from georges_plugin.casebase.location import find_casebase
from georges_plugin.casebase.recognising import recognised
from georges_plugin.casebase.strays import stray_decisions, with_strays
from georges_plugin.errors import InputError, full_disk
from georges_plugin.model.document import Document
from georges_plugin.model.languages import find_language, known_language
from georges_plugin.model.report import PageFailure, PageResult, Report
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.document import DocumentWay
from georges_plugin.pipeline.page import Steps, Way
from georges_plugin.pipeline.resuming import Resuming
from georges_plugin.pipeline.values import Deliver, Job, Task
from georges_plugin.plugins import naming_plugins
from georges_plugin.runtime.capacity import default_jobs, window_size
from georges_plugin.runtime.neural import require_torch
from georges_plugin.runtime.pool import DIED, Died
from georges_plugin.runtime.reuse import Reuse
from georges_plugin.runtime.signoff import SignOffs
from georges_plugin.runtime.workers import Workers
from georges_plugin.sources.images.holding import let_all_go
from georges_plugin.sources.master import Master
from georges_plugin.sources.page import Page
from georges_plugin.storage.shelf import Shelf, new_shelf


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
    decisions = Decisions.of(settings.casebase, document.folder) if casebase else Decisions()
    steps = partial(
        Steps,
        settings=settings,
        cases=cases,
        early=EarlyCases.of(casebase),
        decisions=decisions,
        deliver=deliver,
        publishes_ocr=publishes_ocr,
    )
    if casebase and not kept:  # in review, the scans have their aliases already
        document = recognised(document, settings.casebase)
    journal, found, earlier_fingerprints = None, {}, list[str]()
    if resumes:
        journal = Reuse.of(manager.hook, resumes[0], settings, cases, decisions), resumes[1]
        found = journal[0].journal.findings(page.scan.name for page in (kept.pages if kept else ()))
        if decisions and not kept:
            earlier_fingerprints = journal[0].journal.fingerprints()
    count = len(document.scans) - (len(kept.pages) + len(kept.failed) if kept else 0)
    jobs = min(settings.jobs or default_jobs(document.scans), count) if count > 1 else 1
    jobs = max(jobs, min(settings.jobs or 1, 2))  # asked for, a worker lets even one page die alone
    window, room = window_size(document.scans, jobs)
    with (
        ExitStack() as after,
        naming_plugins(manager.hook),
        new_shelf(room) as shelf,
        Workers(manager, partial(Bench.of, shelf, steps, journal), jobs, meanwhile) as workers,
    ):
        after.callback(let_all_go)
        run = partial(_run, workers)
        way = DocumentWay(manager.hook, document, settings, run, window, kept, found)
        way.restore(earlier)
        report = replace(way.follow(cases), casebase=casebase)
    if kept or not decisions:
        return report
    unread = {name for failure in report.failed for name in (failure.scan.name, failure.scan.stem)}
    strays = stray_decisions(document, decisions, way.fingerprints, unread, earlier_fingerprints)
    return with_strays(report, strays)


class Bench(NamedTuple):
    """What each process has for taking the steps."""

    hook: pluggy.HookRelay
    shelf: Shelf
    way: Way

    @classmethod
    def of(
        cls,
        shelf: Shelf,
        steps_with: Callable[[pluggy.HookRelay], Steps],
        journal: tuple[Reuse, SignOffs] | None,
        hook: pluggy.HookRelay,
    ) -> "Bench":
        steps = steps_with(hook)
        return cls(hook, shelf, Resuming(steps, *journal) if journal else steps)


def _check_installed(settings: Settings) -> None:
    if settings.deep_prior:
        require_torch()
    if settings.lang and not (settings.word or known_language(settings.lang)):
        from georges_plugin.sources.ocr.tesseract import is_model

        if not is_model(settings.lang):
            find_language(settings.lang)  # says which there are


def _run(workers: Workers[Bench], step: str, items: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
    """A worker may have died of a neighbour's scan, so its page is tried again without them."""
    again = []
    for item, outcome in workers.run(partial(_take, step), items):
        if not isinstance(outcome, Died):
            yield item, outcome
        elif isinstance(item, Task) and any(item.neighbours):
            again.append(replace(item, neighbours=((), ())))
        else:
            yield item, PageFailure.of(item.scan, InputError(item.scan.path, DIED))
    if again:
        yield from _run(workers, step, again)


def _take(step: str, bench: Bench, item: Task | Job) -> Any:
    """Whatever goes wrong fails this page alone, unless it is a full disk."""
    is_last = isinstance(item, Job)
    master = Master(item.scan, bench.shelf, is_last)
    try:
        with naming_plugins(bench.hook):
            return getattr(bench.way, step)(Page(master), item)
    except Exception as error:
        if full := full_disk(error, item.scan.path):
            raise full from None
        return PageFailure.of(item.scan, error)
    finally:
        if is_last:
            master.clear_shelf()
