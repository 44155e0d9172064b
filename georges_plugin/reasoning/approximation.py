"""Approximation: the triple of the most similar case."""

from georges_plugin.model.arrays import Floats
from georges_plugin.reasoning.cases import Answer, l1_distances


def approximate(indexes: Floats, triples: Floats, target: Floats) -> Answer:
    """The case nearest `target` in L1; the first one if several are as near."""
    row = int(l1_distances(indexes, target).argmin())
    return Answer(triples[row], (row,))
