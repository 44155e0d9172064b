from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from georges_plugin import GeorgesError
from georges_plugin.casebase.schema import STARTER
from georges_plugin.casebase.store import load_cases
from georges_plugin.imaging.dirtiness.index import DirtinessIndex
from georges_plugin.reasoning.combination import combine, plausible_ranges, to_relative
from georges_plugin.reasoning.confidence import with_confidence
from georges_plugin.reasoning.methods import predict

CASES = load_cases(STARTER)
SPREAD = np.array([0.2, 0.25, 0.35, 0.55, 0.75, 0.8, 0.83])


def index_of(ink, paper, inked=0.3, noise=3):
    """Crops with this share of ink, a ramp of edge pixels, and paper."""
    greys = np.arange(256)

    def bump(centre):
        return np.exp(-0.5 * ((greys - centre) / noise) ** 2) / (2.5 * noise)

    edges = ((greys > ink) & (greys < paper)) / (paper - ink)
    histogram = inked / 3 * bump(ink) + inked * edges + (1 - 4 / 3 * inked) * bump(paper)
    crop = np.full((2, 3), histogram @ greys / 255)
    return DirtinessIndex(crop, histogram / histogram.sum(), 30)


def test_the_spread_tells_bold_type_from_dark_paper():
    bold, dark = index_of(40, 230, inked=0.5), index_of(40, 169, inked=0.2)
    assert bold.index_1x1 == pytest.approx(dark.index_1x1, abs=0.02)
    whites = [predict("combined", index, CASES).triple.white_level for index in (bold, dark)]
    assert whites[1] < 169 / 255 < whites[0]


def cases_of(spreads, triples):
    unknown = np.full(len(triples), np.nan)
    some = CASES.select(np.arange(len(triples)))
    return replace(some, spread=spreads, triples=triples, between_lines=unknown)


def test_the_white_level_follows_the_paper_between_the_lines():
    index = index_of(40, 220, inked=0.3)
    clear, unknown, ghosted = (
        predict("combined", replace(index, between_lines=grey), CASES).triple
        for grey in (215 / 255, None, 150 / 255)
    )
    assert ghosted.white_level + 0.08 < min(unknown.white_level, clear.white_level)
    assert ghosted.black_level == pytest.approx(clear.black_level, abs=0.01)


def test_a_case_is_adapted_to_the_tones_of_the_page():
    answer = combine(cases_of(SPREAD[None], np.array([[0.35, 0.65, 1.2]])), SPREAD / 2 + 0.1)
    assert answer.triple == pytest.approx([0.275, 0.425, 1.2])


@given(st.integers(0, 2**32), st.integers(1, 30))
def test_the_answer_stays_within_what_its_cases_allow(seed, count):
    rng = np.random.default_rng(seed)
    spreads = np.sort(SPREAD + rng.normal(0, 0.02, (count + 1, 7)))
    triples = np.array([0.35, 0.65, 1.5]) + rng.uniform(-0.1, 0.1, (count, 3))
    triple, rows = combine(cases_of(spreads[1:], triples), spreads[0])
    solutions = to_relative(triples, spreads[1:])[list(rows)]
    low, high = plausible_ranges(spreads[1:][list(rows)], solutions, spreads[0])
    chain = solutions.min(axis=0), low, to_relative(triple, spreads[0]), high, solutions.max(axis=0)
    assert (np.diff(chain, axis=0) > -1e-9).all()


def test_crisp_interpolation_narrows_the_range():
    spreads = SPREAD + np.array([[-0.05], [-0.01], [0.01], [0.05]])
    solutions = np.array([[0.0], [0.2], [0.3], [0.9]])
    assert np.ravel(plausible_ranges(spreads, solutions, SPREAD)).tolist() == [0.2, 0.3]


def test_a_prediction_keeps_to_the_cases_of_one_curve():
    index = index_of(50, 200)
    for method, curve in ("combined", "stretch"), ("interp2x3", "clip"):
        prediction = predict(method, index, CASES)
        used = np.isin(CASES.ids, [case.id for case in prediction.cases])
        assert {prediction.curve, *CASES.curves[used]} == {curve}
    with pytest.raises(GeorgesError, match="curve clip"):
        predict("approx1x1", index, CASES.of_curve("stretch"))


def test_hard_pages_are_doubtful_and_say_why():
    def judged(index):
        return with_confidence(predict("combined", index, CASES), index, CASES)

    assert judged(index_of(50, 200)).confidence > 0.8
    faint, tiny = judged(index_of(175, 200)), judged(replace(index_of(50, 200), word_height=6))
    assert (faint.doubtful, tiny.doubtful) == (True, True)
    assert "the ink is faint" in faint.doubts
