"""What passes between the steps of a page. None of it holds pixels."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pluggy

from georges_plugin.layout.kinds import Verdict
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.choices import Choices
from georges_plugin.model.document import Scan
from georges_plugin.model.kinds import TEXT
from georges_plugin.model.loss import Loss
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.report import Derivatives, Measurement, PageResult
from georges_plugin.model.things import Thing
from georges_plugin.sources.page import Page

Deliver = Callable[[pluggy.HookRelay, Page, OcrPage, Pixels], Derivatives | None]
Neighbours = Sequence[Sequence[Scan]]
"""The scans before a page, and those after it, nearest first."""
UNSORTED = Verdict(TEXT)


class Decision(NamedTuple):
    """A triple, and what it rests on."""

    prediction: Prediction
    measurement: Measurement


class Example(NamedTuple):
    """Where another page has the anchor word."""

    scan: Scan
    box: Box


@dataclass(frozen=True)
class Task:
    """A page to look at. Unless it is given a `decision`, its `word` is measured.

    With an `example`, the word is sought by its image. `ocr` is there if it was read already.
    """

    scan: Scan
    neighbours: Neighbours = ((), ())
    ocr: OcrPage | None = None
    word: str | None = None
    example: Example | None = None
    decision: Decision | None = None


@dataclass(frozen=True)
class Look:
    """What was seen in a page. Without a `decision`, it had nothing to measure and must wait.

    `chosen` is what the operator decided about it. If it `is_hazy`, it depends on its neighbours.
    """

    task: Task
    chosen: Choices
    decision: Decision | None = None
    verdict: Verdict = UNSORTED
    things: tuple[Thing, ...] | None = None
    doubts: tuple[Loss, ...] = ()
    other_side: Scan | None = None
    is_hazy: bool = False
    ocr_source: str | None = None


class Job(NamedTuple):
    """A page to draw. The `planned` result has its treatment as it is before the audit."""

    look: Look
    planned: PageResult

    @property
    def scan(self) -> Scan:
        return self.planned.scan
