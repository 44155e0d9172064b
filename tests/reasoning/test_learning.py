from dataclasses import replace

import numpy as np
import pytest

from georges_plugin import Triple
from georges_plugin.casebase.knowledge import load_knowledge
from georges_plugin.casebase.schema import STARTER
from georges_plugin.casebase.store import add_cases, load_whole_cases
from georges_plugin.imaging.cleaning.filter import make_lookup_table
from georges_plugin.reasoning.combination import features
from georges_plugin.reasoning.methods import predict
from georges_plugin.research.evaluation.triples import distance

BASE = load_knowledge(STARTER)
PAGES = load_whole_cases(STARTER, BASE.of_curve("stretch").ids[:80])


def lighter(case):
    black_level, white_level, gamma = predict("combined", case.index, BASE).triple
    return replace(
        case,
        triple=Triple(max(black_level - 0.1, 0), white_level, 0.7 * gamma),
        provenance=replace(case.provenance, origin="user"),
    )


@pytest.fixture
def taught(tmp_path):
    def taught(cases):
        add_cases(tmp_path / "base", cases)
        return load_knowledge(tmp_path / "base")

    return taught


def test_like_pages_follow_one_correction_and_unlike_ones_do_not(taught):
    cases, lesson = taught([lighter(PAGES[0])]), features(PAGES[0].index.spread)
    ranked = sorted(PAGES, key=lambda page: np.abs(features(page.index.spread) - lesson).sum())
    assert predict("combined", ranked[0].index, cases).triple.gamma == pytest.approx(
        lighter(PAGES[0]).triple.gamma, abs=0.01
    )
    (near, near_before), (far, far_before) = (
        [predict("combined", page.index, base) for base in (cases, BASE)]
        for page in (ranked[1], ranked[-1])
    )
    assert near.triple.gamma < 0.9 * near_before.triple.gamma
    assert near.cases[0].own
    assert far == far_before


def test_ten_corrections_halve_the_error_on_unseen_pages(taught):
    def error(cases):
        return np.mean(
            [
                distance(
                    page.page_histogram,
                    make_lookup_table(predict("combined", page.index, cases).triple, "stretch"),
                    make_lookup_table(page.triple, "stretch"),
                )
                for page in map(lighter, PAGES[10:])
            ]
        )

    assert error(taught(map(lighter, PAGES[:10]))) < error(BASE) / 2


def test_a_published_method_uses_own_cases_alone_if_there_are_any_for_it(taught):
    stretch = taught([lighter(PAGES[0])])
    assert not any(case.own for case in predict("interp2x3", PAGES[1].index, stretch).cases)
    clip = taught([replace(lighter(PAGES[0]), curve="clip")])
    assert predict("interp2x3", PAGES[1].index, clip).triple == lighter(PAGES[0]).triple
