"""The way of a page in a folder that was published before."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from georges_plugin.casebase.decisions import Decisions, decision_about
from georges_plugin.casebase.knowledge import taught_triples
from georges_plugin.errors import InputError, UsageError
from georges_plugin.model.choices import Choices
from georges_plugin.model.document import Document
from georges_plugin.model.findings import Findings
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.report import PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.approved import lacks_forms, with_forms
from georges_plugin.pipeline.layering import write_published_layers
from georges_plugin.pipeline.page import Steps
from georges_plugin.pipeline.values import Earlier, Job, Look, Task
from georges_plugin.plugins import is_extended
from georges_plugin.reframing.doubts import SPLIT_AS_PUBLISHED
from georges_plugin.runtime.adoption import adopt
from georges_plugin.runtime.journal import Journal
from georges_plugin.runtime.recipe import load_recipe
from georges_plugin.runtime.reuse import Asked, Memory, Reuse
from georges_plugin.runtime.signoff import SignOffs, same_image_digests, settings_digest
from georges_plugin.sources.ocr.legibility import publishable
from georges_plugin.sources.ocr.loading import given_ocr
from georges_plugin.sources.page import Page
from georges_plugin.storage.checksums import file_digest


def sign_offs_in(output: Path, document: Document, settings: Settings, run: Settings) -> SignOffs:
    """`run` holds the settings of the folder's own command, which review may depart from."""
    journal, where = Journal(output), (settings.casebase, document.folder)
    decisions = Decisions.of(*where)
    sign_offs = SignOffs(settings_digest(run), decisions, taught_triples(*where))
    if settings.redo_approved or not decisions:
        return sign_offs
    approved = set()
    for scan in document.scans:
        entry = journal.read(scan.name)
        if not (entry.fingerprint and sign_offs.keys(entry)):
            continue
        approved.add(scan.name)
        if not (entry.grounds or entry.software or scan.problem):
            found = decision_about(*where, entry.fingerprint)
            with suppress(InputError, UsageError):  # without the old settings, nothing can be told
                published = load_recipe(output, settings)[1]
                adopt(journal, scan, published, sign_offs, found[1].choices if found else Choices())
    return replace(sign_offs, approved=frozenset(approved), equivalents=same_image_digests(run))


@dataclass(frozen=True)
class Resuming:
    """Leaves approved pages alone, and skips each step whose result the journal still holds."""

    steps: Steps
    reuse: Reuse
    sign_offs: SignOffs

    def read(self, page: Page, task: Task) -> OcrPage:
        """The journal knows whether Tesseract had to read the page: finding out takes decoding."""
        memory = self._recall(task)
        if not task.ocr and task.scan.ocr_path and memory.was_read and not memory.entry.hocr:
            return given_ocr(page)
        return self.steps.read(page, _with_ocr(task, memory))

    def look(self, page: Page, task: Task) -> Look:
        memory = self._recall(task)
        look = self._look(page, task, memory)
        return replace(look, fingerprint=look.fingerprint or memory.entry.fingerprint)

    def _standing(self, page: Page, memory: Memory) -> tuple[PageResult | None, Memory]:
        """Return the page's approved result, in the forms that this run asks for."""
        standing, settings = self.sign_offs.standing(page.scan, memory.entry), memory.settings
        if not (standing and lacks_forms(standing, settings)):
            return standing, memory
        if is_extended(self.steps.hook, ["georges_emit_derivatives"]):
            return None, memory  # only the plugin can write its own files
        keys = self.sign_offs.keys(memory.entry)
        memory.journal.mark_unfinished(page.name)
        standing = with_forms(page, standing, memory.journal.output, settings)
        return standing, memory.with_files(standing, keys)

    def _look(self, page: Page, task: Task, memory: Memory) -> Look:
        standing, memory = self._standing(page, memory)
        entry = memory.entry
        if standing:
            if memory.lacks_layers:
                ocr = publishable(self.steps.read(page, _with_ocr(task, memory)))
                write_published_layers(page, ocr, standing, memory.journal.output, memory.settings)
                memory.keep_layers()
            return Look(task, found=entry.findings or Findings(), earlier=Earlier(standing))
        bearings = entry.findings.bearings if entry.findings else None
        if memory.went_unanswered() and (bearings or not task.surveys):
            return Look(task, found=Findings(bearings=bearings))
        is_held = bearings and bearings.doubt == SPLIT_AS_PUBLISHED
        is_current = memory.is_unchanged() and not (is_held and memory.settings.new_addresses)
        if entry.result and entry.findings and entry.plan and is_current:
            earlier = Earlier(replace(entry.result, scan=task.scan), entry.plan)
            return Look(task, memory.chosen, entry.findings, earlier)
        look = self.steps.look(page, _with_ocr(task, memory))
        if not (look.is_answered or (look.task.ocr and look.task.ocr.provisional)):
            memory.keep_unanswered(Asked(page.fingerprint, look.chosen, look.found.is_hazy))
        return look

    def draw(self, page: Page, job: Job) -> PageResult:
        (look, planned, _), task = job, job.look.task
        around = (scan for row in task.neighbours for scan in row)
        memory = self._recall(task).backed_by(s for s in around if s.name in look.found.other_sides)
        if look.earlier:
            task = _with_ocr(task, memory)
            job = job._replace(look=replace(look, task=task))
            page.master.fingerprint = memory.entry.fingerprint or page.fingerprint
        drawn = memory.with_same_pixels(planned) or self.steps.draw(page, job)
        asked = Asked(page.fingerprint, look.chosen, look.found.is_hazy)
        grounds = self.sign_offs.grounds(page.scan, page.fingerprint)
        memory.keep(planned, drawn, task.ocr or OcrPage(), asked, grounds, look.found, job.plan)
        return drawn

    def _recall(self, task: Task) -> Memory:
        question: object = task.decision or task.borrows or task.word
        if task.example:
            scan, box = task.example
            question = task.word, box, file_digest(scan.path), scan.frame
        return self.reuse.recall(task.scan, question, task.neighbours)


def _with_ocr(task: Task, memory: Memory) -> Task:
    return replace(task, ocr=task.ocr or memory.recognised())
