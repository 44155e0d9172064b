"""Changing an operator's decisions about pages, from review or from a script."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any

from georges_plugin.casebase.decisions import StoredDecision, find_decision
from georges_plugin.casebase.files import ScanFile
from georges_plugin.casebase.location import find_writable_casebase
from georges_plugin.casebase.signatures import Signature
from georges_plugin.errors import GeorgesError, InputError, UsageError
from georges_plugin.model.box import Box
from georges_plugin.model.decision import Decision, Zone
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.listing import LONGEST_LABEL, Listing, is_label, number_pages
from georges_plugin.model.tones import Tones
from georges_plugin.model.triple import Curve, Triple
from georges_plugin.pipeline.folder.changes import Stored
from georges_plugin.pipeline.operator.teaching_cases import make_case_provenance
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.withholding import find_listing

Revise = Callable[[Page, Decision], Decision]
"""From what was decided about a page, to what is decided now."""


def make_revision(changes: dict[str, Any], added: tuple[Zone, ...] = ()) -> Revise:
    """Return a revision that changes these keys of a decision, and adds these zones."""

    def revise(page: Page, old: Decision) -> Decision:
        for zone in *changes.get("zones", ()), *added:
            if not zone.box.grown(-0.5, -0.5).touches(Box(0, 0, *page.size)):
                size = "{} by {}".format(*page.size)
                raise InputError(page.scan.path, f"the zone {zone} lies outside its {size} pixels")
        new, turn = replace(old, **changes), page.scan.turn
        if "turn" in changes and new.turn != old.turn and new.turn != (turn.degrees if turn else 0):
            new = replace(new, split=None, angles=(), crops=())  # they were set the other way up
        elif new.is_framed and turn:
            new = replace(new, turn=turn.degrees)  # a frame holds only with the turn that it has
        return replace(new, zones=(*new.zones, *added))

    return revise


def make_relisting(document: Document, changes: Mapping[str, Mapping[str, Any]]) -> Revise:
    """Return a revision that changes `withheld` or `label`. The changes are by the scans' names."""
    scans = {scan.stem: scan for scan in document.scans}
    for change in changes.values():
        if change.get("label") is not None and not is_label(change["label"]):
            raise UsageError(f"a label is one line of text, of at most {LONGEST_LABEL} characters")
        if not Listing(**change).is_sound:
            raise UsageError("expected a decision")

    def revise(page: Page, old: Decision) -> Decision:
        if not changes.get(page.name):
            return old
        found = find_listing(old.listings, page.scan, page.fingerprint, scans)
        own = found._replace(page=page.scan.stem, **changes[page.name])
        listings = (*(other for other in old.listings if other.page != own.page), own)
        # An empty one still keeps this scan from following that of another name.
        return replace(old, listings=listings if any(one.to_json() for one in listings) else ())

    return revise


def number_scans(first: str, scans: Sequence[Scan], split: Collection[str]) -> dict[str, str]:
    """Return labels that count on from the `first`, by name. One that is `split` takes two."""
    labels = number_pages(first)
    return {s.name: ", ".join(islice(labels, 2 if s.name in split else 1)) for s in scans}


@dataclass
class Spreading:
    """It carries a triple that was chosen on the page `origin`, with these `tones`, to other pages.

    Unless it `overwrites` them, pages that were corrected by hand are `spared`: those with a triple
    of their own, and those that were `taught` one.
    """

    origin: str
    triple: Triple
    curve: Curve
    tones: Tones
    taught: Callable[[Page], Triple | None]
    overwrites: bool
    spared: list[str] = field(default_factory=list)

    def revise(self, page: Page, old: Decision) -> Decision:
        if page.name == self.origin:
            return replace(old, triple=self.triple, curve=self.curve, chosen_for=None)
        is_corrected = not old.chosen_for and (old.triple or self.taught(page))
        if is_corrected and not self.overwrites:
            self.spared.append(page.name)
            return old
        greys = self.tones.ink, self.tones.paper
        return replace(old, triple=self.triple, curve=self.curve, chosen_for=greys)


def revise_decisions(
    pages: Iterable[Page],
    revise: Revise,
    casebase: Path | None,
    folder: Path,
    operator: str | None = None,
) -> tuple[Stored, Stored]:
    """Return the decisions about these pages as they are, and as the `operator` makes them."""
    usual = find_writable_casebase(casebase, folder)
    before, after = (
        dict[str, tuple[Path, StoredDecision]](),
        dict[str, tuple[Path, StoredDecision]](),
    )
    for page in pages:
        if page.scan.problem:
            raise GeorgesError(page.scan.problem)
        origin, key = make_case_provenance(page, None, None, 0), page.fingerprint
        new = StoredDecision(key, origin.document, origin.page, origin.added or "", Decision())
        # Identical scans share one decision.
        base, old = after.get(key) or find_decision(casebase, folder, key) or (usual, new)
        before.setdefault(key, (base, old))
        shown = old.choices.on_scan(page.scan)
        chosen = revise(page, shown).replacing(shown)
        # An import goes by the date of a decision, which an approval must not make newer.
        if is_same := replace(chosen, approved=None) == replace(shown, approved=None):
            chosen = replace(old.choices, approved=chosen.approved)  # scaling back would round
        else:
            chosen = chosen.as_stored(page.scan)
        added = old.added if is_same else new.added
        signed = old.signatures if is_same else (Signature(key, added, added, operator),)
        file = ScanFile.of(page.master)
        after[key] = base, new._replace(choices=chosen, added=added, file=file, signatures=signed)
    return list(before.values()), list(after.values())
