"""Finding a folder's approved pages before a run.

Release 0.2 did not record what an approval rests on, but its journal tells enough to work it out.
"""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from georges_plugin.casebase.decisions import Decisions, find_decision
from georges_plugin.casebase.knowledge import load_taught_triples
from georges_plugin.errors import InputError, UsageError
from georges_plugin.model.decision import REVISED, Decision
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.kinds import AS_SCANNED, TEXT
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.settings import COMBINED, Settings
from georges_plugin.model.triple import Curve, Triple
from georges_plugin.pipeline.folder.approval_grounds import (
    ApprovalPolicy,
    digest_settings,
    same_image_digests,
)
from georges_plugin.pipeline.folder.journal import Entry, Journal
from georges_plugin.pipeline.folder.recipe import load_recipe
from georges_plugin.reasoning.methods import CARRIED, CHOSEN
from georges_plugin.storage.checksums import digest, file_digest


def load_policy(
    output: Path, document: Document, settings: Settings, run: Settings
) -> ApprovalPolicy:
    """Return which of a folder's pages are approved, and on what grounds.

    `run` holds the settings of the folder's own command, which review may depart from.
    """
    journal, where = Journal(output), (settings.casebase, document.folder)
    decisions = Decisions.of(*where)
    policy = ApprovalPolicy(journal, digest_settings(run), decisions, load_taught_triples(*where))
    if settings.redo_approved or not decisions:
        return policy
    approved = set()
    for scan in document.scans:
        entry = journal.read(scan.name)
        if not (entry.fingerprint and policy.keys(entry)):
            continue
        approved.add(scan.name)
        if not (entry.grounds or entry.software or scan.problem):
            found = find_decision(*where, entry.fingerprint)
            with suppress(InputError, UsageError):  # without the old settings, nothing can be told
                published = load_recipe(output, settings)[1]
                _adopt(journal, scan, published, policy, found[1].choices if found else Decision())
    return replace(policy, approved=frozenset(approved), equivalents=same_image_digests(run))


def _adopt(
    journal: Journal, scan: Scan, published: Settings, policy: ApprovalPolicy, decided: Decision
) -> None:
    """Give the page's entry its grounds, if they are still those that it was `published` with."""
    entry = journal.read(scan.name)
    if not (entry.result and entry.fingerprint) or REVISED in decided.approvals:
        return
    # A run with one given triple takes no notice of cases or decisions.
    obeys = published.triple or (
        _obeys(entry.result, decided, decided.over(published))
        and _has_triple(entry.result, decided, policy.taught.get(entry.fingerprint), published)
    )
    if obeys and _has_same_files(journal, entry, scan, published):
        grounds = policy.grounds(scan, entry.fingerprint)
        grounds = grounds._replace(settings=digest_settings(published))
        journal.write(scan.name, replace(entry, grounds=grounds))


def _has_same_files(journal: Journal, entry: Entry, scan: Scan, settings: Settings) -> bool:
    """Return whether scan and OCR are unchanged, by the key `read` as release 0.2 made it."""
    assert entry.result
    if not entry.read:
        return all(journal.is_newer(scan.name, path) for path in (scan.path, scan.ocr_path) if path)
    then, warnings = entry.result.scan, entry.result.warnings
    inputs = (
        (file_digest(scan.path), scan.frame, then.path.name),
        (file_digest(scan.ocr_path), scan.ocr_page, scan.ocr_path and scan.ocr_path.name),
        bool(then.canvas),
        then.label,
        scan.role,
        settings.runs_tesseract,
    )
    reader = digest(settings.lang, settings.tesseract_model)
    # The key ends with what was said about Tesseract's models: the first few warnings, or none.
    keys = (digest(reader, (*inputs, warnings[:count])) for count in range(len(warnings) + 1))
    return entry.read in keys


def _obeys(result: PageResult, decided: Decision, settings: Settings) -> bool:
    if not (treatment := result.treatment):
        return False
    wanted, applied = settings.additions, treatment.additions
    return (
        treatment.zones == decided.zones
        and decided.things is None
        and settings.treatment in (None, treatment.kind)
        and (settings.uses_other_side or not treatment.other_side)
        and (treatment.kind == AS_SCANNED or applied.margins == wanted.margins)
        # The audit may have turned `auto` into `colour`.
        and applied.colour in (wanted.colour, wanted.colour.replace("auto", "colour"))
    )


def _has_triple(
    result: PageResult, decided: Decision, case: tuple[Triple, Curve] | None, settings: Settings
) -> bool:
    used = result.prediction
    if result.treatment and result.treatment.kind != TEXT:
        return True
    if decided.triple:
        return used.method == CARRIED if decided.chosen_for else used.triple == decided.triple
    if case and (settings.method == COMBINED or case[1] == "clip"):
        return all(abs(a - b) < 1e-3 for a, b in zip(used.triple, case[0], strict=True))
    return bool(result.measurement.neighbour) or used.method not in ("taught", CHOSEN, CARRIED)
