"""The part of each stage that concerns reframing: measuring leaves, planning frames, cutting."""

from collections.abc import Iterable
from dataclasses import replace

import pluggy

from georges_plugin.errors import InputError
from georges_plugin.imaging.layout.kinds import classify_page
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.reframing.geometry import measure_leaves
from georges_plugin.imaging.reframing.planning import PageFormat, find_formats, make_frames
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.decision import Decision
from georges_plugin.model.frames import Frame, Geometry, page_names
from georges_plugin.model.kinds import AS_SCANNED, Verdict
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.reasons import MAY_BE_TURNED, NAME_TAKEN, SPLIT_AS_PUBLISHED, Loss
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.parts import framed_parts
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.values import Context, PageState

MOST_GROWTH = 9  # times the scan's area, for a frame that someone else has set


def measure_geometry(
    page: Page, layout: Layout, settings: Settings, chosen: Decision, verdict: Verdict
) -> Geometry:
    """Return where the scan's leaves part, and how each of them lies."""
    is_cover = classify_page(layout, (page.scan.label, page.scan.role)) == Verdict(AS_SCANNED)
    leaves, doubt = found, _ = measure_leaves(layout, settings, Decision())
    # To split a published page, or to join its halves, would change their addresses.
    kept = page.scan.published_split if settings.splits and chosen.split is None else None
    is_held = kept is not None and bool(kept) != (len(found) > 1 and not is_cover)
    if is_held:
        is_cover, chosen = False, replace(chosen, split=kept)
        found = measure_leaves(layout, settings, Decision(split=kept))[0]
    if chosen.is_framed or chosen.things is not None:
        regions = chosen.things
        if regions is not None and (verdict.kind == AS_SCANNED or not settings.additions.margins):
            regions = (*layout.regions, *regions)  # what lies outside the drawn ones stays too
        leaves, doubt = measure_leaves(layout.with_regions(regions), settings, chosen)
    if is_held:
        doubt = SPLIT_AS_PUBLISHED
    return Geometry(page.size, leaves, () if is_cover else found, doubt, is_cover)


def choose_formats(states: Iterable[PageState]) -> list[PageFormat]:
    """Return the sizes that a volume's pages are cropped to, given a sample of them."""
    seen = (state.analysis.geometry for state in states if state.analysis)
    return find_formats(leaf for geometry in seen if geometry for leaf in geometry.found)


def plan_frames(context: Context, state: PageState, plan: PageResult) -> PageResult:
    """Return the plan with the page's frames in reading order, if it is to be reframed."""
    geometry, decision = state.analysis and state.analysis.geometry, state.decision
    scan = state.scan
    if scan.may_be_turned:
        profile = state.analysis and state.analysis.profile
        boxes = (Box(0, 0, *profile.size),) if profile else ()
        plan = replace(plan, losses=(*plan.losses, Loss(MAY_BE_TURNED, boxes)))
    if scan.turn and not geometry:
        geometry = Geometry(scan.turn.turned_size)
    if not (geometry and plan.treatment):
        return plan
    # Its group or the operator may know better than the page whether it is a cover.
    if plan.treatment.kind == AS_SCANNED:
        is_cover = geometry.is_cover or "kind" in plan.settled
    else:
        is_cover = geometry.is_cover and not context.settings.audits
    names = page_names(state.scan.name, len(geometry.leaves))
    if is_cover and not decision.is_framed:
        geometry = Geometry(geometry.size)
    elif len(names) > 1 and not context.scan_names.isdisjoint(names):
        geometry = Geometry(geometry.size, doubt=NAME_TAKEN)
    frames = make_frames(geometry, state.request.formats, decision)
    frames = tuple(replace(frame, turn=scan.turn) for frame in frames)
    treatment = replace(plan.treatment, frames=frames[::-1] if context.is_right_to_left else frames)
    doubts = [Loss(geometry.doubt, (Box(0, 0, *geometry.size),))] if geometry.doubt else []
    return replace(plan, treatment=treatment, losses=(*plan.losses, *doubts))


def reframe(
    hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage, cleaned: Pixels
) -> Page:
    """Return the page with its final frames in its treatment, and with the parts that they give."""
    assert page.treatment
    given = hook.georges_reframe_page(
        page=page, ocr=ocr, cleaned=cleaned, frames=page.treatment.frames, settings=settings
    )
    frames = tuple(given) if isinstance(given, list | tuple) else ()
    if not (len(frames) in (1, 2) and all(isinstance(frame, Frame) for frame in frames)):
        raise InputError(page.scan.path, "georges_reframe_page must return one or two frames")
    for frame in frames:
        area = frame.size[0] * frame.size[1]
        if min(frame.size) < 1 or area > MOST_GROWTH * page.size[0] * page.size[1]:
            raise InputError(
                page.scan.path, "a frame of {} by {} pixels does not suit it".format(*frame.size)
            )
    frames = tuple(
        replace(frame, scan_size=page.size, box=Box(*map(round, frame.box)), turn=page.scan.turn)
        for frame in frames
    )
    parts = framed_parts(page.scan, ocr, cleaned, frames)
    return replace(page, treatment=replace(page.treatment, frames=frames), parts=parts)
