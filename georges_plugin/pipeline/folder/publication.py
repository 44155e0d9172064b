"""What an output folder has published, as far as its report and its journal tell."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from georges_plugin.errors import InputError
from georges_plugin.model.folder import MANIFEST_NAME
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.report import Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif.listing import read_listing
from georges_plugin.outputs.iiif.records import find_showings
from georges_plugin.outputs.iiif.report_file import load_report
from georges_plugin.pipeline.folder.journal import Entry, Journal
from georges_plugin.pipeline.folder.recipe import load_recipe
from georges_plugin.sources.manifests.nodes import id_of, read_json
from georges_plugin.sources.packages.parts import PublishedFiles


class PublishedPage(NamedTuple):
    """This is a scan as it was last published. One that failed since has its earlier `result`."""

    result: PageResult
    entry: Entry

    @property
    def names(self) -> list[str]:
        """The names that it occupies: its own, and those of its halves."""
        return [self.result.scan.name, *(half.scan.name for half in self.result.as_published())]


@dataclass(frozen=True)
class Publication:
    """`pages` are by the name of their scan. `settings` are those of the last run, if known."""

    output: Path
    pages: dict[str, PublishedPage] = field(default_factory=dict)
    report: Report | None = None
    settings: Settings | None = None
    joined: frozenset[str] | None = None

    @classmethod
    def of(cls, output: Path) -> "Publication":
        """Return what is in the folder. Where a power cut tore the report, the journal tells."""
        journal, report, settings, joined = Journal(output), None, None, None
        with suppress(InputError):
            stored, report = load_report(output)
            if "joined" in stored:
                joined = frozenset(name for path in stored["joined"] for name in Path(path).parts)
            with suppress(Exception):
                settings = load_recipe(output, report.settings)[1]
        results = {page.scan.name: page for page in report.every_page} if report else {}
        pages = {}
        for name in report.document.places if report else journal.names():
            entry = journal.read(name)
            if result := results.get(name) or entry.result:
                pages[name] = PublishedPage(result, entry)
        return cls(output, pages, report, settings, joined)

    @property
    def files(self) -> PublishedFiles:
        """What a reader of packages must know to keep these pages."""
        names = frozenset(page.result.scan.path.name for page in self.pages.values())
        checksums = (page.entry.checksum for page in self.pages.values())
        return PublishedFiles(names, frozenset(filter(None, checksums)), self.joined)

    def canvas_ids(self) -> dict[str, str]:
        """Return the id of each page's canvas, where the two belong to each other alone."""
        pages = defaultdict(list)
        if self.report:
            with suppress(InputError, LookupError, TypeError, AttributeError):
                manifest, report = read_json(self.output / MANIFEST_NAME), self.report
                for slot, page in find_showings(
                    manifest, report.as_published().pages, report.settings
                ):
                    pages[id_of(slot.canvas)].append(page.scan.name)
                for name, places in read_listing(self.output)["places"].items():
                    if len(places) == 1:
                        pages[places[0][0]].append(name)
        return {names[0]: canvas for canvas, names in reversed(pages.items()) if len(names) == 1}
