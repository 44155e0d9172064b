"""Following approvals where there is no published folder, by what their signatures say."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from georges_plugin.casebase.acts import Acts, find_fingerprint, load_acts
from georges_plugin.casebase.decisions import Decisions
from georges_plugin.casebase.knowledge import load_taught_triples
from georges_plugin.model.document import Document
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.provenance import Act
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.folder.approval_grounds import digest_cleaning, make_grounds
from georges_plugin.pipeline.operator.signing import ApprovedPage


def recall_approved(document: Document, settings: Settings) -> Iterator[PageResult]:
    """Yield the triples and lessons of the approved pages whose grounds are still the same."""
    where = settings.casebase, document.folder
    if settings.redo_approved or not (decisions := Decisions.of(*where)):
        return
    taught, cleaning = load_taught_triples(*where), digest_cleaning(settings)
    for scan in (scan for scan in document.scans if not scan.problem):
        with suppress(OSError):  # the page will fail by name
            if fingerprint := find_fingerprint(decisions.bases, scan):
                grounds = make_grounds(
                    scan, decisions.about(fingerprint), taught.get(fingerprint), cleaning
                )
                signed = map(ApprovedPage.of, load_acts(decisions.bases, fingerprint).approvals)
                if same := [one for one in signed if one and one.grounds == grounds]:
                    yield replace(same[-1].result, scan=scan)


def find_approval(page: PageResult, acts: Acts) -> Act | None:
    """Return the latest approval that was given for these very pixels."""
    signed = ((one.act, ApprovedPage.of(one)) for one in acts.approvals)
    return acts.find_approval([key for key, one in signed if one and one.pixels == page.pixels])
