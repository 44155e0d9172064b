"""The six published methods by name, with what they do when they have no answer."""

import numpy as np

from georges_plugin.dirtiness.index import DirtinessIndex
from georges_plugin.prediction import Prediction, UsedCase
from georges_plugin.reasoning.approximation import approximate
from georges_plugin.reasoning.cases import Answer, Cases
from georges_plugin.reasoning.extrapolation import extrapolate
from georges_plugin.reasoning.interpolation import interpolate
from georges_plugin.triple import Triple

APPROACHES = {"interp": interpolate, "extrap": extrapolate}
NO_ANSWER = {
    "interp": "the page lies between no two cases",
    "extrap": "no three cases give a valid triple",
}
SAME_INDEX = 1e-9
DIGITS = 6


def predict(method: str, index: DirtinessIndex, cases: Cases) -> Prediction:
    """Apply a method such as `interp2x3`, falling back on the nearest case by the same index."""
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


def _prediction(answer: Answer, method: str, cases: Cases, note: str | None = None) -> Prediction:
    black_level, white_level, gamma = answer.triple
    if len(answer.rows) > 1:  # computed, not copied: drop the floating-point dust
        black_level, white_level, gamma = answer.triple.round(DIGITS)
    triple = Triple(min(black_level, white_level), white_level, max(gamma, 10**-DIGITS))
    used = tuple(UsedCase(int(cases.ids[row]), Triple(*cases.triples[row])) for row in answer.rows)
    return Prediction(triple, method, used, note)
