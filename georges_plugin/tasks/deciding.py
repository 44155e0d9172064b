"""`georges pages`: an operator's decisions about the pages of a document."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from georges_plugin.casebase.decisions import (
    Decided,
    decisions_in_force,
    load_choices,
    save_decisions,
)
from georges_plugin.casebase.location import find_writable_casebase
from georges_plugin.errors import GeorgesError, InputError, UsageError
from georges_plugin.model.box import Box
from georges_plugin.model.choices import Choices
from georges_plugin.model.document import Document, Scan
from georges_plugin.sources.page import Page
from georges_plugin.tasks.teaching import provenance

RANGE = ".."


def named_scans(document: Document, names: Sequence[str]) -> list[Scan]:
    """A name is a page's stem, or `FIRST..LAST` for those two and all between them."""
    places, found = document.places, set[int]()
    for name in names:
        ends = [name] if name in places else name.split(RANGE, 1)
        if missing := [end for end in ends if end not in places]:
            raise UsageError(f"{document.name} has no page named {missing[0]!r}")
        first, last = sorted((places[ends[0]], places[ends[-1]]))
        found.update(range(first, last + 1))
    return [document.scans[place] for place in sorted(found)]


Stored = list[tuple[Path, Decided]]
"""Decisions, each with the base that it belongs in."""


def changed_decisions(
    pages: Iterable[Page], changes: dict[str, Any], casebase: Path | None, folder: Path
) -> tuple[Stored, Stored]:
    """The decisions of these pages as they are, and with these keys of their `Choices` changed."""
    earlier = decisions_in_force(casebase, folder)
    usual, before, after = find_writable_casebase(casebase, folder), [], []
    for page in pages:
        if page.scan.problem:
            raise GeorgesError(page.scan.problem)
        for zone in changes.get("zones", ()):
            if not zone.box.grown(-0.5, -0.5).touches(Box(0, 0, *page.size)):
                size = "{} by {}".format(*page.size)
                raise InputError(page.scan.path, f"the zone {zone} lies outside its {size} pixels")
        origin = provenance(page, None, None, 0)
        new = Decided(page.fingerprint, origin.document, origin.page, origin.added or "", Choices())
        base, old = earlier.get(page.fingerprint, (usual, new))
        before.append((base, old))
        after.append((base, new._replace(choices=replace(old.choices, **changes))))
    return before, after


def store(decisions: Stored) -> list[Path]:
    """Returns the bases that were written to."""
    bases = list(dict.fromkeys(base for base, _ in decisions))
    for base in bases:
        save_decisions(base, (row for home, row in decisions if home == base))
    return bases


def decided_pages(
    document: Document, casebase: Path | None
) -> Iterator[tuple[Scan, Choices | GeorgesError]]:
    """Each page with what was decided about it, or with the reason why it cannot be read."""
    known = load_choices(casebase, document.folder)
    for scan in document.scans:
        try:
            if scan.problem:
                raise GeorgesError(scan.problem)
            yield scan, known.get(Page(scan).fingerprint, Choices()) if known else Choices()
        except GeorgesError as error:
            yield scan, error
