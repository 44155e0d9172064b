"""The cases as arrays, and approximation: the search for those nearest to a target."""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np
import xxhash
from numpy.typing import NDArray

from georges_plugin.imaging.dirtiness.index import INK, PAPER
from georges_plugin.model.arrays import Floats, Integers, Mask
from georges_plugin.model.tones import Tones
from georges_plugin.model.triple import Curve


@dataclass(frozen=True, eq=False)
class Cases:
    """Each array has one row a case: its id, triple, curve and indexes of 1, 6 and 7 columns.

    `own` is false for starter cases, whose ids may be those of own cases too. `between_lines`
    is not a number for a case that was stored without it.
    """

    ids: Integers
    triples: Floats
    curves: NDArray[np.str_]
    index_1x1: Floats
    index_2x3: Floats
    spread: Floats
    own: Mask
    fingerprints: NDArray[np.str_]
    word_heights: Floats
    between_lines: Floats

    @property
    def digest(self) -> str:
        """A checksum that is the same for the same cases, whatever else their base holds."""
        arrays = (getattr(self, field.name) for field in fields(self))
        return xxhash.xxh3_128_hexdigest(b"".join(array.tobytes() for array in arrays))

    def taught_tones(self, fingerprint: str) -> Tones:
        """Return the tones that the triple of this page's own case was chosen for."""
        row = self.fingerprints.tolist().index(fingerprint)
        ink, paper = self.spread[row, [INK, PAPER]].tolist()
        return Tones(ink, paper, self.word_heights[row].item())

    def with_fingerprint(self, old: str | None, new: str) -> "Cases":
        """Return the cases with a page's under its `new` fingerprint. A later case of it wins."""
        if not old or new in self.fingerprints:
            return self
        renamed = np.where(self.fingerprints == old, new, self.fingerprints)
        return replace(self, fingerprints=renamed)

    def joined(self, other: "Cases") -> "Cases":
        pairs = ((getattr(self, field.name), getattr(other, field.name)) for field in fields(self))
        return Cases(*map(np.concatenate, pairs))

    def select(self, rows: Mask | Integers) -> "Cases":
        return Cases(*(getattr(self, field.name)[rows] for field in fields(self)))

    def of_curve(self, curve: Curve) -> "Cases":
        rows = self.curves == curve
        return self if rows.all() else self.select(rows)

    def __len__(self) -> int:
        return len(self.ids)


class Answer(NamedTuple):
    """An answer has a black level, a white level and a gamma, and the rows of the cases used."""

    triple: Floats
    rows: tuple[int, ...]


def nearest(distances: Floats, count: int) -> Integers:
    """Return the rows of the `count` smallest distances, nearest first.

    >>> nearest(np.array([0.5, 0.1, 0.9, 0.3]), 2).tolist()
    [1, 3]
    """
    rows = np.arange(len(distances))
    if count < len(rows):
        rows = np.sort(np.argpartition(distances, count)[:count])
    return rows[np.argsort(distances[rows], kind="stable")]


def l1_distances(indexes: Floats, target: Floats) -> Floats:
    return np.asarray(np.abs(indexes - target).sum(axis=1))


def approximate(indexes: Floats, triples: Floats, target: Floats) -> Answer:
    """Return the case nearest to `target` in L1; on a tie, the first one."""
    row = int(l1_distances(indexes, target).argmin())
    return Answer(triples[row], (row,))
