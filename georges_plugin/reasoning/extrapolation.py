"""Extrapolation: a is to b as c is to the target, for the indexes and so for the triples."""

import numpy as np

from georges_plugin.model.arrays import Floats
from georges_plugin.reasoning.cases import Answer, l1_distances, nearest

# The three cases come from this many nearest the target. The paper allows keeping only similar
# cases, and the search then needs no table of differences, which grows with the square.
POOL = 44
# Per cell of the index: analogies within a tenth of a grey level of the best are as good.
NEAR_TIE = 0.1 / 255


def extrapolate(indexes: Floats, triples: Floats, target: Floats) -> Answer | None:
    """Find three different cases that minimise `|(b - a) - (t - c)|` in L1.

    The answer is `y_c + y_b - y_a`. Where that is no valid triple, the next best analogy is taken;
    None if none is left. Among near-ties, the cases nearest the target win.

    >>> indexes = np.array([[0.3], [0.4], [0.6]])
    >>> triples = np.array([[0.1, 0.5, 1], [0.2, 0.6, 1], [0.3, 0.8, 2]])
    >>> extrapolate(indexes, triples, np.array([0.7])).triple.round(6).tolist()
    [0.4, 0.9, 2.0]
    """
    distances = l1_distances(indexes, target)
    rows = nearest(distances, POOL)
    # b and c play the same part, so each pair counts once. Below, rows are a and columns (b, c).
    b, c = np.triu_indices(len(rows), 1)
    a = np.arange(len(rows))[:, None]

    def solve(values: Floats) -> Floats:
        return np.asarray((values[b] + values[c]) - values[a])

    black_level, white_level, gamma = map(solve, triples[rows].T)
    valid = (black_level >= 0) & (black_level <= white_level) & (white_level <= 1) & (gamma > 0)
    valid &= (a != b) & (a != c)
    if not valid.any():
        return None
    dissimilarity = np.where(valid, 0.0, np.inf)
    for cell in (indexes[rows] - target).T:
        dissimilarity += np.abs(solve(cell))
    first, pair = np.nonzero(dissimilarity <= dissimilarity.min() + NEAR_TIE * len(target))
    analogies = rows[np.stack([first, b[pair], c[pair]], axis=1)]
    row_a, row_b, row_c = map(int, analogies[distances[analogies].sum(axis=1).argmin()])
    return Answer(triples[row_b] + triples[row_c] - triples[row_a], (row_a, row_b, row_c))
