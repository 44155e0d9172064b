"""What looking at a page gave. It is all that the step which decides knows of the page."""

from dataclasses import dataclass
from typing import NamedTuple

from georges_plugin.model.frames import Bearings
from georges_plugin.model.kinds import TEXT, Verdict
from georges_plugin.model.loss import Loss
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.profile import Profile
from georges_plugin.model.report import Measurement

UNSORTED = Verdict(TEXT)


class Decision(NamedTuple):
    """A triple, and what it rests on."""

    prediction: Prediction
    measurement: Measurement


@dataclass(frozen=True)
class Findings:
    """Without a `decision`, the page has to borrow a triple.

    The `verdict` follows the settings and the operator. The `profile` does not, and is there if the
    page has a layout. As a plate, a page may be a picture `all_over`. `other_sides` names the scans
    whose ink was taken out of it. If it `is_hazy`, it depends on its neighbours. It has
    `bearings` if it is to be reframed.
    """

    decision: Decision | None = None
    verdict: Verdict = UNSORTED
    all_over: bool = False
    doubts: tuple[Loss, ...] = ()
    profile: Profile | None = None
    other_sides: tuple[str, ...] = ()
    is_hazy: bool = False
    ocr_source: str | None = None
    bearings: Bearings | None = None
