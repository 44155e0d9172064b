"""A published document, as review reads it."""

from dataclasses import replace
from functools import cached_property, lru_cache
from pathlib import Path

import pluggy

from georges_plugin.casebase.decisions import Decisions, find_decision, load_approvals
from georges_plugin.casebase.knowledge import load_known_cases
from georges_plugin.casebase.location import find_casebase, find_writable_casebase
from georges_plugin.casebase.recognising import recognise_scans
from georges_plugin.casebase.schema import STARTER
from georges_plugin.errors import GeorgesError, InputError, Refusal, UsageError, explain
from georges_plugin.model.decision import Decision
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.folder import MANIFEST_NAME
from georges_plugin.model.listing import Listing
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.report import REPORT_NAME, Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif.report_file import load_report
from georges_plugin.pipeline.folder.addresses import open_as_published
from georges_plugin.pipeline.folder.journal import Journal
from georges_plugin.pipeline.folder.plain_output import PlainOutput
from georges_plugin.pipeline.folder.recipe import RECIPE, load_recipe
from georges_plugin.pipeline.operator.approving import open_published, read_approval_keys
from georges_plugin.pipeline.operator.carrying import Published
from georges_plugin.pipeline.plugins import plugin_manager
from georges_plugin.pipeline.stages.values import Context
from georges_plugin.pipeline.stages.withholding import find_listing
from georges_plugin.pipeline.starting import load_context
from georges_plugin.reasoning.cases import Cases
from georges_plugin.sources.manifests.nodes import read_json
from georges_plugin.sources.opening import open_source
from georges_plugin.storage.checksums import digest

MOST_PAGES = 10_000
SCAN_GONE = "The scan of {0} is gone. Put it back where the last run found it."
SCANS_GONE = "The scans cannot be opened. Put them back where the last run found them. ({0})"


