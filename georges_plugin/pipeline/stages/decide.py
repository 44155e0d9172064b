"""The second stage: from the analyses, the cases and the operator's work to each page's treatment.

It reads no pixel. A decision comes before a lesson, that before the settings, and those before
the page's group.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from georges_plugin.imaging.groups.settling import ALONE, Settlement, is_sure, settle
from georges_plugin.model.box import Box
from georges_plugin.model.decision import Decision
from georges_plugin.model.kinds import AS_SCANNED, PICTURE, TEXT, Verdict
from georges_plugin.model.page_result import Estimate, Measurement, PageResult
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.reasons import MAY_BE_COVER, MAY_BE_LEAF, Loss
from georges_plugin.model.regions import LEAF, Region
from georges_plugin.model.settings import COMBINED, Settings
from georges_plugin.model.tones import USUAL_TONES, Tones
from georges_plugin.model.treatment import Treatment
from georges_plugin.model.triple import NEUTRAL
from georges_plugin.pipeline.stages.analysis import Analysis
from georges_plugin.pipeline.stages.estimating import estimate_triple
from georges_plugin.pipeline.stages.framing import plan_frames
from georges_plugin.pipeline.stages.lending import Lenders, usual_estimate
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.values import SHORT_WORDS, Context, Example, PageState, Request
from georges_plugin.pipeline.stages.withholding import load_listing
from georges_plugin.reasoning.methods import CARRIED, CHOSEN, carry_triple

NO_TRIPLE = Estimate(Prediction(NEUTRAL, "none", confidence=1.0), Measurement(basis="not_text"))
LENDING_BASES = ("anchor_word", "spotted_word", SHORT_WORDS, "ink_shapes", "case")


def decide_alone(context: Context, page: Page, request: Request, analysis: Analysis) -> PageState:
    """Return all that can be decided about a page before the rest of its volume is known.

    The page has no plan yet if it needs a second request.
    """
    is_answered = analysis.words or request.is_last or not request.word
    if not is_answered or analysis.fallback != request.fallback_digest:
        return PageState(request, analysis)
    decision = context.decision_about(page.scan, analysis.fingerprint)
    if earlier := context.restored.get(page.name):
        estimate: Estimate | None = Estimate(earlier.prediction, earlier.measurement)
        lessons = earlier.lessons
    else:
        estimate = estimate_triple(context, decision.over(context.settings), page, analysis)
        lessons = context.teacher.advise(analysis.profile, decision)
    listing = load_listing(context, page.scan, analysis.fingerprint)
    state = PageState(request, analysis, decision, lessons, estimate, listing=listing)
    return replace(state, plan=plan_page(context, state, estimate or NO_TRIPLE))


def is_final(context: Context, state: PageState) -> bool:
    """Return whether no other page can change this one's plan, so that it can be rendered now."""
    if not (state.analysis and state.plan and state.plan.treatment):
        return False
    must_borrow = state.estimate is None and state.plan.treatment.kind == TEXT
    awaits_format = context.settings.crops and state.request.formats is None
    return not (must_borrow or awaits_format) and is_sure(state.analysis.profile, state.estimate)


def make_second_requests(
    context: Context, states: Iterable[PageState], places: Mapping[str, int]
) -> list[Request]:
    """Return what to ask of the pages that lack the anchor word. `places` are by name."""
    states = list(states)
    waiting = [state.request for state in states if not (state.plan or state.result)]
    having = Lenders(states, places, ["anchor_word"])
    if not having:
        return [replace(request, fallback=SHORT_WORDS, is_last=True) for request in waiting]
    requests = []
    for request in waiting:
        nearest, example = having.nearest(request.scan), None
        if context.settings.method == COMBINED and nearest.measurement.example:
            example = Example(nearest.scan, nearest.measurement.example)
        requests.append(replace(request, fallback=example, is_last=True))
    return requests


def decide_volume(
    context: Context, states: Sequence[PageState], places: Mapping[str, int]
) -> tuple[list[PageState], dict[str, Settlement]]:
    """Return the unfinished pages with their final plans, and what each page's group settles."""
    profiles = {s.scan.name: s.analysis.profile for s in states if s.analysis}
    estimates = {state.scan.name: state.estimate for state in states}
    settlements = settle(list(places), profiles, estimates)
    lenders, planned = Lenders(states, places, LENDING_BASES), []
    for state in states:
        if state.result:
            continue
        settlement, estimate = settlements.get(state.scan.name, ALONE), state.estimate
        if lenders and (not estimate or settlement.borrows):
            estimate = lenders.lend(state, context.settings) or estimate
        estimate = estimate or usual_estimate(context)
        planned.append(replace(state, plan=plan_page(context, state, estimate, settlement)))
    return planned, settlements


