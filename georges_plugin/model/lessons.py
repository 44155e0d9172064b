"""What an operator has taught about a sort of page. It is a case without a triple."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from georges_plugin.model.box import Box
from georges_plugin.model.decision import ZONE_TYPES, Decision
from georges_plugin.model.profile import Traits

SWITCHES = "treatment", "colour", "margins"
TEACHABLE = (*SWITCHES, "zones")


class ColourShare(NamedTuple):
    """This share of the scan has about this colour, which is given in shares of the paper's."""

    share: float
    red: float
    green: float
    blue: float


class TaughtZone(NamedTuple):
    """It holds a zone, as shares of the scan and of the box round the leaves, and what lay in it.

    That was writing on the share `marks` of the scan, and `patches` that were not bare paper, the
    largest first. If that one was a thing of its own, its `middle` is given as shares of the zone.
    """

    sort: str
    on_scan: Box
    on_leaf: Box
    marks: float
    patches: tuple[ColourShare, ...]
    middle: tuple[float, float] | None = None


@dataclass(frozen=True)
class Lesson:
    """The page with this `fingerprint` has these `traits`, and pages like it get the `choices`.

    Those hold no zones, which are in `places`. `id` is 0 until the lesson is in a case base.
    """

    fingerprint: str
    document: str
    page: str
    added: str
    traits: Traits
    lean: int
    choices: Decision
    places: tuple[TaughtZone, ...] = ()
    id: int = 0

    @property
    def teaches(self) -> dict[str, Any]:
        zones = {"zones": [place.sort for place in self.places]} if self.places else {}
        return self.choices.to_json() | zones

    def to_json(self) -> dict[str, Any]:
        """Return all of the lesson but where it comes from."""
        return {
            "choices": self.choices.to_json(),
            "places": [place._asdict() for place in self.places],
            "traits": self.traits._asdict(),
            "lean": self.lean,
        }

    @classmethod
    def from_json(cls, origin: tuple[str, ...], data: Any, case_id: int = 0) -> "Lesson":
        """Read a lesson, or raise ValueError if it is damaged. `origin` has its first fields."""
        try:
            choices = Decision.from_json(data["choices"])
            traits = Traits._make(_parse_numbers(data["traits"][name] for name in Traits._fields))
            places = tuple(map(_parse_zone, data["places"]))
            is_sound = data["lean"] in (-1, 0, 1) and set(choices.to_json()) <= set(SWITCHES)
            is_sound &= bool(places or choices.to_json())
        except (ValueError, TypeError, LookupError, OverflowError):
            is_sound = False
        if not is_sound:
            raise ValueError("the lesson is damaged")
        fingerprint, document, page, added = origin
        return cls(
            fingerprint, document, page, added, traits, data["lean"], choices, places, case_id
        )


def _parse_zone(data: Any) -> TaughtZone:
    on_scan, on_leaf = (Box._make(_parse_numbers(data[name])) for name in ("on_scan", "on_leaf"))
    if data["sort"] not in ZONE_TYPES or on_scan.is_empty or on_leaf.is_empty:
        raise ValueError
    patches = tuple(ColourShare._make(_parse_numbers(patch)) for patch in data["patches"])
    marks, x, y = _parse_numbers([data["marks"], *(data["middle"] or (0, 0))])
    middle = (x, y) if data["middle"] and patches else None
    return TaughtZone(data["sort"], on_scan, on_leaf, marks, patches, middle)


def _parse_numbers(values: Any) -> list[float]:
    numbers = list(map(float, values))
    if not math.hypot(*numbers) < 1e6:
        raise ValueError
    return numbers


class UsedLesson(NamedTuple):
    """A page got these `choices` from the lesson with this `id`, taught on another `page`."""

    id: int
    document: str
    page: str
    choices: Decision

    def to_json(self) -> dict[str, Any]:
        return self._asdict() | {"choices": self.choices.to_json()}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "UsedLesson":
        return cls(data["id"], data["document"], data["page"], Decision.from_json(data["choices"]))
