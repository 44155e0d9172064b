"""Which pages are alike, and the groups that they form."""

from collections.abc import Sequence

import numpy as np

from georges_plugin.model.arrays import Floats
from georges_plugin.model.profile import Traits

# A difference of this much in one trait, or of a little less in several, makes pages unlike.
TOLERANCES = Traits(0.16, 0.2, 0.55, 0.26, 0.3, 0.12, 0.3, 0.17, 0.12, 0.08, 0.09, 0.32)
ALIKE = 1
OF_PAPER = np.isin(Traits._fields, ("paper", "redness", "yellowness"))
PICTURES = Traits._fields.index("pictures")
CANDIDATES = 64  # pages that are tried as the middle of each group


def tabulate(traits: Sequence[Traits]) -> Floats:
    return np.array(traits, np.float32).reshape(-1, len(Traits._fields))


def measure_distances(traits: Sequence[float] | Floats, others: Floats) -> Floats:
    """Return the distance to each row of a table. Between pictures, paper counts for less."""
    own = np.asarray(traits, np.float32)
    pictured = np.minimum(own[PICTURES], others[:, PICTURES, None])
    steps = (others - own) / (tabulate([TOLERANCES]) * (1 + 2 * pictured * OF_PAPER))
    return np.asarray(np.square(np.square(steps)).sum(axis=1) ** 0.25)


def find_groups(traits: Sequence[Traits]) -> list[list[int]]:
    """Return the positions in each group, in the order of their first pages.

    The page with the most others like it takes them all, and so on with those that are left.
    """
    rows, found = tabulate(traits), []
    left = np.arange(len(rows))
    while len(left):
        rest = rows[left]
        near = measure_distances(rest[0], rest) <= ALIKE
        # The first page that is left must find a group, so only those like it are tried.
        tried = rest[near][:: -(-np.count_nonzero(near) // CANDIDATES)]
        members = max(
            (measure_distances(row, rest) <= ALIKE for row in tried), key=np.count_nonzero
        )
        found.append(left[members].tolist())
        left = left[~members]
    return found