def plan_page(
    context: Context, state: PageState, estimate: Estimate, settled: Settlement = ALONE
) -> PageResult:
    """Return the page's result as far as it is known before rendering, with its treatment.

    Only a page that comes out as text keeps its triple, and can lend it.
    """
    analysis, decision = state.analysis or Analysis(), state.taught_decision
    settings, are_found = decision.over(context.settings), decision.things is None
    if settings.treatment or not are_found or not settings.audits:
        settled = replace(settled, kind=None)
    verdict, doubts = _choose_kind(analysis, settings, settled)
    is_text, is_left_to_us = verdict.kind == TEXT, not (decision.zones or decision.colour)
    is_grey = settled.is_grey and is_text and are_found and is_left_to_us
    if is_grey := is_grey and settings.additions.colour == "auto":
        settings = replace(settings, colour="grey")
    if not are_found or verdict.kind == AS_SCANNED:
        settled = replace(settled, regions=None)
    prediction, measurement = _overrule(estimate, decision) if is_text else NO_TRIPLE
    first, second, *_ = *analysis.other_sides, None, None
    treatment = replace(
        Treatment.of(state.scan.name, prediction, measurement.tones, settings),
        other_side=first,
        second_side=second,
        zones=decision.zones,
        things=_choose_regions(analysis, verdict, settings, decision, settled),
    ).of_kind(verdict.kind, keeps_margins=not verdict.is_clean)
    matters = {
        "kind": settled.kind not in (None, analysis.verdict.kind),
        "colour": is_grey,
        "leaf": settled.regions,
        "triple": settled.borrows and measurement.neighbour,
    }
    plan = PageResult(
        state.scan,
        prediction,
        measurement,
        analysis.ocr_source,
        treatment=treatment,
        losses=doubts,
        lessons=state.lessons,
        label=state.listing.label,
        settled=tuple(matter for matter, is_settled in matters.items() if is_settled),
    )
    return plan_frames(context, state, plan)


def add_group(context: Context, state: PageState, settled: Settlement) -> PageResult:
    """Return a finished page with its group, and with a doubt for each way that it is odd there."""
    page, settings = state.result, context.settings
    assert page and state.analysis
    is_seen_to = page.stands or page.lessons or state.decision != Decision() or settings.treatment
    oddities = settled.oddities if settings.audits and not (is_seen_to or page.withheld) else ()
    doubts = (Loss(reason, _whole_scan(state.analysis)) for reason in oddities)
    return replace(page, group=settled.group, losses=(*page.losses, *doubts))


def _choose_kind(
    analysis: Analysis, settings: Settings, settled: Settlement
) -> tuple[Verdict, tuple[Loss, ...]]:
    """Return the kind and the doubts that are left. A change that only unsure pages back is one."""
    own, kind = analysis.verdict, settings.treatment or settled.kind
    is_certain = bool(settings.treatment or settled.is_backed)
    if kind is None or (kind == own.kind and not is_certain):
        return own, analysis.doubts
    doubts = []
    if not is_certain and analysis.profile and AS_SCANNED in analysis.profile.kinds:
        reason = MAY_BE_LEAF if kind == AS_SCANNED else MAY_BE_COVER
        doubts.append(Loss(reason, _whole_scan(analysis)))
    if kind != AS_SCANNED:
        doubts += (d for d in analysis.doubts if d.reason not in (MAY_BE_COVER, MAY_BE_LEAF))
    return Verdict(kind), tuple(doubts)


def _whole_scan(analysis: Analysis) -> tuple[Box, ...]:
    return (Box(0, 0, *analysis.profile.size),) if analysis.profile else ()


def _choose_regions(
    analysis: Analysis,
    verdict: Verdict,
    settings: Settings,
    decision: Decision,
    settled: Settlement,
) -> tuple[Region, ...] | None:
    if decision.things is not None:
        return decision.things
    if verdict.kind == AS_SCANNED and not (verdict.is_clean and settings.additions.margins):
        return ()
    if not analysis.profile:
        return None
    regions = settled.regions or analysis.profile.regions
    if verdict.kind != PICTURE or not analysis.all_over or settled.is_mounted:
        return regions
    return (*regions, *(leaf._replace(sort=PICTURE) for leaf in regions if leaf.sort == LEAF))


def _overrule(estimate: Estimate, decision: Decision) -> Estimate:
    """Return the estimate with the operator's triple, if there is one."""
    prediction, measurement = estimate
    triple, curve = decision.triple, decision.curve
    if not (triple and curve):
        return estimate
    if measurement.basis in ("neighbour", "none"):
        measurement = Measurement(basis="decision", tones=measurement.tones)
    if not decision.chosen_for:
        return Estimate(Prediction(triple, CHOSEN, curve=curve, confidence=1.0), measurement)
    triple = carry_triple(triple, Tones(*decision.chosen_for), measurement.tones or USUAL_TONES)
    moved = replace(prediction, triple=triple, method=CARRIED, curve=curve, cases=(), note=None)
    return Estimate(moved, measurement)
