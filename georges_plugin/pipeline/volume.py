"""Cleaning a volume. `run`, `clean`, the hosts and review all come through here.

    analyse   one page     scan, OCR, neighbours      -> Analysis
    decide    the volume   analyses, cases, operator  -> a plan, with its Treatment
    render    one page     scan, treatment            -> image, findings
    deliver   one page     image, OCR, frames         -> IIIF, PDF or plain files

A page that is sure of itself goes through all four in one worker, which keeps its pixels in
memory. The others wait until the whole volume has been analysed.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from georges_plugin.imaging.groups.settling import ALONE
from georges_plugin.imaging.reframing.planning import sample_pages
from georges_plugin.log import get_logger, log_about, log_time
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.languages import detect_language, known_language
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.page_result import PageFailure, PageResult
from georges_plugin.model.report import Report
from georges_plugin.pipeline.plugins import list_plugins
from georges_plugin.pipeline.provenance import show_provenance
from georges_plugin.pipeline.stages.analyse import analyse, lacks_word
from georges_plugin.pipeline.stages.decide import (
    add_group,
    decide_alone,
    decide_volume,
    is_final,
    make_second_requests,
)
from georges_plugin.pipeline.stages.deliver import deliver
from georges_plugin.pipeline.stages.framing import choose_formats
from georges_plugin.pipeline.stages.orienting import orient
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.render import render
from georges_plugin.pipeline.stages.values import PageState, Request
from georges_plugin.pipeline.stages.withholding import withhold_if_blank, withhold_unseen
from georges_plugin.pipeline.workers.runs import Worker, Workers

LANGUAGE_SAMPLE = 8  # pages

log = get_logger(__name__)


def clean_volume(
    workers: Workers, document: Document, kept: Report | None = None
) -> tuple[Report, set[str]]:
    """Return the report on a document, and its pages' fingerprints.

    The pages of `kept` are not cleaned, but stay as that earlier report has them.
    """
    context, cache, _ = workers.own
    settings, places = context.settings, document.places
    document = _turn_scans(workers, document, kept)
    states = {state.scan.name: state for state in cache.load_states(document, kept)}
    failed = {failure.scan.name: failure for failure in kept.failed} if kept else {}
    scans = [scan for scan in document.scans if scan.name not in states and scan.name not in failed]

    def record(outcome: PageState | PageFailure) -> None:
        if isinstance(outcome, PageFailure):
            failed[outcome.scan.name] = outcome
            states.pop(outcome.scan.name, None)
        else:
            states[outcome.scan.name] = outcome
        if result := outcome if isinstance(outcome, PageFailure) else outcome.result:
            context.hook.georges_page_done(result=result, document=document)

    def run(step: Callable[[Worker, Page, Any], PageState], items: Iterable[Any]) -> None:
        for outcome in workers.run(step, items):
            record(outcome)

    def in_order(among: Iterable[Scan] = document.scans) -> list[PageState]:
        return [states[scan.name] for scan in among if scan.name in states]

    for scan in scans:
        if scan.problem:
            log.error("%s", scan.problem)
            record(PageFailure(scan, scan.problem))
    scans = [scan for scan in scans if not scan.problem]
    language, word = _choose_anchor_word(workers, scans, kept.language if kept else None)
    requests = [Request(scan, document.neighbours(scan), word) for scan in scans]

    # To crop, a sample of the pages must first give the volume its sizes.
    if settings.crops:
        sample = sample_pages(document.scans)
        run(clean_page, (request for request in requests if request.scan in sample))
        formats = choose_formats(in_order(sample))
        for state in in_order(sample):
            states[state.scan.name] = replace(
                state, request=replace(state.request, formats=formats)
            )
        requests = [replace(r, formats=formats) for r in requests if r.scan not in sample]

    # Analyse each page, and then again those that lack the anchor word.
    run(clean_page, requests)
    run(clean_page, make_second_requests(context, in_order(), places))

    # Decide about the pages that have waited, and render and deliver those.
    with log_time(log, "decide"):
        waiting, settlements = decide_volume(context, in_order(), places)
    run(finish_page, waiting)

    for state in in_order(scans):
        page = add_group(context, state, settlements.get(state.scan.name, ALONE))
        page = replace(page, fingerprint=state.analysis.fingerprint if state.analysis else None)
        states[state.scan.name] = replace(state, result=show_provenance(document, page))
        _log_result(document, page)
    report = Report(
        document=document,
        pages=(),
        failed=tuple(failed[scan.name] for scan in document.scans if scan.name in failed),
        settings=settings,
        language=language,
        plugins=list_plugins(context.hook),
    ).with_pages([state.result for state in in_order() if state.result])
    return report, {state.analysis.fingerprint for state in in_order() if state.analysis}


def clean_page(worker: Worker, page: Page, request: Request) -> PageState:
    """Take a page as far as it can go without the rest of its volume. This runs in a worker."""
    context, cache, _ = worker
    if approved := cache.load_approved(page, request):
        return approved
    analysis = cache.load_analysis(page, request)
    if not analysis:
        ocr = cache.read_ocr(page)
        is_needed_now = request.is_last or (context.settings.crops and request.formats is None)
        if request.word and not is_needed_now and lacks_word(context, ocr, request.word):
            log.debug("its OCR lacks %r, so it waits for the other pages", request.word)
            return PageState(request)
        with log_time(log, "analyse"):
            analysis = analyse(context, page, ocr, request)
    with log_time(log, "decide"):
        state = decide_alone(context, page, request, analysis)
    return finish_page(worker, page, state) if is_final(context, state) else state


def finish_page(worker: Worker, page: Page, state: PageState) -> PageState:
    """Render and deliver a page whose plan is final. This runs in a worker."""
    context, cache, write = worker
    entry, result = cache.load_result(page, state)
    if not result:
        ocr = cache.read_ocr(page)
        result = withhold_unseen(context, page, ocr, state)
    if not result:
        with log_time(log, "render"):
            rendering = render(context, page, ocr, state)
        result = withhold_if_blank(context, rendering, state)
    if not result:
        with log_time(log, "deliver"):
            result = cache.trace(deliver(context, rendering, ocr, state, write), entry)
    state = replace(state, result=result)
    cache.store(page, state, entry)
    return state


def _turn_scans(workers: Workers, document: Document, kept: Report | None) -> Document:
    """Return the document with each scan's turn, which its neighbours need to know too."""
    context = workers.own.context
    scans = {scan.name: scan for scan in document.scans}
    done = {page.scan.name: page.scan.turn for page in kept.every_page} if kept else {}
    scans |= {name: replace(scans[name], turn=turn) for name, turn in done.items() if name in scans}
    sizes = context.decisions.list_turned_sizes()
    if (sizes or context.settings.upright) and not context.keeps_pages:
        wanted = (Request(s) for s in document.scans if s.name not in done and not s.problem)
        for scan in workers.run(partial(_orient, sizes), wanted):
            if isinstance(scan, Scan):  # one that fails will do so again in its turn
                scans[scan.name] = scan
    return replace(document, scans=tuple(scans.values()))


