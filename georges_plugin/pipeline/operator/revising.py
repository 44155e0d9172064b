"""Changing an operator's decisions about pages, from review or from a script."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from georges_plugin.casebase.decisions import StoredDecision, find_decision
from georges_plugin.casebase.files import ScanFile
from georges_plugin.casebase.location import find_writable_casebase
from georges_plugin.errors import GeorgesError, InputError
from georges_plugin.model.box import Box
from georges_plugin.model.decision import Decision, Zone
from georges_plugin.model.tones import Tones
from georges_plugin.model.triple import Curve, Triple
from georges_plugin.pipeline.folder.changes import Stored
from georges_plugin.pipeline.operator.teaching_cases import make_provenance
from georges_plugin.pipeline.stages.page import Page

Revise = Callable[[Page, Decision], Decision]
"""From what was decided about a page, to what is decided now."""


def make_revision(changes: dict[str, Any], added: tuple[Zone, ...] = ()) -> Revise:
    """Return a revision that changes these keys of a decision, and adds these zones."""

    def revise(page: Page, old: Decision) -> Decision:
        for zone in *changes.get("zones", ()), *added:
            if not zone.box.grown(-0.5, -0.5).touches(Box(0, 0, *page.size)):
                size = "{} by {}".format(*page.size)
                raise InputError(page.scan.path, f"the zone {zone} lies outside its {size} pixels")
        new = replace(old, **changes)
        return replace(new, zones=(*new.zones, *added))

    return revise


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
    pages: Iterable[Page], revise: Revise, casebase: Path | None, folder: Path
) -> tuple[Stored, Stored]:
    """Return the decisions about these pages as they are, and as they are to be."""
    usual = find_writable_casebase(casebase, folder)
    before, after = (
        dict[str, tuple[Path, StoredDecision]](),
        dict[str, tuple[Path, StoredDecision]](),
    )
    for page in pages:
        if page.scan.problem:
            raise GeorgesError(page.scan.problem)
        origin, key = make_provenance(page, None, None, 0), page.fingerprint
        new = StoredDecision(key, origin.document, origin.page, origin.added or "", Decision())
        # Identical scans share one decision.
        base, old = after.get(key) or find_decision(casebase, folder, key) or (usual, new)
        before.setdefault(key, (base, old))
        (across, down), shown = page.scan.scale, old.choices.scaled(*page.scan.scale)
        chosen = revise(page, shown).replacing(shown)
        # An import goes by the date of a decision, which an approval must not make newer.
        if is_same := replace(chosen, approved=None) == replace(shown, approved=None):
            chosen = replace(old.choices, approved=chosen.approved)  # scaling back would round
        else:
            chosen = chosen.scaled(1 / across, 1 / down)
        added = old.added if is_same else new.added
        after[key] = base, new._replace(choices=chosen, added=added, file=ScanFile.of(page.master))
    return list(before.values()), list(after.values())
