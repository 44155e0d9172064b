"""How a library's own cases outrank the starter cases.

Near an own case, the own cases decide. Far from all of them the starter cases do, shifted by the
library's taste once corrections on unlike pages agree on one.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from georges_plugin.model.arrays import Floats
from georges_plugin.model.triple import CURVES, Curve
from georges_plugin.reasoning.cases import Answer, Cases, l1_distances
from georges_plugin.reasoning.combination import combine, features, to_absolute, to_relative

# Distances between spread indexes. Pages of one book are mostly within the first.
ALIKE, UNLIKE = 0.2, 0.4
MIN_GAMMA = 0.1  # a shift could otherwise take it to nothing
MIN_KINDS, MAX_KINDS = 3, 40


class Taste(NamedTuple):
    """A taste is what to add to the starter cases' relative triple for this curve."""

    curve: Curve
    shift: Floats


def predict_learnt(cases: Cases, target: Floats, between_lines: float | None = None) -> Answer:
    """Return the answer with what the own cases teach. Its rows have the own cases first."""
    curve, shift = estimate_house_taste(cases)
    own, share = np.flatnonzero(cases.own), 0.0
    if len(own):
        distances = l1_distances(features(cases.spread[own]), features(target))
        closest = int(distances.argmin())
        share = float(np.clip((UNLIKE - distances[closest]) / (UNLIKE - ALIKE), 0, 1))
        if share and cases.curves[own[closest]] != curve:
            curve, shift = cases.curves[own[closest]].item(), np.zeros(3)
        own = own[(cases.curves[own] == curve) & (distances < UNLIKE)]

    solution, rows = np.zeros(3), list[int]()
    starter = np.flatnonzero(~cases.own & (cases.curves == curve))
    for group, weight, offset in (own, share, 0), (starter, 1 - share, shift):
        if weight:
            answer = combine(cases.select(group), target, between_lines)
            solution += weight * (to_relative(answer.triple, target) + offset)
            rows += group[list(answer.rows)].tolist()
    solution[2] = max(solution[2], MIN_GAMMA)
    return Answer(to_absolute(solution, target), tuple(rows))


@lru_cache(maxsize=2)
def estimate_house_taste(cases: Cases) -> Taste:
    """Return the mean correction over unlike pages, less what their disagreement explains."""
    usual = next(c for c in reversed(CURVES) if (~cases.own & (cases.curves == c)).any())
    curve = max(CURVES, key=lambda name: np.count_nonzero(cases.own & (cases.curves == name)))
    own, starter = (
        cases.select(side & (cases.curves == curve)) for side in (cases.own, ~cases.own)
    )
    kinds = _select_unlike(features(own.spread))
    if len(kinds) < MIN_KINDS or not len(starter):
        return Taste(usual, np.zeros(3))
    predicted = [combine(starter, own.spread[row], own.between_lines[row]).triple for row in kinds]
    chosen, offered = (
        to_relative(t, own.spread[kinds]) for t in (own.triples[kinds], np.array(predicted))
    )
    corrections = chosen - offered
    mean, noise = corrections.mean(axis=0), corrections.var(axis=0, ddof=1) / len(kinds)
    return Taste(curve, mean * np.clip(1 - noise / (mean**2 + 1e-12), 0, 1))


def _select_unlike(indexes: Floats) -> list[int]:
    """Return unlike rows, from the latest back, since a whole book corrected is one opinion."""
    left, kinds = np.arange(len(indexes)), list[int]()
    while len(left) and len(kinds) < MAX_KINDS:
        kinds.append(int(left[-1]))
        left = left[l1_distances(indexes[left], indexes[left[-1]]) > ALIKE]
    return kinds
