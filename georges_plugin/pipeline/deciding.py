"""From what was seen in a page, and in the pages like it, to its treatment. It sees no pixels."""

from collections.abc import Sequence
from dataclasses import replace

from georges_plugin.casebase.lessons import lessons_for
from georges_plugin.model.box import Box
from georges_plugin.model.choices import Choices
from georges_plugin.model.document import Document
from georges_plugin.model.findings import Decision, Findings
from georges_plugin.model.kinds import AS_SCANNED, PICTURE, TEXT, Verdict
from georges_plugin.model.lessons import SWITCHES, UsedLesson
from georges_plugin.model.loss import Loss
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.reasons import MAY_BE_COVER, MAY_BE_LEAF
from georges_plugin.model.report import Measurement, PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.model.things import LEAF, Thing
from georges_plugin.model.tones import USUAL_TONES, Tones
from georges_plugin.model.treatment import Treatment
from georges_plugin.model.triple import NEUTRAL
from georges_plugin.pipeline.values import Job, Look
from georges_plugin.reasoning.methods import CARRIED, CHOSEN, carried
from georges_plugin.volume.lessons import Teacher
from georges_plugin.volume.settling import ALONE, Settlement

NO_TRIPLE = Decision(Prediction(NEUTRAL, "none", confidence=1.0), Measurement(basis="not_text"))


def teacher_for(document: Document, settings: Settings) -> Teacher:
    lessons = [] if settings.triple else lessons_for(settings.casebase, document.folder)
    given = [key for key in SWITCHES if getattr(settings, key) not in (None, "auto")]
    return Teacher(lessons, {scan.home for scan in document.scans} if lessons else (), given)


def decide(
    look: Look,
    decision: Decision,
    settings: Settings,
    lessons: Sequence[UsedLesson],
    settled: Settlement = ALONE,
) -> Job:
    """A decision comes before a lesson, that before the settings, and those before the group.

    Only a page that comes out as text keeps its triple, and can lend it.
    """
    scan, found, chosen = look.task.scan, look.found, _taught(look.chosen, lessons)
    settings = chosen.over(settings)
    if settings.treatment or chosen.things is not None or not settings.audits:
        settled = replace(settled, kind=None)
    if settled.is_mounted:
        found = replace(found, all_over=False)
    verdict, doubts = _kind(found, settings, settled)
    is_text, is_found = verdict.kind == TEXT, chosen.things is None
    is_grey = settled.is_grey and is_text and is_found and not (chosen.zones or chosen.colour)
    if is_grey := is_grey and settings.additions.colour == "auto":
        settings = replace(settings, colour="grey")
    leaves = settled.things if is_found and verdict.kind != AS_SCANNED else None
    prediction, measurement = _overruled(decision, chosen) if is_text else NO_TRIPLE
    first, second, *_ = *found.other_sides, None, None
    treatment = replace(
        Treatment.of(scan.name, prediction, measurement.tones, settings),
        other_side=first,
        second_side=second,
        zones=chosen.zones,
        things=_things(found, verdict, settings, chosen.things, leaves),
    ).of_kind(verdict.kind, keeps_margins=not verdict.is_clean)
    matters = {
        "kind": settled.kind not in (None, found.verdict.kind),
        "colour": is_grey,
        "leaf": leaves,
        "triple": settled.borrows and measurement.neighbour,
    }
    planned = PageResult(
        scan,
        prediction,
        measurement,
        found.ocr_source,
        treatment=treatment,
        losses=doubts,
        lessons=tuple(lessons),
        settled=tuple(matter for matter, is_settled in matters.items() if is_settled),
    )
    return Job(look, planned, chosen)


def in_group(page: PageResult, look: Look, settings: Settings, settled: Settlement) -> PageResult:
    """The finished page with its group. What an operator has seen to is no oddity."""
    is_seen_to = page.stands or page.lessons or look.chosen != Choices() or settings.treatment
    oddities = settled.oddities if settings.audits and not is_seen_to else ()
    odd = (Loss(reason, _whole(look.found)) for reason in oddities)
    return replace(page, group=settled.group, losses=(*page.losses, *odd))


def _taught(own: Choices, lessons: Sequence[UsedLesson]) -> Choices:
    """The page's own zones lie on top."""
    for _, _, _, taught in reversed(lessons):
        switches = {key: value for key in SWITCHES if (value := getattr(taught, key)) is not None}
        own = replace(own, zones=(*taught.zones, *own.zones), **switches)
    return own


def _kind(
    found: Findings, settings: Settings, settled: Settlement
) -> tuple[Verdict, tuple[Loss, ...]]:
    """With the doubts that are left. A change that only unsure pages call for is one of them."""
    own, kind = found.verdict, settings.treatment or settled.kind
    is_certain = bool(settings.treatment or settled.is_backed)
    if kind is None or (kind == own.kind and not is_certain):
        return own, found.doubts
    doubts = tuple(d for d in found.doubts if d.reason not in (MAY_BE_COVER, MAY_BE_LEAF))
    doubts *= kind != AS_SCANNED
    if not is_certain and found.profile and AS_SCANNED in found.profile.kinds:
        doubts = (Loss(MAY_BE_LEAF if kind == AS_SCANNED else MAY_BE_COVER, _whole(found)), *doubts)
    return Verdict(kind), doubts


def _whole(found: Findings) -> tuple[Box, ...]:
    return (Box(0, 0, *found.profile.size),) if found.profile else ()


def _things(
    found: Findings,
    verdict: Verdict,
    settings: Settings,
    chosen: tuple[Thing, ...] | None,
    settled: tuple[Thing, ...] | None,
) -> tuple[Thing, ...] | None:
    if verdict.kind == AS_SCANNED and not (verdict.is_clean and settings.additions.margins):
        return ()
    if chosen is not None or not found.profile:
        return chosen
    things = settled or found.profile.things
    if verdict.kind != PICTURE or not found.all_over:
        return things
    return (*things, *(leaf._replace(sort=PICTURE) for leaf in things if leaf.sort == LEAF))


def _overruled(decision: Decision, chosen: Choices) -> Decision:
    """With the operator's triple, if there is one."""
    prediction, measurement = decision
    if not (chosen.triple and chosen.curve):
        return decision
    if measurement.basis in ("neighbour", "none"):
        measurement = Measurement(basis="decision", tones=measurement.tones)
    if not chosen.chosen_for:
        own = Prediction(chosen.triple, CHOSEN, curve=chosen.curve, confidence=1.0)
        return Decision(own, measurement)
    triple = carried(chosen.triple, Tones(*chosen.chosen_for), measurement.tones or USUAL_TONES)
    return Decision(
        replace(prediction, triple=triple, method=CARRIED, curve=chosen.curve, cases=(), note=None),
        measurement,
    )
