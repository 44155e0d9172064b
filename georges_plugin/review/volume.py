"""A published document, as review reads it."""

from dataclasses import replace
from functools import cached_property, lru_cache
from pathlib import Path

import pluggy

from georges_plugin.casebase.decisions import find_decision, load_approvals
from georges_plugin.casebase.knowledge import load_known_cases
from georges_plugin.casebase.location import find_casebase, find_writable_casebase
from georges_plugin.casebase.schema import STARTER
from georges_plugin.errors import GeorgesError, UsageError
from georges_plugin.model.decision import Decision
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.folder import MANIFEST_NAME
from georges_plugin.model.report import REPORT_NAME, PageResult, Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif.report_file import load_report
from georges_plugin.pipeline.folder.addresses import open_as_published
from georges_plugin.pipeline.folder.journal import Journal
from georges_plugin.pipeline.folder.recipe import RECIPE, load_recipe
from georges_plugin.pipeline.operator.approving import open_published, read_approval_keys
from georges_plugin.pipeline.plugins import plugin_manager
from georges_plugin.pipeline.stages.values import Context
from georges_plugin.pipeline.starting import load_context
from georges_plugin.reasoning.cases import Cases
from georges_plugin.sources.manifests.nodes import read_json

MOST_PAGES = 10_000


class Volume:
    """Whatever it keeps is read again when the folder is published again."""

    def __init__(self, output: Path, casebase: Path | None) -> None:
        self.output, self._casebase = output, casebase
        self._report = lru_cache(maxsize=1)(lambda stamp: load_report(output)[1])
        self._results = lru_cache(maxsize=1)(
            lambda stamp: {page.scan.name: page for page in self.report.pages}
        )
        self._recipe = lru_cache(maxsize=1)(self._load_recipe)
        self._document = lru_cache(maxsize=1)(lambda run: open_as_published(*self.recipe, output))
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
        if scan is None or scan.problem or not scan.path.exists():
            raise GeorgesError((scan and scan.problem) or f"the scan of {name} is gone")
        return scan

    def choices(self, name: str) -> Decision:
        fingerprint = open_published(self.output, scan := self.scan(name)).fingerprint
        found = find_decision(self.settings.casebase, self.document.folder, fingerprint)
        return found[1].choices.scaled(*scan.scale) if found else Decision()

    def approved(self) -> set[str]:
        """Return the names of the approved pages."""
        keys, stamp = load_approvals(self.settings.casebase, self.document.folder), self.stamp
        return {name for name in self._results(stamp) if keys and keys & {*self._keys(name, stamp)}}

    @property
    def _run(self) -> int | None:
        """A number that changes with each whole run, but not when review redoes some pages."""
        path = self.output / RECIPE
        return path.stat().st_mtime_ns if path.exists() else None

    def _load_recipe(self, stamp: int, run: int | None) -> tuple[str, Settings]:
        source, settings = load_recipe(self.output, self.report.settings)
        if settings.triple:  # a correction replaces it, but is applied in the same way
            settings = replace(settings, **settings.additions._asdict(), triple=None)
        return source, replace(settings, casebase=self._casebase or settings.casebase)

    def _reading_direction(self, stamp: int) -> object:
        manifest = read_json(self.output / MANIFEST_NAME)
        return isinstance(manifest, dict) and manifest.get("viewingDirection")
