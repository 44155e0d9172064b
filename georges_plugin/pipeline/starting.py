"""Setting up all that a volume is cleaned with: its cases, its cache and its workers."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path

import pluggy

from georges_plugin.casebase.decisions import Decisions
from georges_plugin.casebase.early import EarlyCases
from georges_plugin.casebase.knowledge import load_knowledge
from georges_plugin.casebase.lesson_table import load_lessons_for
from georges_plugin.casebase.location import find_casebase
from georges_plugin.casebase.recognising import recognise_scans
from georges_plugin.casebase.strays import stray_decisions, with_strays
from georges_plugin.imaging.groups.teacher import Teacher
from georges_plugin.log import get_logger, log_about, log_time
from georges_plugin.model.clock import read_fixed_time
from georges_plugin.model.document import Document
from georges_plugin.model.languages import find_language, known_language
from georges_plugin.model.lessons import SWITCHES
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.report import Report
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.cache import StageCache
from georges_plugin.pipeline.folder.approval_grounds import ApprovalPolicy
from georges_plugin.pipeline.plugins import naming_plugins, warn_of_unused_tables
from georges_plugin.pipeline.stages.values import Context, Writer
from georges_plugin.pipeline.volume import clean_volume
from georges_plugin.pipeline.workers.capacity import default_jobs, scratch_bytes
from georges_plugin.pipeline.workers.pytorch import require_torch
from georges_plugin.pipeline.workers.runs import Worker, Workers
from georges_plugin.sources.images.holding import let_all_go
from georges_plugin.storage.scratch_cache import open_scratch_cache

log = get_logger(__name__)


def clean_pages(
    manager: pluggy.PluginManager,
    document: Document,
    settings: Settings,
    write: Writer,
    *,
    publishes_ocr: bool,
    keeps_pages: bool = False,
    approvals: ApprovalPolicy | None = None,
    kept: Report | None = None,
    restored: Sequence[PageResult] = (),
    meanwhile: Callable[[], object] | None = None,
) -> Report:
    """Clean each page and hand it to `write`.

    With `approvals`, their published folder is the cache. The pages of `kept` stand as they are,
    and can lend their triples. Those with a `restored` result get its triple back.
    """
    _check_installed(settings)
    read_fixed_time()  # a wrong one must stop the run, and not fail each page
    document = document.warned(*warn_of_unused_tables(manager.hook, settings))
    casebase = None if settings.triple else find_casebase(settings.casebase, document.folder)
    make_context = partial(
        load_context(document, settings, casebase),
        publishes_ocr=publishes_ocr,
        keeps_pages=keeps_pages,
        restored={page.scan.name: page for page in restored},
    )
    if casebase and not kept:  # in review, the scans have their aliases already
        document = recognise_scans(document, settings.casebase)
    count = len(document.scans) - (len(kept.every_page) + len(kept.failed) if kept else 0)
    jobs = min(settings.jobs or default_jobs(document.scans), count) if count > 1 else 1
    jobs = max(jobs, min(settings.jobs or 1, 2))  # asked for, a worker lets even one page die alone
    make_worker = partial(_make_worker, make_context, approvals, write)
    with ExitStack() as stack:
        stack.callback(let_all_go)
        stack.enter_context(log_about(document.name))
        stack.enter_context(naming_plugins(manager.hook))
        log.info("cleaning %d page(s), %d at a time; case base: %s", count, jobs, casebase)
        for warning in document.warnings:
            log.warning("%s", warning)
        scratch = stack.enter_context(open_scratch_cache(scratch_bytes(document.scans, jobs)))
        workers = stack.enter_context(Workers(manager, make_worker, scratch, jobs, meanwhile))
        decisions, earlier_fingerprints = workers.own.context.decisions, []
        if approvals and decisions and not kept:
            earlier_fingerprints = approvals.journal.fingerprints()
        with log_time(log, "cleaning all pages"):
            report, fingerprints = clean_volume(workers, document, kept)
    if decisions and not kept:
        unread = {name for page in report.failed for name in (page.scan.name, page.scan.stem)}
        strays = stray_decisions(document, decisions, fingerprints, unread, earlier_fingerprints)
        report = with_strays(report, strays)
    return replace(report, casebase=casebase)


def load_context(document: Document, settings: Settings, casebase: Path | None) -> partial[Context]:
    """Read the case base, and return what makes a document's context from a process's hooks."""
    where = settings.casebase, document.folder
    lessons = load_lessons_for(*where) if casebase else []
    homes = {scan.home for scan in document.scans} if lessons else set()
    given = [key for key in SWITCHES if getattr(settings, key) not in (None, "auto")]
    decisions = Decisions.of(*where)
    return partial(
        Context,
        settings=settings,
        document_name=document.name,
        scan_names=frozenset(document.places),
        scans_by_stem={scan.stem: scan for scan in document.scans} if decisions else {},
        is_right_to_left=document.metadata.direction == "right-to-left",
        cases=load_knowledge(casebase) if casebase else None,
        early_cases=EarlyCases.of(casebase),
        decisions=decisions if casebase else Decisions(),
        listed=decisions,
        teacher=Teacher(lessons, homes, given),
    )


def _make_worker(
    make_context: partial[Context],
    approvals: ApprovalPolicy | None,
    write: Writer,
    hook: pluggy.HookRelay,
) -> Worker:
    context = make_context(hook=hook)
    return Worker(
        context, StageCache(context, approvals.journal if approvals else None, approvals), write
    )


def _check_installed(settings: Settings) -> None:
    if settings.deep_prior:
        require_torch()
    if settings.lang and not (settings.word or known_language(settings.lang)):
        from georges_plugin.sources.ocr.tesseract import is_model

        if not is_model(settings.lang):
            find_language(settings.lang)  # it raises an error that says which there are
