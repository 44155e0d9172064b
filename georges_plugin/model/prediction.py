"""A triple, and how it was arrived at."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import NamedTuple

from georges_plugin.model.triple import Curve, Triple

DOUBTFUL = 0.5
WORTH_NAMING = 0.85


class UsedCase(NamedTuple):
    id: int
    triple: Triple
    own: bool = False


@dataclass(frozen=True)
class Prediction:
    """`method` is the one that answered; `note` says why, if another one was asked."""

    triple: Triple
    method: str
    _: KW_ONLY
    curve: Curve = "clip"
    cases: tuple[UsedCase, ...] = ()
    note: str | None = None
    confidence: float | None = None
    doubts: tuple[str, ...] = ()

    @property
    def doubtful(self) -> bool:
        return self.confidence is not None and self.confidence < DOUBTFUL

    def doubted(self, factor: float, doubt: str) -> "Prediction":
        """With the confidence multiplied by `factor`, for this reason."""
        if self.confidence is None:
            return self
        doubts = (*self.doubts, doubt) if factor < WORTH_NAMING else self.doubts
        return replace(self, confidence=round(self.confidence * factor, 3), doubts=doubts)
