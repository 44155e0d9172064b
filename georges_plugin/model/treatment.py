"""All that is decided about a page, as one value."""

from dataclasses import dataclass, replace
from typing import Any

from georges_plugin.model.box import Box
from georges_plugin.model.decision import Zone
from georges_plugin.model.frames import Frame
from georges_plugin.model.kinds import AS_SCANNED, PICTURE, TEXT, Kind
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.regions import Region
from georges_plugin.model.settings import PLAIN, Additions, Settings
from georges_plugin.model.tones import USUAL_TONES, Tones
from georges_plugin.model.triple import Curve, Triple


@dataclass(frozen=True)
class Treatment:
    """The cleaned page depends on the scan, its OCR, this and the `other_side` that it names.

    The triple was chosen for these `tones`. With `texture`, segmentation finds the pictures; a
    `restored` page goes through the deep prior. Only `text` gets the triple. Only the reports of
    releases before 0.4 have `spared` boxes, which are unused. The `zones` are an operator's. The
    `things` are None for a page that needed no layout, or that an earlier release published. The
    two leaves of a spread may have their other sides in two scans, and so a `second_side`. After
    cleaning, each of the `frames` takes a page out of it; they are in reading order.
    """

    triple: Triple
    curve: Curve
    tones: Tones
    additions: Additions
    texture: bool = False
    restored: bool = False
    kind: Kind = TEXT
    spared: tuple[Box, ...] = ()
    other_side: str | None = None
    zones: tuple[Zone, ...] = ()
    things: tuple[Region, ...] | None = None
    second_side: str | None = None
    frames: tuple[Frame, ...] = ()

    @classmethod
    def of(
        cls, name: str, prediction: Prediction, tones: Tones | None, settings: Settings
    ) -> "Treatment":
        """Return what the document's settings make of the prediction for the page `name`."""
        ways_to_name = {"all", name, "doubtful" if prediction.is_hard(settings.audits) else name}
        return cls(
            prediction.triple,
            prediction.curve,
            tones or USUAL_TONES,
            settings.additions,
            settings.texture,
            not ways_to_name.isdisjoint(settings.restored),
        )

    @property
    def other_sides(self) -> list[str]:
        return [name for name in (self.other_side, self.second_side) if name]

    @property
    def picture_zones(self) -> list[Box]:
        return [zone.box for zone in self.zones if zone.sort == PICTURE]

    @property
    def is_plain(self) -> bool:
        """Return whether the triple is all that is applied, so that no layout is needed."""
        return self.additions == PLAIN and self.kind == TEXT and not self.picture_zones

    def of_kind(self, kind: Kind, keeps_margins: bool = True) -> "Treatment":
        """Return the treatment for this kind. An as-scanned page keeps its margins unless clean."""
        margins = self.additions.margins and not (kind == AS_SCANNED and keeps_margins)
        additions = self.additions._replace(margins=margins)
        return replace(
            self,
            kind=kind,
            additions=additions,
            restored=self.restored and kind == TEXT,
            other_side=None if kind == AS_SCANNED else self.other_side,
            second_side=None if kind == AS_SCANNED else self.second_side,
        )

    def to_json(self) -> dict[str, Any]:
        parts = {"tones": self.tones._asdict(), "additions": self.additions._asdict()}
        return {
            **vars(self),
            "triple": list(self.triple),
            "spared": [list(b) for b in self.spared],
            "zones": list(map(str, self.zones)),
            "things": None if self.things is None else [t.to_json() for t in self.things],
            "frames": [frame.to_json() for frame in self.frames],
            **parts,
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Treatment":
        parts = {"tones": Tones(**data["tones"]), "additions": Additions(**data["additions"])}
        things = data.get("things")
        return cls(
            **{
                **data,
                "triple": Triple(*data["triple"]),
                "spared": tuple(Box(*b) for b in data["spared"]),
                "zones": tuple(map(Zone.parse, data.get("zones", ()))),
                "things": None if things is None else tuple(map(Region.from_json, things)),
                "frames": tuple(map(Frame.from_json, data.get("frames", ()))),
                **parts,
            }
        )
