"""All that is decided about a page, as one value."""

from dataclasses import dataclass
from typing import Any

from georges_plugin.model.additions import Additions
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.settings import Settings
from georges_plugin.model.tones import USUAL_TONES, Tones
from georges_plugin.model.triple import Curve, Triple


@dataclass(frozen=True)
class Treatment:
    """The cleaned page depends on the scan, its OCR and this, and on nothing else.

    The triple was chosen for these `tones`. With `texture`, segmentation finds the pictures; a
    `restored` page goes through the deep prior.
    """

    triple: Triple
    curve: Curve
    tones: Tones
    additions: Additions
    texture: bool = False
    restored: bool = False

    @classmethod
    def of(
        cls, name: str, prediction: Prediction, tones: Tones | None, settings: Settings
    ) -> "Treatment":
        """What the document's settings make of the prediction for the page `name`."""
        ways_to_name = {"all", name, *["doubtful"] * prediction.doubtful}
        return cls(
            prediction.triple,
            prediction.curve,
            tones or USUAL_TONES,
            settings.additions,
            settings.texture,
            not ways_to_name.isdisjoint(settings.restored),
        )

    def to_json(self) -> dict[str, Any]:
        parts = {"tones": self.tones._asdict(), "additions": self.additions._asdict()}
        return {**vars(self), "triple": list(self.triple), **parts}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Treatment":
        parts = {"tones": Tones(**data["tones"]), "additions": Additions(**data["additions"])}
        return cls(**{**data, "triple": Triple(*data["triple"]), **parts})
