"""The cases as arrays, and the search for those nearest a target."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from georges_plugin.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Cases:
    """One row per case: its id, its triple (n x 3) and its indexes (n x 1 and n x 6)."""

    ids: Integers
    triples: Floats
    index_1x1: Floats
    index_2x3: Floats

    def __len__(self) -> int:
        return len(self.ids)


class Answer(NamedTuple):
    """Black level, white level and gamma, and the rows of the cases that gave them."""

    triple: Floats
    rows: tuple[int, ...]


def nearest(distances: Floats, count: int) -> Integers:
    """The rows of the `count` smallest distances, nearest first.

    >>> nearest(np.array([0.5, 0.1, 0.9, 0.3]), 2).tolist()
    [1, 3]
    """
    rows = np.arange(len(distances))
    if count < len(rows):
        rows = np.sort(np.argpartition(distances, count)[:count])
    return rows[np.argsort(distances[rows], kind="stable")]


def l1_distances(indexes: Floats, target: Floats) -> Floats:
    return np.asarray(np.abs(indexes - target).sum(axis=1))
