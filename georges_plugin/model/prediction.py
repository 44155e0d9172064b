"""A triple, and how it was arrived at."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import NamedTuple

from georges_plugin.model.triple import Curve, Triple

DOUBTFUL, HARD_IF_AUDITED = 0.5, 0.75  # confidences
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

    def is_hard(self, audited: bool) -> bool:
        """Return whether the page would be doubtful, were it not `audited`."""
        limit = HARD_IF_AUDITED if audited else DOUBTFUL
        return self.confidence is not None and self.confidence < limit

    def doubted(self, factor: float, doubt: str, audited: bool = False) -> "Prediction":
        """Return the prediction with its confidence multiplied by `factor`, for this reason.

        Where the result is `audited`, only what lies above `DOUBTFUL` shrinks: the audit decides.
        """
        if self.confidence is None:
            return self
        doubts = (*self.doubts, doubt) if factor < WORTH_NAMING else self.doubts
        floor = min(DOUBTFUL, self.confidence) if audited else 0
        confidence = round(floor + (self.confidence - floor) * factor, 3)
        return replace(self, confidence=confidence, doubts=doubts)