def _orient(sizes: set[tuple[int, int] | None], worker: Worker, page: Page, _: Request) -> Scan:
    """Return the scan with its turn. Without `--upright`, only a scan of these `sizes` has one."""
    context = worker.context
    if not (context.settings.upright or page.scan.alias or sizes & {None, page.size}):
        return page.scan
    with log_time(log, "finding the turn"):
        return worker.cache.load_turned(page.scan) or orient(context, page)


def _choose_anchor_word(
    workers: Workers, scans: Sequence[Scan], language: str | None
) -> tuple[str | None, str | None]:
    """Return the volume's language and its anchor word. With a given triple, it needs neither."""
    settings = workers.own.context.settings
    if settings.triple:
        return language, None
    if settings.word:
        return settings.lang or language, settings.word
    found = known_language(settings.lang or language)
    if not found:
        step = max(-(-len(scans) // LANGUAGE_SAMPLE), 1)
        sample = workers.run(_read_ocr, map(Request, scans[step // 2 :: step]))
        pages = (ocr for ocr in sample if isinstance(ocr, OcrPage))
        found = detect_language(word.text for ocr in pages for word in ocr.words())
    log.info("the language is %s, so the anchor word is %r", found.code, found.anchor_word)
    return found.code, found.anchor_word


def _read_ocr(worker: Worker, page: Page, request: Request) -> OcrPage:
    return worker.cache.read_ocr(page)


def _log_result(document: Document, page: PageResult) -> None:
    kind, used = page.treatment.kind if page.treatment else "text", page.measurement
    basis = f"{used.basis} {used.neighbour or used.anchor_word or ''}".strip()
    with log_about(document.name, page.scan.name):
        log.info("decided: %s, triple %s by %s", kind, page.prediction.triple, basis)
        if page.scan.turn:
            log.info("turned by %d degrees", page.scan.turn.degrees)
        if page.withheld:
            log.info("withheld: %s", page.withheld.reason)
        elif page.doubtful:
            log.info("doubtful: %s", "; ".join(page.doubts))
