"""What an operator has decided about one page."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from georges_plugin.errors import UsageError
from georges_plugin.model.additions import COLOURS, Colour
from georges_plugin.model.box import Box
from georges_plugin.model.kinds import AS_SCANNED, KINDS, PICTURE, Kind
from georges_plugin.model.settings import Settings

WHITE = "white"
ZONE_SORTS = PICTURE, AS_SCANNED, WHITE


class Zone(NamedTuple):
    """A box, in the scan's pixels, to keep as a picture, keep as scanned, or make white."""

    sort: str
    box: Box

    @classmethod
    def parse(cls, text: str) -> "Zone":
        """
        >>> Zone.parse("white:10,20,30,40").box.right
        40.0
        """
        sort, _, numbers = text.partition(":")
        try:
            box = Box(*map(float, numbers.split(",")))
        except (ValueError, TypeError):
            box = None
        if sort not in ZONE_SORTS or not box or not math.isfinite(sum(box)) or box.is_empty:
            sorts = ", ".join(ZONE_SORTS)
            raise UsageError(
                f"zone {text!r}: expected SORT:X,Y,WIDTH,HEIGHT, with a sort of {sorts}"
            )
        return cls(sort, box)

    def __str__(self) -> str:
        return f"{self.sort}:{','.join(f'{number:g}' for number in self.box)}"


@dataclass(frozen=True)
class Choices:
    """Whatever is None is left to the document's settings. Later zones lie over earlier ones.

    `approved` sums up the published page that an operator approved. It changes no pixel.
    """

    treatment: Kind | None = None
    colour: Colour | None = None
    margins: bool | None = None
    other_side: bool | None = None
    zones: tuple[Zone, ...] = ()
    approved: str | None = None

    def over(self, settings: Settings) -> Settings:
        """The settings for this page."""
        chosen = {
            name: value
            for name, value in self.to_json().items()
            if name not in ("zones", "approved")
        }
        return replace(settings, **chosen) if chosen else settings

    def to_json(self) -> dict[str, Any]:
        """Only what was decided."""
        values = vars(self) | {"zones": list(map(str, self.zones)) or None}
        return {name: value for name, value in values.items() if value is not None}

    @classmethod
    def from_json(cls, data: Any) -> "Choices":
        """Raises ValueError if it is damaged."""
        try:
            found = cls(**data | {"zones": tuple(map(Zone.parse, data.get("zones", ())))})
        except (TypeError, AttributeError, UsageError):
            raise ValueError("the decision is damaged") from None
        switches = {type(found.margins), type(found.other_side)} <= {bool, type(None)}
        switches &= isinstance(found.approved, str | None)
        if (
            not switches
            or found.treatment not in (None, *KINDS)
            or found.colour not in (None, *COLOURS)
        ):
            raise ValueError("the decision is damaged")
        return found
