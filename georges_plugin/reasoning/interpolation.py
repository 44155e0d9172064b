"""Interpolation: a triple between those of two cases that the target lies between."""

import numpy as np

from georges_plugin.model.arrays import Floats
from georges_plugin.reasoning.cases import Answer, nearest

# Pairs are drawn from this many cases nearest the target: 11,166 cases would make 62 million.
POOL = 256
TIE = 1e-12


def interpolate(indexes: Floats, triples: Floats, target: Floats) -> Answer | None:
    """Find the segment [b, c] that passes closest to the target t; None if there is none.

    t must project strictly inside it: `0 < s < 1` for `s = (c-b).(t-b) / |c-b|^2`. Among segments
    as close, the shortest wins. The answer is `y_b + s (y_c - y_b)`.

    >>> indexes, triples = np.array([[0.4], [0.8]]), np.array([[0.2, 0.6, 1], [0.4, 1.0, 2]])
    >>> interpolate(indexes, triples, np.array([0.5])).triple.round(6).tolist()
    [0.25, 0.7, 1.25]
    """
    offsets = indexes - target
    pair = _find_bracket(offsets[:, 0]) if len(target) == 1 else _closest_segment(offsets)
    if pair is None:
        return None
    b, c = pair
    along = offsets[c] - offsets[b]
    share = -(along @ offsets[b]) / (along @ along)
    return Answer(triples[b] + share * (triples[c] - triples[b]), pair)


def _find_bracket(offsets: Floats) -> tuple[int, int] | None:
    """Return the tightest pair round the target: in one dimension, all are at distance 0."""
    below, above = np.flatnonzero(offsets < 0), np.flatnonzero(offsets > 0)
    if not len(below) or not len(above):
        return None
    return int(below[offsets[below].argmax()]), int(above[offsets[above].argmin()])


def _closest_segment(offsets: Floats) -> tuple[int, int] | None:
    rows = nearest(np.square(offsets).sum(axis=1), POOL)
    # With the target as origin, everything follows from the dot products of the cases.
    dots = np.einsum("bi,ci->bc", offsets[rows], offsets[rows])
    squares = dots.diagonal()
    from_b = squares[:, None] - dots  # (c-b).(t-b); its transpose is -(c-b).(t-c)
    b, c = np.nonzero(np.triu((from_b > TIE) & (from_b.T > TIE), 1))
    if not len(b):
        return None
    lengths = from_b[b, c] + from_b[c, b]
    distances = squares[b] - from_b[b, c] ** 2 / lengths
    best = np.where(distances <= distances.min() + TIE, lengths, np.inf).argmin()
    return int(rows[b[best]]), int(rows[c[best]])
