"""Finding the lessons that hold for a page."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np

from georges_plugin.imaging.groups.likeness import ALIKE, measure_distances, tabulate
from georges_plugin.imaging.groups.places import transfer_zone
from georges_plugin.model.decision import Decision, Zone
from georges_plugin.model.lessons import SWITCHES, Lesson, UsedLesson
from georges_plugin.model.profile import Profile

AS_NEAR = 0.35  # lessons whose distances from a page differ by less are equally near it
MOST_WITH_ZONES = 8  # lessons whose zones are tried on a page


class Teacher:
    """It holds the `lessons`, oldest first. Those from other documents leave alone the keys that
    are `given` in this one's settings.
    """

    def __init__(
        self, lessons: Sequence[Lesson], homes: Collection[str], given: Collection[str]
    ) -> None:
        self._lessons, self._homes, self._given = lessons, homes, given
        self._traits = tabulate([lesson.traits for lesson in lessons])

    def advise(self, profile: Profile | None, decided: Decision) -> tuple[UsedLesson, ...]:
        """Return the lessons that hold for a page, on whatever was not `decided` about it."""
        if not (profile and self._lessons):
            return ()
        far = measure_distances(profile.traits, self._traits)
        alike, advice = np.flatnonzero(far <= ALIKE).tolist(), dict[int, Decision]()

        def add(row: int, **changes: Any) -> None:
            advice[row] = replace(advice.get(row, Decision()), **changes)

        for key in SWITCHES:
            has_own = getattr(decided, key) is not None
            if has_own or (key == "treatment" and decided.things is not None):
                continue
            if rows := [row for row in alike if self._says(self._lessons[row], key)]:
                row = next(_rank(rows, far))
                add(row, **{key: getattr(self._lessons[row].choices, key)})
        taken = list(decided.zones)
        ranked = _rank([row for row in alike if self._lessons[row].places], far)
        for row, _ in zip(ranked, range(MOST_WITH_ZONES), strict=False):
            lesson = self._lessons[row]
            found = (transfer_zone(place, lesson.lean, profile) for place in lesson.places)
            if zones := [zone for zone in found if zone and not _is_taken(zone, taken)]:
                add(row, zones=tuple(zones))
                taken += zones
        return tuple(self._used(row, choices) for row, choices in sorted(advice.items()))

    def _says(self, lesson: Lesson, key: str) -> bool:
        gives_way = key in self._given and lesson.document not in self._homes
        return getattr(lesson.choices, key) is not None and not gives_way

    def _used(self, row: int, choices: Decision) -> UsedLesson:
        lesson = self._lessons[row]
        return UsedLesson(lesson.id, PurePath(lesson.document).name, lesson.page, choices)


def _rank(rows: list[int], far: np.ndarray) -> Iterator[int]:
    """Yield the nearest lesson first. Of those that are as near, the newest comes first."""
    while rows:
        nearest = far[rows].min()
        yield (best := max(row for row in rows if far[row] < nearest + AS_NEAR))
        rows = [row for row in rows if row != best]


def _is_taken(zone: Zone, others: Sequence[Zone]) -> bool:
    """Return whether another zone is about the same place: it has half of the smaller one."""
    own = zone.box
    for _, box in others:
        across = min(own.right, box.right) - max(own.x, box.x)
        down = min(own.bottom, box.bottom) - max(own.y, box.y)
        if 2 * max(across, 0) * max(down, 0) > min(own.width * own.height, box.width * box.height):
            return True
    return False
