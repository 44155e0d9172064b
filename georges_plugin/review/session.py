"""A published document under review: its pages, their previews, and corrections."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path

import pluggy

from georges_plugin.arrays import Pixels
from georges_plugin.casebase.knowledge import load_knowledge
from georges_plugin.casebase.location import find_writable_casebase
from georges_plugin.casebase.schema import STARTER
from georges_plugin.casebase.store import Record, record_of, swap_records
from georges_plugin.dirtiness.index import DirtinessIndex
from georges_plugin.documents.model import Document, Page
from georges_plugin.documents.opening import open_source
from georges_plugin.errors import GeorgesError, UsageError, explain
from georges_plugin.hookspecs import hookimpl
from georges_plugin.ocr.model import OcrPage, Word
from georges_plugin.pipeline.journal import claimed
from georges_plugin.pipeline.page import clean, measure_somehow, read_or_recall
from georges_plugin.pipeline.publishing import redo_pages
from georges_plugin.pipeline.recipe import load_recipe
from georges_plugin.pipeline.reuse import Reuse
from georges_plugin.pipeline.teaching import NoTextError, case_of
from georges_plugin.plugins import naming_plugins, plugin_manager
from georges_plugin.prediction import Prediction
from georges_plugin.reasoning.cases import Cases
from georges_plugin.report import REPORT_NAME, Measurement, PageResult, Report
from georges_plugin.report_file import load_report
from georges_plugin.settings import Settings
from georges_plugin.tones import USUAL_TONES, Tones
from georges_plugin.triple import Curve, Triple


@dataclass(frozen=True)
class OpenPage:
    """`index` and `measurement` are None if the page shows no text."""

    page: Page
    ocr: OcrPage
    anchors: Sequence[Word]
    index: DirtinessIndex | None
    measurement: Measurement | None
    tones: Tones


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
    """By fingerprint, the case that each of these pages is to have, or None."""

    names: list[str]
    records: dict[str, Record | None]
    casebase: Path


class Session:
    def __init__(self, output: Path, casebase: Path | None) -> None:
        self.output, self._casebase = output, casebase
        self.progress, self.history = Progress(), list[Change]()
        self._busy = threading.Lock()
        self._opened = lru_cache(maxsize=2)(self._open)
        self._source = lru_cache(maxsize=1)(self._load_source)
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

    def _open(self, name: str, stamp: int) -> OpenPage:
        result, settings, hook = self.result(name), self.settings, self.manager.hook
        scan = next((scan for scan in self.document.scans if scan.name == name), None)
        if scan is None or scan.problem:
            raise GeorgesError((scan and scan.problem) or f"the scan of {name} is gone")
        page, language = Page(scan), self.report.language
        memory = Reuse.of(hook, self.output, settings, None).recall(scan, None)
        with naming_plugins(hook):
            ocr = read_or_recall(hook, settings, page, memory)
            measured = measure_somehow(hook, replace(settings, lang=language), page, ocr)
        if measured is None:
            return OpenPage(page, ocr, (), None, None, result.measurement.tones or USUAL_TONES)
        index, measurement, anchors = measured
        return OpenPage(page, ocr, anchors, index, measurement, index.tones)

    def starting_triple(self, name: str) -> Triple:
        """The published triple; a borrowed one is moved from the lender's greys to this page's."""
        result, own = self.result(name), self.open(name).tones
        triple, used = result.prediction.triple, result.measurement.tones
        if not used or used == own or not self.settings.additions.flatten:
            return triple
        black, white = (
            min(round(v * own.paper / used.paper, 6), 1)
            for v in (triple.black_level, triple.white_level)
        )
        return Triple(black, white, triple.gamma)

    def render(self, name: str, prediction: Prediction, settings: Settings | None = None) -> Pixels:
        """The page exactly as it would be published, had it been taught this triple."""
        opened = self.open(name)
        with naming_plugins(self.manager.hook):
            hook, chosen = self.manager.hook, settings or self.settings
            return clean(hook, chosen, opened.page, opened.ocr, prediction, opened.tones)

    def knowledge(self) -> Cases:
        return load_knowledge(self.casebase if self.casebase.exists() else STARTER)

    def teach(self, names: list[str], triple: Triple, curve: Curve) -> None:
        def change() -> Change:
            records: dict[str, Record | None] = {}
            for name in names:
                opened = self._open(name, 0) if len(names) > 1 else self.open(name)
                if opened.index and opened.measurement:
                    case = case_of(
                        opened.page, opened.index, opened.measurement, triple, curve, None
                    )
                    records[opened.page.fingerprint] = record_of(case)
                self.progress.done += 1
            if not records:
                raise NoTextError(self.open(names[0]).page.scan.path)
            return Change(names, records, self.casebase)

        self._start(2 * len(names), lambda: self.history.append(self._apply(change())))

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
            inverse = replace(change, records=swap_records(change.casebase, change.records))
            try:
                settings = replace(self.settings, casebase=self.casebase)
                redo_pages(self.manager, self.document, self.output, settings, change.names)
            except BaseException:
                swap_records(change.casebase, inverse.records)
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
