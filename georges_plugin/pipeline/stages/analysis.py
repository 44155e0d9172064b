"""What the analysis of a page gives. It is all that deciding knows of the page."""

from dataclasses import dataclass
from typing import Any

from georges_plugin.imaging.dirtiness.index import DirtinessIndex
from georges_plugin.model.box import Box
from georges_plugin.model.frames import Geometry
from georges_plugin.model.kinds import TEXT, Verdict
from georges_plugin.model.profile import Profile
from georges_plugin.model.reasons import Loss

PLAIN_TEXT = Verdict(TEXT)


@dataclass(frozen=True)
class MeasuredWords:
    """These `boxes` hold the words whose `index` was measured. `basis` says how they were found.

    They are occurrences of the anchor `word`, or any short words if that is None.
    """

    index: DirtinessIndex
    boxes: tuple[Box, ...]
    word: str | None
    basis: str

    def to_json(self) -> list[Any]:
        boxes = [list(map(float, box)) for box in self.boxes]
        return [self.index.to_json(), boxes, self.word, self.basis]

    @classmethod
    def from_json(cls, data: list[Any]) -> "MeasuredWords":
        index, boxes, word, basis = data
        return cls(DirtinessIndex.from_json(index), tuple(map(Box._make, boxes)), word, basis)


@dataclass(frozen=True)
class Analysis:
    """It holds no pixels. A page without `words` has to borrow its triple.

    `fallback` sums up what was sought in place of the anchor word, if anything. The `verdict` on
    its kind follows the settings and the operator, whereas the `profile` does not. As a plate, the
    page may be one picture `all_over`. `other_sides` names the scans whose ink was taken out of
    it, and if it `is_hazy` it depends on its neighbours. It has a `geometry` if it is to be
    reframed. A case of release 0.1 may know it by an `early_fingerprint`.
    """

    fingerprint: str = ""
    words: MeasuredWords | None = None
    fallback: str | None = None
    verdict: Verdict = PLAIN_TEXT
    all_over: bool = False
    doubts: tuple[Loss, ...] = ()
    profile: Profile | None = None
    other_sides: tuple[str, ...] = ()
    is_hazy: bool = False
    ocr_source: str | None = None
    geometry: Geometry | None = None
    early_fingerprint: str | None = None

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "words": self.words and self.words.to_json(),
            "doubts": [doubt.to_json() for doubt in self.doubts],
            "profile": self.profile and self.profile.to_json(),
            "geometry": self.geometry and vars(self.geometry),
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Analysis":
        parts: dict[str, Any] = {
            "words": data.get("words") and MeasuredWords.from_json(data["words"]),
            "verdict": Verdict(*data["verdict"]),
            "doubts": tuple(map(Loss.from_json, data["doubts"])),
            "profile": data["profile"] and Profile.from_json(data["profile"]),
            "other_sides": tuple(data["other_sides"]),
            "geometry": data.get("geometry") and Geometry.from_json(data["geometry"]),
        }
        return cls(**data | parts)
