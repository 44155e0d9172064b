"""The published pages that today's cases and lessons would change. No scan is read."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from georges_plugin.casebase.lesson_table import load_lessons_for
from georges_plugin.imaging.dirtiness.index import DirtinessIndex
from georges_plugin.model.lessons import Lesson
from georges_plugin.model.page_result import Estimate, PageResult
from georges_plugin.model.tones import USUAL_TONES
from georges_plugin.model.triple import NEUTRAL
from georges_plugin.pipeline.folder.journal import Entry, Journal
from georges_plugin.pipeline.plugins import naming_plugins
from georges_plugin.pipeline.stages.analysis import PLAIN_TEXT, Analysis, MeasuredWords
from georges_plugin.pipeline.stages.decide import NO_TRIPLE, decide_volume, plan_page
from georges_plugin.pipeline.stages.estimating import estimate_triple
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.values import Context, PageState, Request
from georges_plugin.review.volume import Volume

VISIBLE = 0.004, 0.004, 0.02  # the least change of each level, and of gamma, that is worth redoing


def list_outdated(volume: Volume) -> list[str]:
    lessons = tuple(load_lessons_for(volume.settings.casebase, volume.document.folder))
    return _find_outdated(volume, lessons, volume.stamp, volume.knowledge().digest)


@lru_cache(maxsize=4)
def _find_outdated(volume: Volume, lessons: tuple[Lesson, ...], *versions: object) -> list[str]:
    """Decide the volume twice: as each page was published, and with what is known now."""
    pages = [page for page in volume.report.pages if page.scan.name in volume.document.places]
    was_taught = any(p.lessons or any(case.own for case in p.prediction.cases) for p in pages)
    if not (lessons or was_taught or volume.knowledge().own.any()):
        return []  # nothing was corrected; the folder may only be from an earlier release
    context, journal = volume.load_context(), Journal(volume.output)
    then = [_as_published(context, volume, page, journal.read(page.scan.name)) for page in pages]
    with naming_plugins(context.hook):
        now = [_as_of_today(context, state) for state in then]
    old, new = (_plan_all(context, volume, states) for states in (then, now))
    return [one.scan.name for one, other in zip(old, new, strict=True) if _differ(one, other)]


def _as_published(context: Context, volume: Volume, page: PageResult, entry: Entry) -> PageState:
    """Return a page's state. Where an earlier release stored no words, its report stands in."""
    verdict = PLAIN_TEXT._replace(kind=page.treatment.kind) if page.treatment else PLAIN_TEXT
    analysis = entry.analysis or Analysis(entry.fingerprint or "", verdict=verdict)
    estimate, used = entry.estimate, page.measurement
    if not analysis.words and used.spread:
        words = MeasuredWords(DirtinessIndex.from_summary(used), (), used.anchor_word, used.basis)
        analysis = replace(analysis, words=words)
        estimate = estimate or Estimate(page.prediction, used)
    scan = volume.document.scans[volume.document.places[page.scan.name]]
    scan = replace(scan, turn=page.scan.turn)
    decision = context.decision_about(scan, analysis.fingerprint)
    return PageState(Request(scan), analysis, decision, page.lessons, estimate)


def _as_of_today(context: Context, state: PageState) -> PageState:
    analysis, estimate = state.analysis, state.estimate
    assert analysis
    if not (estimate and estimate.prediction.method in ("taught", "given")):
        page = Page.of(state.scan)
        page.master.fingerprint = analysis.fingerprint
        estimate = estimate_triple(context, state.decision.over(context.settings), page, analysis)
    lessons = context.teacher.advise(analysis.profile, state.decision)
    return replace(state, estimate=estimate, lessons=lessons)


def _plan_all(context: Context, volume: Volume, states: list[PageState]) -> list[PageResult]:
    alone = [replace(s, plan=plan_page(context, s, s.estimate or NO_TRIPLE)) for s in states]
    return [s.plan for s in decide_volume(context, alone, volume.document.places)[0] if s.plan]


def _differ(one: PageResult, other: PageResult) -> bool:
    assert one.treatment and other.treatment
    changes = np.abs(np.subtract([*one.treatment.triple], [*other.treatment.triple]))
    rest = {replace(t, triple=NEUTRAL, tones=USUAL_TONES) for t in (one.treatment, other.treatment)}
    return len(rest) > 1 or bool((changes > VISIBLE).any())
