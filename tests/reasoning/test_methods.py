"""Each method against a plain transcription of the paper, and on a worked example."""

from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from georges_plugin.imaging.dirtiness.index import DirtinessIndex
from georges_plugin.model.settings import BASIC_METHODS
from georges_plugin.reasoning.cases import Cases
from georges_plugin.reasoning.extrapolation import NEAR_TIE
from georges_plugin.reasoning.methods import predict


def index_of(cells):
    return DirtinessIndex(np.resize(cells, (2, 3)), np.full(256, 1 / 256), 20)


def cases_of(cells, triples):
    cells = np.array([np.resize(row, 6) for row in cells], float)
    ids = np.arange(len(cells)) + 100
    curves, spread = np.full(len(ids), "clip"), np.zeros((len(ids), 7))
    means = cells.mean(axis=1, keepdims=True)
    return Cases(
        ids,
        np.array(triples, float),
        curves,
        means,
        cells,
        spread,
        ids > 0,
        ids.astype(str),
        ids / 5,
        np.full(len(ids), np.nan),
    )


def l1(vector):
    return sum(abs(value) for value in vector)


def brute_approx(x, y, t):
    return y[min(range(len(x)), key=lambda s: l1(x[s] - t))]


def brute_interp(x, y, t):
    candidates = []
    for b, c in combinations(range(len(x)), 2):
        along = x[c] - x[b]
        if along @ (t - x[b]) > 0 and along @ (t - x[c]) < 0:
            share = along @ (t - x[b]) / (along @ along)
            distance = round(np.linalg.norm(x[b] + share * along - t), 10)
            candidates.append((distance, along @ along, tuple(y[b] + share * (y[c] - y[b]))))
    return min(candidates)[2] if candidates else brute_approx(x, y, t)


def brute_extrap(x, y, t):
    candidates = []
    for a, b, c in permutations(range(len(x)), 3):
        black, white, gamma = solution = y[c] + y[b] - y[a]
        if 0 <= black <= white <= 1 and gamma > 0:
            away = l1(x[a] - t) + l1(x[b] - t) + l1(x[c] - t)
            candidates.append((l1((x[b] - x[a]) - (t - x[c])), away, tuple(solution)))
    if not candidates:
        return brute_approx(x, y, t)
    limit = min(candidates)[0] + NEAR_TIE * len(t)
    return min(candidate[1:] for candidate in candidates if candidate[0] <= limit)[1]


BRUTE = {"approx": brute_approx, "interp": brute_interp, "extrap": brute_extrap}


@pytest.mark.parametrize("method", BASIC_METHODS)
@given(seed=st.integers(0, 2**32), count=st.integers(1, 10))
def test_against_brute_force(method, seed, count):
    rng = np.random.default_rng(seed)
    triples = np.column_stack([np.sort(rng.random((count, 2))), rng.uniform(0.2, 3, count)])
    cases, cells = cases_of(rng.random((count, 6)), triples), rng.random(6)
    if method.endswith("1x1"):
        x, t = cases.index_1x1, np.array([cells.mean()])
    else:
        x, t = cases.index_2x3, cells
    expected = BRUTE[method[:-3]](x, triples, t)
    assert list(predict(method, index_of(cells), cases).triple) == pytest.approx(expected, abs=1e-6)


# Top and bottom bands. The means are 0.30, 0.50, 0.62 and 0.80.
WORKED = cases_of(
    [np.repeat(bands, 3) for bands in [(0.3, 0.3), (0.6, 0.4), (0.52, 0.72), (0.9, 0.7)]],
    [(0.1, 0.4, 1), (0.2, 0.6, 1.2), (0.32, 0.72, 1.8), (0.5, 0.9, 2)],
)


@pytest.mark.parametrize(
    ("method", "triple", "ids"),
    [
        ("approx1x1", (0.32, 0.72, 1.8), {102}),  # the target's mean is 0.60
        ("approx2x3", (0.2, 0.6, 1.2), {101}),
        ("interp1x1", (0.3, 0.7, 1.7), {101, 102}),  # 5/6 of the way from 0.50 to 0.62
        ("interp2x3", (0.3, 0.7, 1.2 + 0.8 / 3), {101, 103}),  # on that segment, at 1/3
    ],
)
def test_worked_example(method, triple, ids):
    prediction = predict(method, index_of(np.repeat((0.7, 0.5), 3)), WORKED)
    assert list(prediction.triple) == pytest.approx(triple, abs=1e-6)
    assert (prediction.method, {case.id for case in prediction.cases}) == (method, ids)


@pytest.mark.parametrize("method", ["extrap1x1", "extrap2x3"])
def test_worked_analogy(method):
    """(0.3, 0.3) is to (0.6, 0.4) as (0.52, 0.72) is to (0.82, 0.82)."""
    prediction = predict(method, index_of(0.82), WORKED)
    assert list(prediction.triple) == pytest.approx((0.42, 0.92, 2.0))
    assert [case.id for case in prediction.cases] in ([100, 101, 102], [100, 102, 101])


def test_an_invalid_analogy_gives_way_to_the_next_best():
    cases = cases_of([0.3, 0.4, 0.6], [(0.1, 0.5, 1), (0.2, 0.8, 1), (0.3, 0.9, 1)])
    prediction = predict("extrap1x1", index_of(0.7), cases)  # the exact one has white level 1.2
    assert list(prediction.triple) == pytest.approx((0.2, 0.6, 1))


@pytest.mark.parametrize("method", ["interp1x1", "interp2x3", "extrap1x1", "extrap2x3"])
def test_without_an_answer_the_nearest_case_is_used_and_said(method):
    prediction = predict(method, index_of(0.9), cases_of([0.3, 0.5], [(0, 1, 1), (0.2, 0.7, 2)]))
    assert (list(prediction.triple), prediction.method) == ([0.2, 0.7, 2], "approx" + method[-3:])
    assert method in prediction.note


@pytest.mark.parametrize("method", BASIC_METHODS)
def test_a_large_base_recovers_a_linear_law(method):
    rng = np.random.default_rng(0)
    cells = rng.uniform(0.3, 0.8, (11166, 1)) + rng.normal(0, 0.02, (11166, 6))
    means = cells.mean(axis=1)
    cases = cases_of(cells, np.column_stack([means - 0.2, means + 0.1, 2 * means]))
    triple = predict(method, index_of(0.55), cases).triple
    assert list(triple) == pytest.approx((0.35, 0.65, 1.1), abs=0.02)
