import numpy as np
import pytest

from georges_plugin import Triple
from georges_plugin.casebase.location import STARTER
from georges_plugin.casebase.store import load_cases
from georges_plugin.cleaning.filter import apply_filter
from georges_plugin.synthesis.fitting import fit_triple
from georges_plugin.synthesis.starter import build_starter
from material import scan


def test_fitting_recovers_a_known_triple():
    triple = Triple(0.35, 0.62, 1.7)
    assert list(fit_triple(scan(1), apply_filter(scan(1), triple))) == pytest.approx(
        list(triple), abs=0.004
    )


def test_the_seed_rebuilds_the_shipped_cases(tmp_path):
    """Within a tolerance: glyph outlines and JPEG differ a little between library versions."""
    assert build_starter(tmp_path / "base", pages=11) == 11
    rebuilt, shipped = load_cases(tmp_path / "base"), load_cases(STARTER)
    assert rebuilt.index_1x1 == pytest.approx(shipped.index_1x1[:11], abs=0.02)
    assert np.median(np.abs(rebuilt.triples - shipped.triples[:11])) < 0.02
