"""Decisions about a document that find none of its pages, as after a page is scanned again."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from georges_plugin.casebase.decisions import Decisions, StoredDecision, load_decisions
from georges_plugin.model.document import Document
from georges_plugin.model.report import Report

ADVICE = "decide again if need be, and then remove the old decision with 'georges pages forget'"


def stray_decisions(
    document: Document,
    decisions: Decisions,
    fingerprints: Collection[str],
    unread: Collection[str] = (),
    earlier: Collection[str] = (),
) -> list[tuple[Path, StoredDecision]]:
    """Return the document's decisions that are about none of the `fingerprints`, with their bases.

    A decision is the document's if it names its folder, or one of its `earlier` fingerprints.
    Nothing can be told about the pages named in `unread`.
    """
    homes = {scan.home for scan in document.scans}
    names = {name for scan in document.scans for name in (scan.name, scan.stem)}
    # A file that was given by itself shares its folder with others.
    is_one_file = len({scan.path for scan in document.scans}) == 1 and not document.container
    is_alone = is_one_file and (document.is_one_image or len(document.scans) > 1)
    found = {}
    for base in decisions.bases:
        top = base.resolve().parent
        relative = {Path(h).relative_to(top).as_posix() for h in homes if top in Path(h).parents}
        queries = [("document = ?", home) for home in sorted(homes | relative)]
        queries += [("fingerprint = ?", key) for key in earlier if key not in fingerprints]
        for condition, value in queries:
            for row in load_decisions(base, condition, value.encode("utf-8", "replace").decode()):
                is_its_own = row.page in names or not is_alone
                if row.decides and is_its_own and row.page not in unread:
                    found[base, row.fingerprint] = row
    return [(base, row) for (base, key), row in found.items() if key not in fingerprints]


def with_strays(report: Report, strays: list[tuple[Path, StoredDecision]]) -> Report:
    """Return the report with a warning for each, on the page that now has its name, if any."""
    document, pages = report.document, {page.scan.name: page for page in report.pages}
    for _, row in strays:
        listed = (key for listing in row.choices.listings for key in listing.to_json())
        what = ", ".join(dict.fromkeys([*row.choices.cleaning.to_json(), *listed]))
        if page := pages.get(row.page):
            warning = f"a decision ({what}) was about other pixels, and no longer applies; {ADVICE}"
            pages[row.page] = replace(page, warnings=(*page.warnings, warning))
        else:
            document = document.warned(
                f"a decision ({what}) about {row.page} finds no page any more; {ADVICE}"
            )
    return replace(report, document=document, pages=tuple(pages.values()))
