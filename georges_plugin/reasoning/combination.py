"""The combination of the three approaches that section 7 of the paper proposes.

It works on the spread index, and on levels measured between a page's own ink (0) and paper (1).
A case then also serves pages that are lighter or darker than it but otherwise alike.
"""

from typing import NamedTuple

import numpy as np

from georges_plugin.imaging.dirtiness.index import INK, PAPER
from georges_plugin.model.arrays import Floats, Integers
from georges_plugin.reasoning.cases import Answer, Cases, l1_distances, nearest
from georges_plugin.reasoning.extrapolation import extrapolate
from georges_plugin.reasoning.interpolation import interpolate

SIMILAR = 12
# The nearest case has its say alone if the others are this many times as far.
REACH = 3
MIN_CONTRAST = 0.02
FEW_CASES = 0.05  # the squared differences between the lines at which a slope counts half
# Relative levels may lie outside 0..1. Extrapolation wants valid triples, so they are squeezed.
SQUEEZE, SHIFT = np.array([0.2, 0.2, 1]), np.array([0.4, 0.4, 0])


class Ranges(NamedTuple):
    low: Floats
    high: Floats


def features(spread: Floats) -> Floats:
    """Return, for each case, where its quantiles lie between ink and paper, and those two."""
    ink, contrast = _ink_and_contrast(spread)
    shape = np.delete((spread - ink) / contrast, [INK, PAPER], axis=-1)
    return np.concatenate([shape, spread[..., [INK, PAPER]]], axis=-1)


def to_relative(triples: Floats, spread: Floats) -> Floats:
    ink, contrast = _ink_and_contrast(spread)
    return np.concatenate([(triples[..., :2] - ink) / contrast, triples[..., 2:]], axis=-1)


def to_absolute(relative: Floats, spread: Floats) -> Floats:
    ink, contrast = _ink_and_contrast(spread)
    return np.append(np.clip(ink + relative[:2] * contrast, 0, 1), relative[2])


def _ink_and_contrast(spread: Floats) -> tuple[Floats, Floats]:
    ink = spread[..., INK, None]
    return ink, np.maximum(spread[..., PAPER, None] - ink, MIN_CONTRAST)


def combine(cases: Cases, target: Floats, between_lines: float | None = None) -> Answer:
    """Average the three approaches over the similar cases, held to the plausible ranges."""
    spreads, triples = cases.spread, cases.triples
    indexes, wanted = features(spreads), features(target)
    distances = l1_distances(indexes, wanted)
    rows = nearest(distances, SIMILAR)
    rows = rows[distances[rows] <= REACH * distances[rows[0]]]
    solutions = to_relative(triples[rows], spreads[rows])
    if between_lines is not None:
        solutions[:, 1] += _white_level_changes(cases, rows, target, between_lines)

    proposals = [np.average(solutions, axis=0, weights=1 / (distances[rows] + 1e-9))]
    weights = [len(rows)]  # each proposal counts for the cases that it rests on
    for approach in (interpolate, extrapolate):
        if answer := approach(indexes[rows], solutions * SQUEEZE + SHIFT, wanted):
            proposals.append((answer.triple - SHIFT) / SQUEEZE)
            weights.append(2)
    low, high = plausible_ranges(spreads[rows], solutions, target)
    solution = np.average(np.clip(proposals, low, high), axis=0, weights=weights)
    return Answer(to_absolute(solution, target), tuple(rows.tolist()))


def _white_level_changes(
    cases: Cases, rows: Integers, target: Floats, between_lines: float
) -> Floats:
    """Return how these cases' white levels would differ with the target's paper between lines.

    All the cases tell how the white level follows that paper. One that does not know its own stays.
    """
    ink, contrast = _ink_and_contrast(np.vstack([cases.spread, target]))
    levels = (np.append(cases.between_lines, [between_lines]) - ink[:, 0]) / contrast[:, 0]
    if not (known := np.isfinite(levels[:-1])).any():
        return np.zeros(len(rows))
    offsets = levels[:-1][known] - levels[:-1][known].mean()
    whites = to_relative(cases.triples, cases.spread)[known, 1]
    slope = np.clip(offsets @ whites / (offsets @ offsets + FEW_CASES), 0, 1)
    return np.asarray(slope * np.nan_to_num(levels[-1] - levels[rows]))


def plausible_ranges(spreads: Floats, solutions: Floats, target: Floats) -> Ranges:
    """Return where the solution may lie, given these similar cases.

    Similarity allows anything within their extremes. Crisp interpolation narrows that to what the
    cases span that bracket the target most tightly, on each quantile in turn.
    """
    bracketing: list[Integers] = []
    for offsets in (spreads - target).T:
        if offsets.min() <= 0 <= offsets.max():
            below = np.where(offsets <= 0, offsets, -np.inf).argmax()
            above = np.where(offsets >= 0, offsets, np.inf).argmin()
            bracketing.append(np.array([below, above]))
    spanning = solutions[np.concatenate(bracketing)] if bracketing else solutions
    return Ranges(spanning.min(axis=0), spanning.max(axis=0))
