"""What passes between the steps of a page. None of it holds a scan's pixels."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pluggy

from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.choices import Choices
from georges_plugin.model.document import Scan
from georges_plugin.model.findings import Decision, Findings
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.report import Derivatives, PageResult
from georges_plugin.sources.page import Page
from georges_plugin.storage.checksums import digest

Deliver = Callable[[pluggy.HookRelay, Page, OcrPage, Pixels], Derivatives | None]
Neighbours = Sequence[Sequence[Scan]]
"""The scans before a page, and those after it, nearest first."""


class Example(NamedTuple):
    """Where another page has the anchor word."""

    scan: Scan
    box: Box


@dataclass(frozen=True)
class Task:
    """A page to look at. Unless it is given a `decision` or `borrows` one, its `word` is measured.

    With an `example`, the word is sought by its image. `ocr` is there if it was read already.
    If it `surveys`, other pages wait for its bearings, so they are taken even without an answer.
    """

    scan: Scan
    neighbours: Neighbours = ((), ())
    ocr: OcrPage | None = None
    word: str | None = None
    example: Example | None = None
    decision: Decision | None = None
    borrows: bool = False
    surveys: bool = False


class Earlier(NamedTuple):
    """A page's published `result`, and the `plan` that it came of. Without one, it stands."""

    result: PageResult
    plan: str | None = None


@dataclass(frozen=True)
class Look:
    """What was `found` in a page, and what the operator has `chosen` for it.

    If nothing about it has changed, the look is the `earlier` run's. Its `fingerprint` is known
    if there are decisions to look up.
    """

    task: Task
    chosen: Choices = field(default_factory=Choices)
    found: Findings = field(default_factory=Findings)
    earlier: Earlier | None = None
    fingerprint: str | None = None

    @property
    def is_answered(self) -> bool:
        """If not, it had nothing to measure and must wait for the next round."""
        return bool(self.found.decision or self.task.borrows)


class Job(NamedTuple):
    """A page to draw. The `planned` result has its treatment as it is before the audit.

    `chosen` holds what was decided about the page, and what lessons add to that.
    """

    look: Look
    planned: PageResult
    chosen: Choices

    @property
    def scan(self) -> Scan:
        return self.planned.scan

    @property
    def plan(self) -> str:
        return digest(json.dumps(self.planned.to_json()))
