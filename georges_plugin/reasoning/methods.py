"""The methods by name: which cases each may use, and what it does when it has no answer."""

from dataclasses import replace

import numpy as np

from georges_plugin.errors import UsageError
from georges_plugin.imaging.dirtiness.index import INK, PAPER, QUANTILES, DirtinessIndex
from georges_plugin.model.arrays import Floats
from georges_plugin.model.prediction import Prediction, UsedCase
from georges_plugin.model.settings import COMBINED
from georges_plugin.model.tones import Tones
from georges_plugin.model.triple import Triple
from georges_plugin.reasoning.cases import Answer, Cases, approximate
from georges_plugin.reasoning.combination import combine, to_absolute, to_relative
from georges_plugin.reasoning.extrapolation import extrapolate
from georges_plugin.reasoning.interpolation import interpolate
from georges_plugin.reasoning.learning import estimate_house_taste, predict_learnt

APPROACHES = {"interp": interpolate, "extrap": extrapolate}
NO_ANSWER = {
    "interp": "the page lies between no two cases",
    "extrap": "no three cases give a valid triple",
}
SAME_INDEX = 1e-9
DIGITS = 6
MIN_GAMMA = 1e-6
CHOSEN, CARRIED = "chosen", "carried"  # an operator's triple: for this page, or from another


def predict(method: str, index: DirtinessIndex, cases: Cases) -> Prediction:
    """Return a method's prediction. It never mixes cases of two curves."""
    if method == COMBINED:
        return _prediction(predict_learnt(cases, index.spread, index.between_lines), method, cases)
    cases = cases.of_curve("clip")
    if not len(cases):
        raise UsageError(f"{method} needs cases for the curve clip, and this base has none")
    return predict_among(method, index, cases.select(cases.own) if cases.own.any() else cases)


def taught_prediction(method: str, fingerprint: str, cases: Cases) -> Prediction | None:
    """Return the very triple that this page was taught, if the method can use it."""
    for row in np.flatnonzero(cases.fingerprints == fingerprint).tolist():
        if method == COMBINED or cases.curves[row] == "clip":
            prediction = _prediction(Answer(cases.triples[row], (row,)), "taught", cases)
            return replace(prediction, confidence=1.0)
    return None


def predict_among(method: str, index: DirtinessIndex, cases: Cases) -> Prediction:
    """Apply a method to cases of one curve."""
    if method == COMBINED:
        return _prediction(combine(cases, index.spread, index.between_lines), method, cases)
    approach, shape = method[:-3], method[-3:]
    if shape == "1x1":
        indexes, target = cases.index_1x1, np.array([index.index_1x1])
    else:
        indexes, target = cases.index_2x3, index.index_2x3.ravel()
    closest = approximate(indexes, cases.triples, target)
    if approach == "approx":
        return _prediction(closest, method, cases)
    if np.abs(indexes[closest.rows] - target).max() < SAME_INDEX:
        reason = "a case has the very index of this page"
    elif answer := APPROACHES[approach](indexes, cases.triples, target):
        return _prediction(answer, method, cases)
    else:
        reason = NO_ANSWER[approach]
    return _prediction(closest, f"approx{shape}", cases, f"{method} gave way: {reason}")


def usual_prediction(cases: Cases, tones: Tones) -> Prediction:
    """Return what the cases do on the whole, for a page that cannot be measured."""
    curve, shift = estimate_house_taste(cases)
    cases = cases.select(~cases.own & (cases.curves == curve))
    median = np.median(to_relative(cases.triples, cases.spread), axis=0)
    return _prediction(Answer(to_absolute(median + shift, _spread(tones)), ()), "median", cases)


def carry_triple(triple: Triple, chosen_for: Tones, to: Tones) -> Triple:
    """Return the triple for other tones. Its levels keep their places between ink and paper.

    >>> carry_triple(Triple(0.3, 0.7, 1.5), Tones(0.2, 0.8), Tones(0.1, 0.4))
    Triple(black_level=0.15, white_level=0.35, gamma=1.5)
    """
    return _rounded(to_absolute(to_relative(np.array([*triple]), _spread(chosen_for)), _spread(to)))


def _spread(tones: Tones) -> Floats:
    spread = np.zeros(len(QUANTILES))
    spread[[INK, PAPER]] = tones.ink, tones.paper
    return spread


def _prediction(answer: Answer, method: str, cases: Cases, note: str | None = None) -> Prediction:
    used = tuple(
        UsedCase(int(cases.ids[row]), Triple(*cases.triples[row]), bool(cases.own[row]))
        for row in answer.rows
    )
    copied = len(used) == 1 and np.allclose(answer.triple, [*used[0].triple], 0, SAME_INDEX)
    triple = used[0].triple if copied else _rounded(answer.triple)
    return Prediction(
        triple, method, cases=used, note=note, curve=cases.curves[next(iter(answer.rows), 0)].item()
    )


def _rounded(values: Floats) -> Triple:
    black_level, white_level, gamma = values.round(DIGITS)
    return Triple(min(black_level, white_level), white_level, max(gamma, MIN_GAMMA))
