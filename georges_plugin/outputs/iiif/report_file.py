"""Reading back the report.json of a published folder."""

import json
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from georges_plugin.errors import GeorgesError, InputError
from georges_plugin.model.document import Document, Scan, Section
from georges_plugin.model.metadata import Metadata
from georges_plugin.model.page_result import PageFailure, PageResult
from georges_plugin.model.report import REPORT_FORMAT, REPORT_NAME, REPORT_VERSION, Report
from georges_plugin.model.settings import Settings


class NewerFormatError(InputError):
    """The file was written by a later release."""


def load_report(output: Path) -> tuple[dict[str, Any], Report]:
    """Return the report as it is stored and as objects. Its scans are known by name only."""
    path = output / REPORT_NAME
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] != REPORT_FORMAT:
            raise KeyError("format")
        if stored["version"] > REPORT_VERSION:
            raise NewerFormatError(path, "was written by a newer GEORGES; upgrade georges-plugin")
        pages = pages_from_json(stored["pages"])
        failed = tuple(
            PageFailure(Scan(f["name"], Path(f["name"])), f["error"]) for f in stored["failed"]
        )
        scans = [page.scan for page in pages]
        withheld = tuple(map(PageResult.from_json, stored.get("withheld", ())))
        positions = [entry["position"] for entry in stored["failed"] + stored.get("withheld", [])]
        others = [one.scan for one in failed] + [one.scan for one in withheld]
        for position, scan in sorted(zip(positions, others, strict=True), key=lambda pair: pair[0]):
            scans.insert(position, scan)
        contents = tuple(map(_section, stored.get("contents", ())))
        said = {
            "title": stored["title"],
            "metadata": Metadata.from_json(stored.get("metadata", {})),
        }
        document = Document(stored["document"], output, tuple(scans), contents=contents, **said)
        settings = Settings(
            base_url=stored["base_url"],
            pdf=stored.get("pdf", False),
            **stored["images"],
            **stored.get("offers", {}),
        )
    except NewerFormatError:
        raise
    except (OSError, ValueError, LookupError, TypeError, GeorgesError):
        raise InputError(output, f"no readable {REPORT_NAME}; 'georges run' writes it") from None
    return stored, Report(
        document=document,
        pages=pages,
        failed=failed,
        withheld=withheld,
        settings=settings,
        language=stored.get("language"),
        was_regenerated=stored.get("regenerated", False),
    )


def _section(data: dict[str, Any]) -> Section:
    return Section(data["label"], tuple(data["pages"]), tuple(map(_section, data["parts"])))


def name_scan(entry: dict[str, Any]) -> str:
    """Return the name of the scan behind a report's page. Only a half has its scan's label."""
    return str(entry["scan" if "scan_label" in entry else "name"])


def pages_from_json(entries: Sequence[dict[str, Any]]) -> tuple[PageResult, ...]:
    """Return the report's pages, with the two halves of a split scan as one result."""
    pages = []
    for name, group in groupby(entries, name_scan):
        entry, *others = group
        page = PageResult.from_json(entry)
        for second in map(PageResult.from_json, others):
            page = replace(
                page,
                scan=replace(page.scan, name=name, label=entry["scan_label"]),
                label=entry.get("spread_label"),
                treatment=page.treatment
                and replace(page.treatment, frames=page.frames + second.frames),
                derivatives=page.derivatives
                and replace(page.derivatives, second=second.derivatives),
            )
            if page.provenance and second.provenance:
                results = page.provenance.results + second.provenance.results
                page = replace(page, provenance=replace(page.provenance, results=results))
        pages.append(page)
    return tuple(pages)
