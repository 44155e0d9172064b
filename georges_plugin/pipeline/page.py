"""The steps of a page that need its pixels. Between them, `deciding.py` sees the volume.

look     scan + OCR -> anchor words -> other side -> things -> dirtiness index -> triple
draw     treatment -> plan -> audit -> cleaned page -> reframing -> delivery
"""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
import pluggy
import xxhash

from georges_plugin.audit.doubts import doubts_about
from georges_plugin.casebase.decisions import Decisions
from georges_plugin.casebase.early import EarlyCases
from georges_plugin.errors import InputError
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.choices import Choices
from georges_plugin.model.findings import Findings
from georges_plugin.model.frames import Bearings
from georges_plugin.model.kinds import AS_SCANNED
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.report import PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.drawing import Easel
from georges_plugin.pipeline.framing import bearings_of, reframed
from georges_plugin.pipeline.measuring import find_anchors, measure, own_decision, was_taught
from georges_plugin.pipeline.seeing import keep_seen, laid_out, profile, seen, sort
from georges_plugin.pipeline.values import Deliver, Job, Look, Task
from georges_plugin.reasoning.cases import Cases
from georges_plugin.sources.ocr.agreement import is_foreign
from georges_plugin.sources.ocr.legibility import publishable
from georges_plugin.sources.ocr.reading import is_printed
from georges_plugin.sources.page import Page
from georges_plugin.storage.checksums import digest

FOREIGN_OCR = "the OCR's words do not lie on the ink: it may belong to another page"
READ_ANEW = "its OCR file has no words, so Tesseract read the page"
NO_WORDS = "the page is printed, but its OCR has no words, so it has no text"
NOT_FOLLOWED = "a plugin's georges_emit_derivatives does not publish the page's reframed parts"


class Way(Protocol):
    """`Steps`, or a wrapper of them."""

    def read(self, page: Page, task: Task) -> OcrPage: ...

    def look(self, page: Page, task: Task) -> Look: ...

    def draw(self, page: Page, job: Job) -> PageResult: ...


