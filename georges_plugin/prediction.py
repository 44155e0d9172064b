"""A triple, and how it was arrived at."""

from dataclasses import dataclass
from typing import NamedTuple

from georges_plugin.triple import Triple


class UsedCase(NamedTuple):
    id: int
    triple: Triple


@dataclass(frozen=True)
class Prediction:
    """`method` is the one that answered; `note` says why, if another one was asked."""

    triple: Triple
    method: str
    cases: tuple[UsedCase, ...] = ()
    note: str | None = None
