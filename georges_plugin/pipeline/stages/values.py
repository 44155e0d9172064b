"""What passes between the stages, and between the processes. None of it holds a scan's pixels."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Final, Literal, NamedTuple

import pluggy

from georges_plugin.casebase.decisions import Decisions
from georges_plugin.casebase.early import EarlyCases
from georges_plugin.imaging.groups.teacher import Teacher
from georges_plugin.imaging.reframing.planning import PageFormat
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.decision import Decision
from georges_plugin.model.document import Scan
from georges_plugin.model.lessons import SWITCHES, UsedLesson
from georges_plugin.model.listing import NOT_LISTED, Listing
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.page_result import Derivatives, Estimate, PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.stages.analysis import Analysis
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.reasoning.cases import Cases
from georges_plugin.storage.checksums import digest, scan_checksum

SHORT_WORDS: Final = "short_words"
Writer = Callable[[pluggy.HookRelay, Page, OcrPage, Pixels], Derivatives | None]
"""It writes a cleaned page wherever its command wants it."""
Neighbours = Sequence[Sequence[Scan]]
"""The scans before a page, and those after it, nearest first."""


@dataclass(frozen=True, kw_only=True)
class Context:
    """It holds what is the same for every page of a document. With a given triple, it has no cases.

    The pages that are `restored` get back the triples and lessons of these earlier results.
    `listed` are the decisions again, since a run with a given triple withholds and labels too.
    A host that `keeps_pages` has its own list of them and their OCR, so none is turned or withheld.
    """

    hook: pluggy.HookRelay
    settings: Settings
    document_name: str
    scan_names: frozenset[str]
    scans_by_stem: Mapping[str, Scan]
    is_right_to_left: bool
    cases: Cases | None
    early_cases: EarlyCases
    decisions: Decisions
    listed: Decisions
    teacher: Teacher
    keeps_pages: bool = False
    publishes_ocr: bool = True
    restored: Mapping[str, PageResult] = field(default_factory=dict)

    def decision_about(self, scan: Scan, fingerprint: str) -> Decision:
        """Return what the operator has decided about a scan, in the pixels that it has today."""
        return self.decisions.about(fingerprint).on_scan(scan)


class Example(NamedTuple):
    """An example says where another page has the anchor word."""

    scan: Scan
    box: Box


@dataclass(frozen=True)
class Request:
    """It asks for a page to be cleaned. Its anchor `word` is measured, unless that is None.

    A page that turns out to lack the word gets a second request, which `is_last`. Its `fallback`
    is to seek the word by the image of an example, or to measure any short words. `formats` are
    the sizes that the volume's pages are cropped to, once those are known.
    """

    scan: Scan
    neighbours: Neighbours = ((), ())
    word: str | None = None
    fallback: Example | Literal["short_words"] | None = None
    is_last: bool = False
    formats: Sequence[PageFormat] | None = None

    @property
    def fallback_digest(self) -> str | None:
        if not isinstance(self.fallback, Example):
            return self.fallback
        scan, box = self.fallback
        return digest(scan_checksum(scan.path, scan.frame), box, *filter(None, [scan.turn]))


@dataclass(frozen=True)
class PageState:
    """It says how far a page has come. Each stage fills in some more of it.

    Analyse gives the `analysis`. Decide adds the operator's `decision` and `listing`, the `lessons`
    that hold, the page's own `estimate` of its triple, and last the `plan`, which is the result as
    far as it is known before rendering. Render and deliver give the `result`.
    """

    request: Request
    analysis: Analysis | None = None
    decision: Decision = field(default_factory=Decision)
    lessons: tuple[UsedLesson, ...] = ()
    estimate: Estimate | None = None
    plan: PageResult | None = None
    result: PageResult | None = None
    listing: Listing = NOT_LISTED

    @property
    def scan(self) -> Scan:
        return self.request.scan

    @property
    def taught_decision(self) -> Decision:
        """The decision with what the lessons add to it. The page's own zones lie on top."""
        own = self.decision
        for lesson in reversed(self.lessons):
            taught = {key: getattr(lesson.choices, key) for key in SWITCHES}
            switches = {key: value for key, value in taught.items() if value is not None}
            own = replace(own, zones=(*lesson.choices.zones, *own.zones), **switches)
        return own