@dataclass(frozen=True)
class Steps:
    """It holds what is the same for every page of a document."""

    hook: pluggy.HookRelay
    settings: Settings
    cases: Cases | None
    early: EarlyCases
    decisions: Decisions
    deliver: Deliver
    publishes_ocr: bool

    def read(self, page: Page, task: Task) -> OcrPage:
        if self.settings.triple and not self.publishes_ocr:
            return OcrPage()
        ocr: OcrPage = task.ocr or page.master.shelf.kept(
            ("ocr", page.master.key),
            lambda: self.hook.georges_read_ocr(page=page, settings=self.settings),
        )
        return ocr

    def look(self, page: Page, task: Task) -> Look:
        fingerprint = page.fingerprint if self.decisions else None
        chosen = self.decisions.about(fingerprint).scaled(*page.scan.scale)
        return replace(self._look(page, task, chosen), fingerprint=fingerprint)

    def _look(self, page: Page, task: Task, chosen: Choices) -> Look:
        hook, settings, ocr = self.hook, chosen.over(self.settings), self.read(page, task)
        # Tesseract's reading is too dear to leave to the shelf.
        task = replace(task, ocr=ocr if ocr.generated or ocr.warnings or ocr.provisional else None)
        anchors = cases = None
        if not (task.decision or task.borrows) and self.cases:
            cases = self.early.knowing(page, self.cases)
            is_taught = was_taught(page, cases)
            anchors = find_anchors(hook, settings, page, ocr, task.word, task.example)
            if not anchors and (is_taught or not (ocr.lines or ocr.format)):
                anchors = find_anchors(hook, settings, page, ocr, None)  # it need borrow nothing
            if not (anchors or is_taught):
                if not task.surveys:
                    return Look(task, chosen)
                front = seen(hook, settings, page, ocr, task.neighbours, chosen)
                found = Findings(bearings=self._bearings(front, ocr, chosen))
                keep_seen(front)
                return Look(task, chosen, found)

        front = seen(hook, settings, page, ocr, task.neighbours, chosen)
        decision = task.decision
        if cases:
            measured = measure(hook, settings, front, ocr, anchors) if anchors else None
            decision = own_decision(hook, settings, front, measured, cases)
        verdict, layout = sort(front, settings, chosen), front.layout
        is_ours = settings.audits and not settings.treatment and chosen.things is None
        # Where the whole document stays as scanned, the networks need not look at it.
        is_seen = layout and not self.settings.treatment == settings.treatment == AS_SCANNED
        found = Findings(
            decision,
            verdict,
            all_over=bool(layout and is_seen and layout.is_all_over),
            doubts=doubts_about(layout, verdict.kind) if is_ours and layout else (),
            profile=profile(front) if is_seen else None,
            other_sides=tuple(scan.name for scan in front.other_sides),
            is_hazy=settings.uses_other_side and page.master.side.is_hazy,
            ocr_source=_source(page, ocr),
            bearings=self._bearings(front, ocr, chosen) if settings.reframes else None,
        )
        keep_seen(front)
        return Look(task, chosen, found)

    def _bearings(self, page: Page, ocr: OcrPage, chosen: Choices) -> Bearings:
        layout = page.layout or laid_out(self.hook, self.settings, page, ocr).layout
        assert layout
        return bearings_of(page, layout, self.settings, chosen)

    def draw(self, page: Page, job: Job) -> PageResult:
        (look, planned, chosen), hook = job, self.hook
        assert planned.treatment
        settings, ocr = chosen.over(self.settings), self.read(page, look.task)
        front = seen(hook, settings, page, ocr, look.task.neighbours, chosen)
        easel = Easel(hook, settings, front, ocr)
        cleaned = easel.draw(treatment := planned.treatment, planned.prediction)
        losses = easel.audit(treatment, cleaned)
        page.master.free_colours()
        text = publishable(ocr) if self.publishes_ocr else ocr
        warnings = [*page.warnings, *ocr.warnings, *text.warnings]
        if page.scan.ocr_path and ocr.generated:
            warnings.insert(0, READ_ANEW)
        elif page.scan.ocr_path and is_foreign(page.grey, ocr):
            warnings.append(FOREIGN_OCR)
        is_bare = self.publishes_ocr and not text.lines and treatment.kind != AS_SCANNED
        lacks_text = bool(is_bare and front.layout and is_printed(front.layout))
        if lacks_text and ocr.format and not (ocr.warnings or text.warnings):
            warnings.append(NO_WORDS)
        page = replace(page, layout=front.layout, treatment=treatment)
        if treatment.frames:
            page = reframed(hook, settings, page, text, cleaned)
        published = self.deliver(hook, page, text, cleaned)
        sizes = [(files.width, files.height) for files in published.each] if published else None
        if sizes and page.parts and sizes != [part.frame.size for part in page.parts]:
            raise InputError(page.scan.path, NOT_FOLLOWED)
        return replace(
            planned,
            treatment=page.treatment,
            losses=(*planned.losses, *losses),
            derivatives=published,
            warnings=tuple(dict.fromkeys(warnings)),
            lacks_text=lacks_text,
            pixels=_checksum(page, cleaned) if published else None,
        )


def _checksum(page: Page, cleaned: Pixels) -> str:
    """Return a checksum of the images that the page is published as, in whatever order."""
    images = [part.pixels for part in page.parts] or [cleaned]
    sums = (
        (image.shape, xxhash.xxh3_128_hexdigest(np.ascontiguousarray(image).data))
        for image in images
    )
    return digest(sorted(sums))


def _source(page: Page, ocr: OcrPage) -> str | None:
    if ocr.generated:
        return "tesseract"
    path = page.scan.path if ocr.format == "pdf" else page.scan.ocr_path
    return path.name if path and (ocr.lines or not ocr.warnings) else None
