"""What a run made of a document, and its form in report.json."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from itertools import chain
from pathlib import Path
from typing import Any

from georges_plugin.model.document import Document, Section
from georges_plugin.model.page_result import PageFailure, PageResult
from georges_plugin.model.provenance import Plugin
from georges_plugin.model.settings import BESIDE_PAGES, Settings
from georges_plugin.model.version import __version__

REPORT_NAME = "report.json"
REPORT_FORMAT = "georges-report"
# Also the version of the published folder that the report lies in.
REPORT_VERSION = 1
SHOWN = 12  # names in a warning
SUMMARY_NAME, SUMMARY_FORMAT, SUMMARY_VERSION = "summary.json", "georges-summary", 1


def exit_code(done: int, failed: int) -> int:
    """Return 0 if every page was done, 1 if some were, and 2 if none was."""
    return 2 if not done else 1 if failed else 0


@dataclass(frozen=True, kw_only=True)
class Report:
    """A report says what a run made of a document.

    `changes` are warnings about how this run altered an earlier publication, so report.json, which
    describes the folder as it is, leaves them out. `ended_approvals` gives the reason for each
    page whose approval ended, or is None if no page was approved. The pages in `canvas_ids` keep
    these ids, which an earlier manifest gave them. The `withheld` pages are not among the `pages`.
    """

    document: Document
    pages: tuple[PageResult, ...]
    failed: tuple[PageFailure, ...]
    settings: Settings
    language: str | None = None
    casebase: Path | None = None
    manifest_notes: tuple[str, ...] = ()
    previous: Settings | None = None
    changes: tuple[str, ...] = ()
    ended_approvals: Mapping[str, str] | None = None
    canvas_ids: Mapping[str, str] = field(default_factory=dict)
    was_regenerated: bool = False
    withheld: tuple[PageResult, ...] = ()
    plugins: tuple[Plugin, ...] = ()

    @property
    def every_page(self) -> list[PageResult]:
        """The published and the withheld pages, in order."""
        places = self.document.places
        return sorted([*self.pages, *self.withheld], key=lambda page: places[page.scan.name])

    def with_pages(self, pages: Sequence[PageResult]) -> Report:
        """Return the report with these pages, of which some may be withheld."""
        published = tuple(page for page in pages if not page.withheld)
        return replace(self, pages=published, withheld=tuple(p for p in pages if p.withheld))

    @property
    def has_pdf(self) -> bool:
        return self.settings.pdf and bool(self.pages)

    @property
    def is_regenerated(self) -> bool:
        """Return whether the manifest is a library's own. A stored report has `was_regenerated`."""
        return bool(self.settings.manifest or self.document.manifest or self.was_regenerated)

    @property
    def warnings(self) -> list[str]:
        names = defaultdict(list)
        for name, reason in (self.ended_approvals or {}).items():
            names[reason].append(name)
        ended = (
            f"{len(own)} approval(s) ended, because {reason}: {', '.join(own)}"
            for reason, own in names.items()
        )
        return [*self._lasting_warnings(), *self.changes, *ended]

    def _lasting_warnings(self) -> list[str]:
        of_pages = [f"{page.scan.name}: {text}" for page in self.pages for text in page.warnings]
        known = {"all", "doubtful", *(scan.name for scan in self.document.scans)}
        unknown = [f"--deep-prior: no page {n!r}" for n in self.settings.restored if n not in known]
        return [*self.document.warnings, *of_pages, *unknown, *self._without_text()]

    def _without_text(self) -> list[str]:
        """Return one warning for all printed pages that lack text because none was asked for."""
        names = [page.scan.name for page in self.pages if page.lacks_text and not page.warnings]
        shown = ", ".join(names[:SHOWN]) + (" ..." if len(names) > SHOWN else "")
        text = f"{len(names)} printed page(s) have no OCR, and so no text: {shown}"
        return [text] if names else []

    @property
    def standing(self) -> tuple[str, ...]:
        """The names of the approved pages that were left as they were published."""
        return tuple(page.scan.name for page in self.pages if page.stands)

    @property
    def exit_code(self) -> int:
        return exit_code(len(self.pages) + len(self.withheld), len(self.failed))

    def as_published(self) -> Report:
        """Return the report as readers see the document, in its contents too.

        A split scan gives two pages, a withheld one gives none, and the operator's labels hold.
        """
        halves = {page.scan.name: page.as_published() for page in self.pages}
        shown = {scan.name: [scan] for scan in self.document.scans}
        shown.update((page.scan.name, []) for page in self.withheld)
        for name, parts in halves.items():
            scans = [half.scan for half in parts] if len(parts) > 1 else shown[name]
            pairs = zip(scans, parts, strict=True)
            shown[name] = [replace(scan, label=half.label or scan.label) for scan, half in pairs]

        def section(old: Section) -> Section:
            names = (scan.name for name in old.pages for scan in shown.get(name, ()))
            return Section(old.label, tuple(names), tuple(map(section, old.parts)))

        document = replace(
            self.document,
            scans=tuple(chain.from_iterable(shown.values())),
            contents=tuple(map(section, self.document.contents)),
        )
        pages = tuple(chain.from_iterable(halves.values()))
        return replace(self, document=document, pages=pages, withheld=())

    def to_json(self) -> dict[str, Any]:
        positions = self.document.places
        return {
            "format": REPORT_FORMAT,
            "version": REPORT_VERSION,
            "software": __version__,
            "plugins": [plugin._asdict() for plugin in self.plugins],
            "document": self.document.name,
            "title": self.document.title,
            "metadata": self.document.metadata.to_json(),
            "unused": self.document.unused,
            "joined": list(self.document.joined),
            "contents": [asdict(section) for section in self.document.contents],
            "base_url": self.settings.base_url,
            "images": self.settings.images,
            "pdf": self.settings.pdf,
            "offers": {name: getattr(self.settings, name) for name in BESIDE_PAGES},
            "additions": self.settings.additions._asdict(),
            "language": self.language,
            "casebase": self.casebase and self.casebase.name.replace("starter.sqlite", "starter"),
            "warnings": self._lasting_warnings(),
            "regenerated": self.is_regenerated,
            "manifest_notes": list(self.manifest_notes),
            "pages": [entry for page in self.pages for entry in page.to_entries()],
            "withheld": [p.to_json() | {"position": positions[p.scan.name]} for p in self.withheld],
            "failed": [f.to_json() | {"position": positions[f.scan.name]} for f in self.failed],
        }
