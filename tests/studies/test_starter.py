import numpy as np
import pytest

from georges_plugin import Triple
from georges_plugin.casebase.schema import STARTER
from georges_plugin.casebase.store import load_cases
from georges_plugin.imaging.cleaning.filter import make_lookup_table
from georges_plugin.research.ideal_triple import fit_triple
from georges_plugin.research.starter import build_starter


@pytest.mark.parametrize("curve", ["clip", "stretch"])
def test_fitting_recovers_a_known_triple(curve):
    triple = Triple(0.35, 0.62, 1.1)
    costs = np.abs(make_lookup_table(triple, curve)[:, None] - np.arange(256))
    assert list(fit_triple(costs, curve)) == pytest.approx(list(triple), abs=0.004)


def test_the_seed_rebuilds_the_shipped_cases(tmp_path):
    """Within a tolerance: glyph outlines and JPEG differ a little between library versions."""
    assert build_starter(tmp_path / "base", pages=11) == 24  # the last two have show-through
    rebuilt, shipped = load_cases(tmp_path / "base"), load_cases(STARTER)
    assert rebuilt.index_1x1[:22] == pytest.approx(shipped.index_1x1[:22], abs=0.02)
    assert np.median(np.abs(rebuilt.triples[:22] - shipped.triples[:22])) < 0.02
