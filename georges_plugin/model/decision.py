"""What an operator has decided about one page."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from georges_plugin.errors import UsageError
from georges_plugin.model.affine import Affine
from georges_plugin.model.box import Box
from georges_plugin.model.document import Scan
from georges_plugin.model.kinds import AS_SCANNED, KINDS, PICTURE, Kind
from georges_plugin.model.listing import Listing
from georges_plugin.model.regions import Region
from georges_plugin.model.settings import COLOURS, Colour, Settings
from georges_plugin.model.triple import CURVES, Curve, Triple
from georges_plugin.model.turn import TURNS

WHITE = "white"
ZONE_TYPES = PICTURE, AS_SCANNED, WHITE
SETTINGS = "treatment", "colour", "margins", "other_side"  # that a decision can overrule
FARTHEST, STEEPEST = 10**6, 45  # pixels and degrees

# Among the approvals: the decision has changed in a way that the journal of release 0.2 hides.
REVISED = "revised"


class Zone(NamedTuple):
    """A zone is a box on the scan, to keep as a picture, keep as scanned, or make white."""

    sort: str
    box: Box

    @classmethod
    def parse(cls, text: str) -> "Zone":
        """Read `TYPE:X,Y,WIDTH,HEIGHT`.

        >>> Zone.parse("white:10,20,30,40").box.right
        40.0
        """
        sort, _, numbers = text.partition(":")
        try:
            box = Box(*map(float, numbers.split(",")))
        except (ValueError, TypeError):
            box = None
        if sort not in ZONE_TYPES or not box or not math.isfinite(sum(box)) or box.is_empty:
            sorts = ", ".join(ZONE_TYPES)
            raise UsageError(
                f"zone {text!r}: expected SORT:X,Y,WIDTH,HEIGHT, with a sort of {sorts}"
            )
        return cls(sort, box)

    def __str__(self) -> str:
        return f"{self.sort}:{','.join(f'{number:g}' for number in self.box)}"


@dataclass(frozen=True)
class Decision:
    """Whatever is None is left to the document's settings. Later zones lie over earlier ones.

    The `triple` is for the `curve`. If it was chosen on another page, `chosen_for` holds that
    page's ink and paper, and the triple is carried to this one's. `approved` sums up each published
    form of the page that an operator approved, with spaces between. It changes no pixel. The
    `things` take the place of all those that the layout finds.

    `split` gives the x of the gutter at the top and the bottom; empty, it keeps the scan whole.
    `angles` and `crops` are those of its frames from left to right, and count while it has so many.
    These three are on the scan after its `turn`, which is in degrees clockwise. Zones and regions
    are stored on the scan as it is in its file. The `listings` hold the latest one last.
    """

    treatment: Kind | None = None
    colour: Colour | None = None
    margins: bool | None = None
    other_side: bool | None = None
    zones: tuple[Zone, ...] = ()
    triple: Triple | None = None
    curve: Curve | None = None
    chosen_for: tuple[float, float] | None = None
    approved: str | None = None
    things: tuple[Region, ...] | None = None
    split: tuple[float, ...] | None = None
    angles: tuple[float | None, ...] = ()
    crops: tuple[Box | None, ...] = ()
    turn: int | None = None
    listings: tuple[Listing, ...] = ()

    @property
    def cleaning(self) -> "Decision":
        """The part of the decision that has a say in the page's image."""
        return replace(self, approved=None, listings=())

    @property
    def is_framed(self) -> bool:
        return self.split is not None or bool(self.angles or self.crops)

    @property
    def approvals(self) -> list[str]:
        return (self.approved or "").split()

    def replacing(self, old: "Decision") -> "Decision":
        """Return the decision, marked as `REVISED` if no published page shows that `old` ended."""
        is_hidden = (old.treatment and not self.treatment) or (
            old.other_side is not self.other_side and self.other_side is not False
        )
        if not (is_hidden and self.approved) or REVISED in self.approvals:
            return self
        return replace(self, approved=f"{self.approved} {REVISED}")

    def scaled(self, across: float, down: float) -> "Decision":
        """Return the same choices for a scan whose pixels are so many times more."""
        if (across, down) == (1, 1):
            return self
        scale = Affine(a=across, e=down)
        return replace(
            self._moved(scale),
            split=self.split and tuple(x * across for x in self.split),
            crops=tuple(box and Box(*map(round, scale.box(box))) for box in self.crops),
        )

    def on_scan(self, scan: Scan) -> "Decision":
        """Return a stored decision in the pixels that the scan is read with today."""
        scaled = self.scaled(*scan.scale)
        return scaled._moved(scan.turn.matrix) if scan.turn else scaled

    def as_stored(self, scan: Scan) -> "Decision":
        """Return the decision in the pixels that the case base has for the scan."""
        across, down = scan.scale
        unturned = self._moved(scan.turn.matrix.inverse) if scan.turn else self
        return unturned.scaled(1 / across, 1 / down)

    def _moved(self, matrix: Affine) -> "Decision":
        def region(old: Region) -> Region:
            points = map(matrix.point, old.outline)
            return old._replace(outline=tuple((round(x), round(y)) for x, y in points))

        return replace(
            self,
            zones=tuple(zone._replace(box=matrix.box(zone.box)) for zone in self.zones),
            things=self.things and tuple(map(region, self.things)),
        )

    def without_triple(self) -> "Decision":
        return replace(self, triple=None, curve=None, chosen_for=None)

    def over(self, settings: Settings) -> Settings:
        """Return the settings for this page."""
        chosen = {name: value for name, value in self.to_json().items() if name in SETTINGS}
        return replace(settings, **chosen) if chosen else settings

    def to_json(self) -> dict[str, Any]:
        """Return only what was decided."""
        values = vars(self) | {
            "zones": list(map(str, self.zones)) or None,
            "triple": self.triple and list(self.triple),
            "chosen_for": self.chosen_for and list(self.chosen_for),
            "things": None if self.things is None else [t.to_json() for t in self.things],
            "split": None if self.split is None else list(self.split),
            "angles": list(self.angles) or None,
            "crops": [box and list(box) for box in self.crops] or None,
            "listings": {one.page: one.to_json() for one in self.listings} or None,
        }
        return {name: value for name, value in values.items() if value is not None}

    @classmethod
    def from_json(cls, data: Any) -> "Decision":
        """Read a stored decision, or raise ValueError if it is damaged."""
        try:
            triple, greys = data.get("triple"), data.get("chosen_for")
            things, split = data.get("things"), data.get("split")
            angles, crops = data.get("angles") or (), data.get("crops") or ()
            parsed = {
                "zones": tuple(map(Zone.parse, data.get("zones", ()))),
                "triple": None if triple is None else Triple(*triple),
                "chosen_for": None if greys is None else tuple(map(float, greys)),
                "things": None if things is None else tuple(map(Region.from_json, things)),
                "split": None if split is None else tuple(map(float, split)),
                "angles": tuple(None if angle is None else float(angle) for angle in angles),
                "crops": tuple(None if b is None else Box(*map(round, b)) for b in crops),
                "listings": tuple(Listing(k, **v) for k, v in data.get("listings", {}).items()),
            }
            found = cls(**data | parsed)
        except (TypeError, AttributeError, OverflowError, UsageError):
            raise ValueError("the decision is damaged") from None
        if not found._is_sound():
            raise ValueError("the decision is damaged")
        return found

    def _is_sound(self) -> bool:
        greys = (0, 1) if self.chosen_for is None else self.chosen_for
        return (
            {type(self.margins), type(self.other_side)} <= {bool, type(None)}
            and isinstance(self.approved, str | None)
            and type(self.turn) in (int, type(None))
            and self.turn in (None, *TURNS)
            and all(listing.is_sound for listing in self.listings)
            and self.treatment in (None, *KINDS)
            and self.colour in (None, *COLOURS)
            and self.curve in (CURVES if self.triple else [None])
            and [0 <= grey <= 1 for grey in greys] == [True, True]
            and [0 <= x < FARTHEST for x in self.split or (0, 0)] == [True, True]
            and max(len(self.angles), len(self.crops)) <= 2
            and all(abs(angle or 0) <= STEEPEST for angle in self.angles)
            and all(not b.is_empty and max(map(abs, b)) < FARTHEST for b in self.crops if b)
        )
