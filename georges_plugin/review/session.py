"""A published document under review: its pages, their previews, and corrections."""

import threading
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import pluggy

from georges_plugin.casebase.decisions import load_choices
from georges_plugin.casebase.knowledge import load_knowledge
from georges_plugin.casebase.location import find_writable_casebase
from georges_plugin.casebase.schema import STARTER
from georges_plugin.casebase.store import Record, load_record, record_of, swap_records
from georges_plugin.errors import GeorgesError, UsageError, explain
from georges_plugin.hookspecs import hookimpl
from georges_plugin.iiif.report_file import load_report
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import NOWHERE
from georges_plugin.model.choices import Choices
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.report import REPORT_NAME, PageResult, Report
from georges_plugin.model.settings import Settings
from georges_plugin.model.treatment import Treatment
from georges_plugin.model.triple import Curve, Triple
from georges_plugin.pipeline.auditing import clean_and_audit
from georges_plugin.pipeline.document import nearest
from georges_plugin.pipeline.measuring import Example, Measured, measure, measure_alone
from georges_plugin.pipeline.publishing import redo_pages
from georges_plugin.plugins import naming_plugins, plugin_manager
from georges_plugin.reasoning.cases import Cases
from georges_plugin.review.approvals import approval_key
from georges_plugin.runtime.lock import claimed
from georges_plugin.runtime.recipe import load_recipe
from georges_plugin.runtime.reuse import Reuse
from georges_plugin.sources.opening import open_source
from georges_plugin.sources.page import Page
from georges_plugin.tasks.deciding import Stored, changed_decisions, store
from georges_plugin.tasks.teaching import NoTextError, case_of, provenance

MOST_PAGES = 10_000


@dataclass(frozen=True)
class OpenPage:
    """`measured` is None if the page was not measured, and shows no text that could be."""

    page: Page
    ocr: OcrPage
    treatment: Treatment
    measured: Measured | None
    settings: Settings


@dataclass
class Progress:
    done: int = 0
    total: int = 0
    running: bool = False
    error: str | None = None

    @hookimpl
    def georges_page_done(self) -> None:
        self.done += 1


@dataclass(frozen=True)
class Change:
    """By fingerprint, the case that each of these pages is to have, or None.

    `decisions` are those that they are to have, and `replaced` those that they have now.
    """

    names: list[str]
    records: dict[str, Record | None]
    casebase: Path
    decisions: Stored = field(default_factory=list)
    replaced: Stored = field(default_factory=list)


