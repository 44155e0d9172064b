"""The automatic evaluation of section 6.3 of the paper."""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from georges_plugin.casebase.store import Case, load_cases, load_documents, load_whole_cases
from georges_plugin.errors import CaseBaseError
from georges_plugin.imaging.cleaning.filter import make_lookup_table
from georges_plugin.model.arrays import Floats, Pixels
from georges_plugin.model.settings import METHODS
from georges_plugin.model.triple import CURVES, Triple
from georges_plugin.reasoning.cases import Cases
from georges_plugin.reasoning.methods import predict_among
from georges_plugin.research.evaluation.baselines import BASELINES

MAX_TARGETS = 300


@dataclass(frozen=True)
class Trial:
    """It has, by method, the distance in per cent on each target, and the median time for one."""

    cases: int
    distances: dict[str, list[float]]
    milliseconds: dict[str, float]

    def to_json(self) -> dict[str, Any]:
        methods = {
            name: {
                "mean": round(float(np.mean(values)), 3),
                "median": round(float(np.median(values)), 3),
                "worst": round(max(values), 3),
                "milliseconds": round(self.milliseconds[name], 3),
                "distances": [round(value, 3) for value in values],
            }
            for name, values in self.distances.items()
        }
        return {"cases": self.cases, "methods": methods}


def distance(histogram: Floats, first: Pixels, second: Pixels) -> float:
    """Return the normalised L1 distance, in per cent, between a page cleaned by two tables."""
    return float(histogram @ np.abs(first.astype(int) - second) / 2.55)


def evaluate_cases(
    casebase: Path, ideal: Path, sample: int, seed: int
) -> tuple[list[Case], list[Trial]]:
    """Predict the cases of `ideal` from those of other documents in `casebase`.

    A second trial draws `sample` cases at random, if the base has more.
    """
    rng = np.random.default_rng(seed)
    pool = load_cases(ideal)
    curve = max(CURVES, key=lambda name: np.count_nonzero(pool.curves == name))
    chosen = np.sort(rng.permutation(pool.of_curve(curve).ids)[:MAX_TARGETS])
    targets = load_whole_cases(ideal, chosen.tolist())
    cases, documents = load_cases(casebase).of_curve(curve), load_documents(casebase)
    bases = [cases]
    if len(cases) > sample:
        bases.append(cases.select(np.sort(rng.choice(len(cases), sample, replace=False))))
    trials = []
    for base in bases:
        sources = np.array([documents[case_id] for case_id in base.ids], dtype=str)
        if any(set(sources) <= {target.provenance.document} for target in targets):
            raise CaseBaseError(
                casebase,
                f"needs cases for the {curve} curve from two documents or more: a page is never "
                "predicted from its own document",
            )
        trials.append(_trial(base, sources, targets))
    return targets, trials


def _trial(cases: Cases, documents: np.ndarray, targets: list[Case]) -> Trial:
    distances, times = defaultdict(list), defaultdict(list)
    for target in targets:
        ideal = make_lookup_table(target.triple, target.curve)
        others = cases.select(documents != target.provenance.document)
        for name, cleaner in _cleaners(target, others).items():
            start = time.perf_counter()
            table = cleaner()
            times[name].append(1000 * (time.perf_counter() - start))
            distances[name].append(distance(target.page_histogram, table, ideal))
    return Trial(len(cases), distances, {name: float(np.median(t)) for name, t in times.items()})


def _cleaners(target: Case, cases: Cases) -> dict[str, Callable[[], Pixels]]:
    def predicted(method: str) -> Pixels:
        return make_lookup_table(predict_among(method, target.index, cases).triple, target.curve)

    fixed = Triple(*np.median(cases.triples, axis=0))
    return {
        **{method: partial(predicted, method) for method in METHODS},
        "fixed triple": partial(make_lookup_table, fixed, target.curve),
        **{name: partial(table, target.page_histogram) for name, table in BASELINES.items()},
    }
