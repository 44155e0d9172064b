import shutil

import numpy as np

from georges_plugin.casebase.schema import STARTER
from georges_plugin.casebase.store import load_cases, load_whole_cases
from georges_plugin.imaging.cleaning.filter import make_lookup_table
from georges_plugin.reasoning.maintenance import select_representatives
from georges_plugin.reasoning.methods import predict
from georges_plugin.research.evaluation.triples import distance


def test_a_tenth_of_the_cases_predicts_unseen_pages_nearly_as_well():
    cases = load_cases(STARTER).of_curve("stretch")
    base, unseen = (
        cases.select(np.arange(150, len(cases))),
        load_whole_cases(STARTER, cases.ids[:150]),
    )
    pruned = base.select(np.isin(base.ids, select_representatives(base, 0.1)))

    def error(cases):
        return np.mean(
            [
                distance(
                    case.page_histogram,
                    make_lookup_table(predict("combined", case.index, cases).triple, "stretch"),
                    make_lookup_table(case.triple, "stretch"),
                )
                for case in unseen
            ]
        )

    assert len(pruned) == round(len(base) / 10)
    assert error(pruned) < 1.25 * error(base)


def test_pruning_in_place_keeps_a_copy_of_the_whole(georges, tmp_path):
    base, whole = shutil.copy(STARTER, tmp_path / "a.sqlite"), len(load_cases(STARTER))
    georges("cases", "prune", "--casebase", base)
    assert len(load_cases(base)) == round(whole / 10)
    assert base.stat().st_size < STARTER.stat().st_size / 5
    georges("cases", "prune", "--casebase", base, "--keep", 0.5)
    copies = sorted(tmp_path.glob("a.before-prune-*.sqlite"))
    assert [len(load_cases(path)) for path in copies] == [whole, round(whole / 10)]
    assert "exists" in georges("cases", "prune", "-o", base, status=2).stderr
