"""Approximation: the triple of the most similar case."""

from georges_plugin.model.arrays import Floats
from georges_plugin.reasoning.cases import Answer, l1_distances


def approximate(indexes: Floats, triples: Floats, target: Floats) -> Answer:
    """Return the case nearest to `target` in L1; on a tie, the first one."""
    row = int(l1_distances(indexes, target).argmin())
    return Answer(triples[row], (row,))