class Session:
    def __init__(self, output: Path, casebase: Path | None) -> None:
        self.output, self._casebase = output, casebase
        self.progress, self.history = Progress(), list[Change]()
        self._busy = threading.Lock()
        self._opened = lru_cache(maxsize=2)(self._open)
        self._source = lru_cache(maxsize=1)(self._load_source)
        self._approval_key = lru_cache(maxsize=MOST_PAGES)(
            lambda name, stamp: approval_key(output, self.result(name))
        )
        self._loaded = lru_cache(maxsize=1)(lambda stamp: load_report(output)[1])

    @property
    def report(self) -> Report:
        return self._loaded(self.stamp)

    @property
    def stamp(self) -> int:
        """Changes whenever the folder is published again."""
        return (self.output / REPORT_NAME).stat().st_mtime_ns

    @property
    def casebase(self) -> Path:
        return find_writable_casebase(self.settings.casebase, self.document.folder)

    @property
    def ratings(self) -> Path:
        return find_writable_casebase(self.settings.casebase, self.document.folder, "ratings")

    @property
    def settings(self) -> Settings:
        return self._source(self.stamp)[1]

    @property
    def document(self) -> Document:
        return self._source(self.stamp)[0]

    @cached_property
    def manager(self) -> pluggy.PluginManager:
        return plugin_manager([self.progress])

    def _load_source(self, stamp: int) -> tuple[Document, Settings]:
        source, settings = load_recipe(self.output, self.report.settings)
        if settings.triple:  # a correction replaces it, but is applied in the same way
            settings = replace(settings, **settings.additions._asdict(), triple=None)
        settings = replace(settings, casebase=self._casebase or settings.casebase)
        return open_source(source, settings, self.output), settings

    def result(self, name: str) -> PageResult:
        for page in self.report.pages:
            if page.scan.name == name:
                return page
        raise UsageError(f"no page is named {name!r}")

    def open(self, name: str) -> OpenPage:
        return self._opened(name, self.stamp)

    def _scan(self, name: str) -> Scan:
        scan = next((scan for scan in self.document.scans if scan.name == name), None)
        if scan is None or scan.problem or not scan.path.exists():
            raise GeorgesError((scan and scan.problem) or f"the scan of {name} is gone")
        return scan

    def _open(self, name: str, stamp: int) -> OpenPage:
        """The treatment is the published one. The page is measured as the run measured it."""
        result, hook, scan = self.result(name), self.manager.hook, self._scan(name)
        partner = result.treatment and result.treatment.other_side
        rows = self.document.neighbours(scan)
        page = Page(scan, None, [[s for s in row[:1] if s.name == partner] for row in rows])
        settings, used = replace(self.settings, lang=self.report.language), result.measurement
        if choices := self.choices():
            settings = choices.get(page.fingerprint, Choices()).over(settings)
        memory, like = (
            Reuse.of(hook, self.output, self.settings, None).recall(page.scan, None),
            None,
        )
        if used.basis == "spotted_word" and (
            having := [other for other in self.report.pages if other.measurement.example]
        ):
            lender = nearest(self.report.document.scans, having)[name]
            like = Example(self._scan(lender.scan.name), lender.measurement.example or NOWHERE)
        with naming_plugins(hook):
            ocr = memory.recognised() or hook.georges_read_ocr(page=page, settings=self.settings)
            measured = measure(hook, settings, page, ocr, used.anchor_word, like) if like else None
            measured = measured or measure_alone(hook, settings, page, ocr)
        treatment = result.treatment or Treatment.of(name, result.prediction, used.tones, settings)
        return OpenPage(page, ocr, treatment, measured, settings)

    def render(self, name: str, treatment: Treatment, prediction: Prediction) -> Pixels:
        """The page exactly as it would be published with this treatment."""
        opened, hook = self.open(name), self.manager.hook
        with naming_plugins(hook):
            page, ocr, planned = opened.page, opened.ocr, replace(treatment, spared=())
            return clean_and_audit(hook, opened.settings, page, ocr, planned, prediction).pixels

    def _record(self, name: str, triple: Triple, curve: Curve) -> Record | None:
        """The page's case. Its index is the one that its published triple was chosen for."""
        opened, lender = self.open(name), self.result(name).measurement.neighbour
        page, measured = opened.page, opened.measured
        if self.result(name).measurement.basis == "not_text":
            return None
        record = load_record(self.casebase, page.fingerprint) if self.casebase.exists() else None
        if not record and lender:
            record = self._record(lender, triple, curve)
        if not record and measured:
            return record_of(
                case_of(page, measured.index, measured.measurement, triple, curve, None)
            )
        if not record:
            return None
        origin = provenance(page, None, record["anchor_word"], record["anchor_count"])
        return record | asdict(triple) | asdict(origin) | {"curve": curve}

    def knowledge(self) -> Cases:
        return load_knowledge(self.casebase if self.casebase.exists() else STARTER)

    def teach(self, names: list[str], triple: Triple, curve: Curve) -> None:
        def change() -> Change:
            records: dict[str, Record | None] = {}
            for name in names:
                if record := self._record(name, triple, curve):
                    records[record["fingerprint"]] = record
                self.progress.done += 1
            opened = self.open(names[0])
            if not records and triple != opened.treatment.triple:
                raise NoTextError(opened.page.scan.path, "is not treated as text, or shows none")
            return Change(names, records, self.casebase)

        self._start(2 * len(names), lambda: self.history.append(self._apply(change())))

    def choices(self) -> dict[str, Choices]:
        return load_choices(self.settings.casebase, self.document.folder)

    def decide(self, names: list[str], changes: dict[str, Any]) -> None:
        def change() -> Change:
            pages = (Page(self._scan(name)) for name in names)
            before, after = changed_decisions(
                pages, changes, self.settings.casebase, self.document.folder
            )
            return Change(names, {}, self.casebase, after, before)

        self._start(len(names), lambda: self.history.append(self._apply(change())))

    def approve(self, name: str) -> None:
        if self._busy.locked():
            raise UsageError("an earlier change is still being saved")
        approval, pages = {"approved": self._approval_key(name, self.stamp)}, [self.open(name).page]
        store(changed_decisions(pages, approval, self.settings.casebase, self.document.folder)[1])

    def approved(self) -> set[str]:
        """The names of the approved pages; none if the scans or the case base are out of reach."""
        try:
            keys, stamp = (
                {choices.approved for choices in self.choices().values()} - {None},
                self.stamp,
            )
        except GeorgesError:
            return set()
        names = (page.scan.name for page in self.report.pages)
        return {name for name in names if keys and self._approval_key(name, stamp) in keys}

    def forget(self, name: str) -> None:
        change = Change([name], {self.open(name).page.fingerprint: None}, self.casebase)
        self._start(1, lambda: self.history.append(self._apply(change)))

    def undo(self) -> None:
        def undo() -> None:
            self._apply(self.history[-1])
            self.history.pop()

        if not self.history:
            raise UsageError("nothing to undo")
        self._start(len(self.history[-1].names), undo)

    def _apply(self, change: Change) -> Change:
        """Returns the change that undoes it. If a page cannot be redone, the base is put back."""
        with claimed(self.output):
            records = swap_records(change.casebase, change.records) if change.records else {}
            inverse = replace(
                change, records=records, decisions=change.replaced, replaced=change.decisions
            )
            try:
                store(change.decisions)
                redo_pages(self.manager, self.document, self.output, self.settings, change.names)
            except BaseException:
                swap_records(change.casebase, inverse.records)
                store(inverse.decisions)
                raise
        return inverse

    def _start(self, steps: int, work: Callable[[], None]) -> None:
        """In the background: a whole book takes minutes."""
        if not self._busy.acquire(blocking=False):
            raise UsageError("an earlier change is still being saved")
        progress = self.progress
        progress.done, progress.total, progress.running, progress.error = 0, steps, True, None

        def run() -> None:
            try:
                work()
            except Exception as error:
                progress.error = explain(error)
            finally:
                self._busy.release()
                progress.running = False

        threading.Thread(target=run, daemon=True).start()
