"""The way of a page in a folder that was published before."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from georges_plugin.casebase.decisions import decision_about, load_approvals, load_choices
from georges_plugin.casebase.knowledge import taught_triples
from georges_plugin.errors import InputError, UsageError
from georges_plugin.model.choices import Choices
from georges_plugin.model.document import Document
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.report import PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.model.treatment import Treatment
from georges_plugin.pipeline.page import Task, Way
from georges_plugin.runtime.adoption import adopt
from georges_plugin.runtime.journal import Journal, file_digest
from georges_plugin.runtime.recipe import load_recipe
from georges_plugin.runtime.reuse import Memory, Reuse
from georges_plugin.runtime.signoff import SignOffs, approval_of, settings_digest
from georges_plugin.sources.page import Page


def sign_offs_in(output: Path, document: Document, settings: Settings, run: Settings) -> SignOffs:
    """`run` holds the settings of the folder's own command, which review may depart from."""
    journal, where = Journal(output), (settings.casebase, document.folder)
    sign_offs = SignOffs(settings_digest(run), load_choices(*where), taught_triples(*where))
    if settings.redo_approved or not (approvals := load_approvals(*where)):
        return sign_offs
    approved = set()
    for scan in document.scans:
        entry = journal.read(scan.name)
        if entry.seal is None or approval_of(scan.name, entry.seal) not in approvals:
            continue
        approved.add(scan.name)
        if not (entry.grounds or entry.software or scan.problem):
            found = decision_about(*where, entry.fingerprint or "")
            with suppress(InputError, UsageError):  # without the old settings, nothing can be told
                published = load_recipe(output, settings)[1]
                adopt(journal, scan, published, sign_offs, found[1].choices if found else Choices())
    return replace(sign_offs, approved=frozenset(approved))


@dataclass
class ResumingWay(Way):
    """Leaves approved pages alone, and skips each step whose result the journal still holds."""

    reuse: Reuse
    sign_offs: SignOffs
    memory: Memory | None = None

    def do(self, task: Task) -> PageResult | Task:
        question: object = task.decision or task.word
        if task.example:
            scan, box = task.example
            question = task.word, box, file_digest(scan.path), scan.frame
        self.memory = self.reuse.recall(task.scan, question, task.neighbours)
        if standing := self.sign_offs.standing(task.scan, self.memory.entry):
            return standing
        if self.memory.went_unanswered():
            return Task(task.scan, task.ocr, neighbours=task.neighbours)
        return self.memory.unchanged() or super().do(task)

    def wait(self, page: Page, ocr: OcrPage, task: Task) -> Task:
        assert self.memory
        if not ocr.provisional:
            self.memory.keep_unanswered(_needs_neighbours(page), page.fingerprint)
        return super().wait(page, ocr, task)

    def read(self, page: Page) -> OcrPage:
        earlier = None if page.scan.ocr_path else self.reuse.recall(page.scan, None).recognised()
        return earlier or super().read(page)

    def draw(
        self, page: Page, ocr: OcrPage, treatment: Treatment, result: PageResult
    ) -> PageResult:
        assert self.memory
        memory = self.memory.backed_by(page.front.other_side if page.front else None)
        drawn = memory.with_same_pixels(result) or super().draw(page, ocr, treatment, result)
        grounds = self.sign_offs.grounds(page.scan, page.fingerprint)
        memory.keep(result, drawn, ocr, _needs_neighbours(page), page.fingerprint, grounds)
        return drawn


def _needs_neighbours(page: Page) -> bool:
    return page.has_sought_other_side and page.side.is_hazy