class Volume:
    """Whatever it keeps is read again when the folder is published again.

    For `plain` files, `output` is their record.
    """

    def __init__(self, output: Path, casebase: Path | None) -> None:
        self.output, self._casebase = output, casebase
        self.plain = PlainOutput.load(output)
        self._report = lru_cache(maxsize=1)(lambda stamp: load_report(output)[1])
        self._results = lru_cache(maxsize=1)(
            lambda stamp: {page.scan.name: page for page in self.report.every_page}
        )
        self._recipe = lru_cache(maxsize=1)(self._load_recipe)
        self._document = lru_cache(maxsize=1)(lambda run: self._open_document())
        self._fingerprints = lru_cache(maxsize=1)(lambda run: self._read_fingerprints())
        self._keys = lru_cache(maxsize=MOST_PAGES)(
            lambda name, stamp: read_approval_keys(output, self.result(name))
        )
        self._direction = lru_cache(maxsize=1)(self._reading_direction)

    @property
    def stamp(self) -> int:
        """A number that changes when a run starts to publish any page again, and when it ends."""
        return max((self.output / REPORT_NAME).stat().st_mtime_ns, Journal(self.output).stamp)

    @property
    def report(self) -> Report:
        return self._report(self.stamp)

    @property
    def recipe(self) -> tuple[str, Settings]:
        """The source, and the settings that its pages are redone with."""
        return self._recipe(self.stamp, self._run)

    @property
    def settings(self) -> Settings:
        return self.recipe[1]

    @property
    def document(self) -> Document:
        return self._document(self._run)

    @property
    def is_right_to_left(self) -> bool:
        return self._direction(self.stamp) == "right-to-left"

    @property
    def is_host(self) -> bool:
        return bool(self.plain and self.plain.process)

    @cached_property
    def manager(self) -> pluggy.PluginManager:
        return plugin_manager()

    @property
    def casebase(self) -> Path:
        return find_writable_casebase(self.settings.casebase, self.document.folder)

    @property
    def ratings(self) -> Path:
        return find_writable_casebase(self.settings.casebase, self.document.folder, "ratings")

    @property
    def has_casebase(self) -> bool:
        return find_casebase(self.settings.casebase, self.document.folder) is not STARTER

    def knowledge(self) -> Cases:
        return load_known_cases(self.settings.casebase, self.document.folder)

    def load_context(self) -> Context:
        """Return what the stages need, with the cases, lessons and decisions as they are now."""
        path = find_casebase(self.settings.casebase, self.document.folder)
        make = load_context(self.document, self.settings, path if path.exists() else STARTER)
        return make(hook=self.manager.hook)

    def result(self, name: str) -> PageResult:
        if name not in (results := self._results(self.stamp)):
            raise UsageError(f"no page is named {name!r}")
        return results[name]

    def scan(self, name: str) -> Scan:
        place = self.document.places.get(name)
        scan = None if place is None else self.document.scans[place]
        if scan is None or not (scan.problem or scan.path.exists()):
            raise Refusal(SCAN_GONE, name)
        if scan.problem:
            raise GeorgesError(scan.problem)
        return replace(scan, turn=self.result(name).scan.turn)

    def published(self, name: str) -> Published:
        analysis = Journal(self.output).read(name).analysis
        leaves = analysis.geometry.found if analysis and analysis.geometry else ()
        return Published(self.result(name), measure_scan(self.result(name)), leaves)

    def choices(self, name: str) -> Decision:
        fingerprint = open_published(self.output, scan := self.scan(name)).fingerprint
        found = find_decision(self.settings.casebase, self.document.folder, fingerprint)
        return found[1].choices.on_scan(scan) if found else Decision()

    def listing(self, name: str) -> Listing:
        page, scans = open_published(self.output, self.scan(name)), self.document.scans
        by_stem = {scan.stem: scan for scan in scans}
        return find_listing(self.choices(name).listings, page.scan, page.fingerprint, by_stem)

    def decisions(self) -> dict[str, Decision]:
        """Return the decisions by name, without their approvals. No scan is read."""
        if not (bases := Decisions.of(self.settings.casebase, self.document.folder)):
            return {}
        fingerprints = self._fingerprints(self._run)
        found = bases.about_many(fingerprints.values())
        return {n: replace(found[f], approved=None) for n, f in fingerprints.items() if f in found}

    def state(self, name: str, decisions: dict[str, Decision]) -> str:
        """Return a checksum of all that a change to the page builds on."""
        page, decided = self.result(name), decisions.get(name, Decision())
        return digest(decided, page.treatment, page.prediction.triple, page.withheld)[:16]

    def approved(self) -> set[str]:
        """Return the names of the approved pages."""
        keys, stamp = load_approvals(self.settings.casebase, self.document.folder), self.stamp
        names = (page.scan.name for page in self.report.pages)
        return {name for name in names if keys and keys & {*self._keys(name, stamp)}}

    @property
    def _run(self) -> int | None:
        """A number that changes with each whole run, but not when review redoes some pages."""
        path = self.output / RECIPE
        return path.stat().st_mtime_ns if path.exists() else None

    def _open_document(self) -> Document:
        (source, settings), plain = self.recipe, self.plain
        try:
            if not plain:
                return open_as_published(source, settings, self.output)
            document = open_source(plain.process or source, settings, plain.folder, plain.masters)
        except InputError as error:
            raise Refusal(SCANS_GONE, explain(error)) from None
        return recognise_scans(document, settings.casebase)

    def _read_fingerprints(self) -> dict[str, str]:
        entries = {name: Journal(self.output).read(name) for name in self._results(self.stamp)}
        return {name: entry.fingerprint for name, entry in entries.items() if entry.fingerprint}

    def _load_recipe(self, stamp: int, run: int | None) -> tuple[str, Settings]:
        source, settings = load_recipe(self.output, self.report.settings)
        if settings.triple:  # a correction replaces it, but is applied in the same way
            settings = replace(settings, **settings.additions._asdict(), triple=None)
        return source, replace(settings, casebase=self._casebase or settings.casebase)

    def _reading_direction(self, stamp: int) -> object:
        if self.plain:
            return self.report.document.metadata.direction
        manifest = read_json(self.output / MANIFEST_NAME)
        return isinstance(manifest, dict) and manifest.get("viewingDirection")


def measure_scan(page: PageResult) -> tuple[int, int]:
    """Return the size of a page's scan, after any turn. Review shows the page on that."""
    if page.withheld:
        return page.withheld.size
    if page.frames or not page.derivatives:
        return page.frames[0].scan_size if page.frames else (1, 1)
    return page.derivatives.width, page.derivatives.height
