"""Choosing the few cases that can stand for a whole base."""

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats, Integers
from georges_plugin.model.triple import CURVES
from georges_plugin.reasoning.cases import Cases
from georges_plugin.reasoning.combination import features, to_relative

MIN_KEPT = 5


def select_representatives(cases: Cases, share: float) -> Integers:
    """Return the ids to keep: `share` of the cases of each curve, and at least `MIN_KEPT`.

    The cases are clustered by their indexes, so that rare kinds of page keep a case. Each cluster
    keeps the member nearest its centre and its usual triple, which also drops odd choices.
    """
    kept = []
    for curve in CURVES:
        group = cases.select(cases.curves == curve)
        count = max(round(share * len(group)), MIN_KEPT)
        kept.append(group.ids if count >= len(group) else group.ids[_rows(group, count)])
    return np.sort(np.concatenate(kept))


def _rows(cases: Cases, count: int) -> list[int]:
    indexes = np.hstack([features(cases.spread), cases.index_2x3])
    solutions = to_relative(cases.triples, cases.spread) * [3, 3, 0.3]
    cv2.setRNGSeed(1)
    criteria = (cv2.TERM_CRITERIA_MAX_ITER, 10, 0)
    _, labels, _ = cv2.kmeans(
        indexes.astype(np.float32), count, None, criteria, 1, cv2.KMEANS_PP_CENTERS
    )
    described = np.hstack([indexes, solutions])
    clusters = (np.flatnonzero(labels == label) for label in np.unique(labels))
    return [int(rows[_most_central(described[rows])]) for rows in clusters]


def _most_central(points: Floats) -> int:
    return int(np.abs(points - np.median(points, axis=0)).sum(axis=1).argmin())
