"""What the pages round a page say of it: on which side its fold lies, and what paper it is on."""

from collections.abc import Mapping

import numpy as np

from georges_plugin.model.kinds import AS_SCANNED
from georges_plugin.model.profile import Profile
from georges_plugin.model.regions import Fold

NEIGHBOURS = 6  # places before and after
LEAST_VOTES, MAJORITY = 2, 3  # for a side; and so many times those against it
SAME_PAPER = 0.08  # of each channel

Profiles = Mapping[int, Profile]
"""The profiles of a volume's pages, by their places."""


def select_backed_folds(place: int, profiles: Profiles) -> list[Fold]:
    """Return those of a page's unsure folds that lie on the side where the volume is bound.

    That side alternates from page to page. A margin that is ruled at the left of each does not.
    """
    around = {
        other - place: profiles[other].bound_side
        for other in range(place - NEIGHBOURS, place + NEIGHBOURS + 1)
        if other in profiles and profiles[other].bound_side
    }
    backed = []
    for fold in profiles[place].folds:
        agreeing = sum(side == fold.side * (-1) ** away for away, side in around.items())
        if agreeing >= max(LEAST_VOTES, MAJORITY * (len(around) - agreeing)):
            backed.append(fold)
    return backed


def is_on_the_volumes_paper(place: int, profiles: Profiles) -> bool:
    """Return whether the margins of what seems a cover are the paper of the leaves round it."""
    if not (mount := profiles[place].mount):
        return False
    alike = []
    for step in -1, 1:
        others = (profiles.get(place + step * away) for away in range(1, NEIGHBOURS + 1))
        if leaf := next(
            (p for p in others if p and p.verdict.kind != AS_SCANNED and p.paper), None
        ):
            alike.append(np.abs(np.divide(mount.paper, leaf.paper) - 1).max() < SAME_PAPER)
    # A cover has leaves on one side only.
    return len(alike) == 2 and any(alike)
