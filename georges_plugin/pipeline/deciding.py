"""From what was seen in the pages of a volume to a treatment for each. It sees no pixels."""

from bisect import bisect
from collections.abc import Iterable, Sequence
from dataclasses import replace

from georges_plugin.model.choices import Choices
from georges_plugin.model.document import Scan
from georges_plugin.model.kinds import TEXT
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.report import Measurement, PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.model.tones import USUAL_TONES, Tones
from georges_plugin.model.treatment import Treatment
from georges_plugin.model.triple import NEUTRAL
from georges_plugin.pipeline.values import Decision, Job, Look
from georges_plugin.reasoning.cases import Cases
from georges_plugin.reasoning.methods import CARRIED, CHOSEN, carried, usual_prediction

NO_TRIPLE = Decision(Prediction(NEUTRAL, "none", confidence=1.0), Measurement(basis="not_text"))


def decide(looks: Iterable[Look], settings: Settings) -> list[Job]:
    """The pages that have a triple by now."""
    return [
        Job(look, _planned(look, look.decision, look.chosen.over(settings)))
        for look in looks
        if look.decision
    ]


def _planned(look: Look, decision: Decision, settings: Settings) -> PageResult:
    """Only a page that comes out as text keeps its triple, and can lend it."""
    scan, (kind, is_clean) = look.task.scan, look.verdict
    prediction, measurement = _overruled(decision, look.chosen) if kind == TEXT else NO_TRIPLE
    treatment = replace(
        Treatment.of(scan.name, prediction, measurement.tones, settings),
        other_side=look.other_side.name if look.other_side else None,
        zones=look.chosen.zones,
        things=look.things,
    ).of_kind(kind, keeps_margins=not is_clean)
    return PageResult(
        scan, prediction, measurement, look.ocr_source, treatment=treatment, losses=look.doubts
    )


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


def nearest(scans: Sequence[Scan], pages: Sequence[PageResult]) -> dict[str, PageResult]:
    """By name of the scan, the nearest of `pages`, which are in order; the earlier of two."""
    position = {scan.name: number for number, scan in enumerate(scans)}
    places, found = [position[page.scan.name] for page in pages], {}
    for name, place in position.items():
        after = bisect(places, place)
        around = pages[max(after - 1, 0) : after + 1]
        found[name] = min(around, key=lambda page: abs(position[page.scan.name] - place))
    return found


def lent_by(lender: PageResult, audited: bool) -> Decision:
    return Decision(
        lender.prediction.doubted(0.6, "the triple is borrowed from another page", audited),
        Measurement(basis="neighbour", neighbour=lender.scan.name, tones=lender.measurement.tones),
    )


def without_text(cases: Cases, settings: Settings) -> Decision:
    """Flattened paper has a known grey, so the usual triple suits it. Other paper is left alone."""
    flatten = settings.additions.flatten
    prediction = usual_prediction(cases, USUAL_TONES) if flatten else Prediction(NEUTRAL, "none")
    prediction = replace(prediction, confidence=1.0)
    prediction = prediction.doubted(0, "no page has text to measure", settings.audits)
    return Decision(prediction, Measurement(basis="none"))
