"""The documents of a batch as they stand now, those that most need a person first."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from georges_plugin.casebase.decisions import approvals_in, list_bases
from georges_plugin.errors import GeorgesError, InputError
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.report import REPORT_NAME, SUMMARY_NAME
from georges_plugin.outputs.iiif.report_file import load_report, name_scan, pages_from_json
from georges_plugin.pipeline.folder.recipe import RECIPE, read_source_and_casebase
from georges_plugin.pipeline.operator.approving import read_approval_keys
from georges_plugin.sources.manifests.nodes import read_json


class Contents:
    """It keeps a little of one report, since a collection may have thousands."""

    def __init__(self, output: Path) -> None:
        self._output = output
        try:
            stored = json.loads((output / REPORT_NAME).read_bytes())
            pages = [page for page in stored["pages"] if page["published"]]
            self.title: str | None = stored["title"]
            self.count = len(set(map(name_scan, pages)))
            self.errors = [page["error"] for page in stored["failed"]]
            doubtful = pages_from_json([p for p in pages if p["doubtful"] or p["warnings"]])
            some = doubtful or pages_from_json(pages[:2] or stored["withheld"][:1])
            self.shown: PageResult = some[0]
        except (ValueError, LookupError, TypeError):
            raise InputError(output / REPORT_NAME, "is damaged") from None
        self.doubtful = [read_approval_keys(output, page) for page in doubtful]

    @cached_property
    def keys(self) -> list[list[str]]:
        return [
            read_approval_keys(self._output, page) for page in load_report(self._output)[1].pages
        ]


@dataclass
class DocumentStatus:
    """`contents` is None for a document that is not published."""

    name: str
    errors: list[str]
    contents: Contents | None = None
    approvals: list[set[str]] = field(default_factory=list)

    @property
    def doubtful(self) -> int:
        """The doubtful pages that nobody has approved."""
        keys = self.contents.doubtful if self.contents else []
        return len(keys) - self._count_approved(keys)

    @property
    def approved(self) -> int:
        keys = self.contents.keys if self.contents and any(self.approvals) else []
        return self._count_approved(keys)

    def _count_approved(self, keys: list[list[str]]) -> int:
        return sum(any(not known.isdisjoint(own) for known in self.approvals) for own in keys)


class Overview:
    def __init__(self, root: Path, casebase: Path | None) -> None:
        self._root, self._casebase = root, casebase
        self._read: dict[str, tuple[int, Contents]] = {}

    def standings(self) -> list[DocumentStatus]:
        summary, approvals = self._root / SUMMARY_NAME, cache(approvals_in)
        since = summary.stat().st_mtime_ns
        found = [self._standing(d, since, approvals) for d in read_json(summary)["documents"]]
        return sorted(found, key=lambda one: (-len(one.errors), -one.doubtful))

    def _standing(
        self, listed: dict[str, Any], since: int, approvals: Callable[[Path], set[str]]
    ) -> DocumentStatus:
        standing, output = (
            DocumentStatus(listed["name"], listed["errors"]),
            self._root / listed["name"],
        )
        with suppress(OSError, GeorgesError):  # it is listed with whatever could be read
            stamp = (output / REPORT_NAME).stat().st_mtime_ns
            if standing.name not in self._read or self._read[standing.name][0] != stamp:
                self._read[standing.name] = stamp, Contents(output)
            standing.contents = self._read[standing.name][1]
            if (output / RECIPE).stat().st_mtime_ns > since:
                standing.errors = standing.contents.errors  # it was run again by itself
            source, named = read_source_and_casebase(output)
            bases = list_bases(self._casebase or named, source)
            standing.approvals = list(map(approvals, bases))
        return standing
