"""Approval is of a page as it is published, so a page that changes is no longer approved."""

from dataclasses import replace
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.decision import Decision
from georges_plugin.model.document import Scan
from georges_plugin.model.page_result import PageResult
from georges_plugin.pipeline.folder.approval_grounds import approval_keys
from georges_plugin.pipeline.folder.journal import Journal
from georges_plugin.pipeline.stages.page import Page

MOST_APPROVALS = 2000  # of one scan: a volume may hold many identical blank pages


def read_approval_keys(output: Path, page: PageResult) -> list[str]:
    """Return each key under which the published page counts as approved."""
    return approval_keys(page, Journal(output).read(page.scan.name))


def keys_to_approve(output: Path, page: PageResult) -> list[str]:
    """Return the page's approval keys, but refuse a page whose files differ from the report."""
    journal = Journal(output)
    entry = journal.read(page.scan.name)
    if entry.result and entry.result.derivatives and entry.seal is not None:
        is_whole = entry.seal == journal.seal(entry.result.derivatives)
        is_settled = is_whole and entry.result.treatment == page.treatment
    else:
        is_settled = bool(entry.result) or not entry.owned
    if not is_settled:
        cause = f"{page.scan.name} has changed since the last whole run; finish a run, then approve"
        raise InputError(output, cause)
    return approval_keys(page, entry)


def open_published(output: Path, scan: Scan) -> Page:
    """Return the page, with its published fingerprint if that spares decoding it."""
    page = Page.of(scan)
    if not scan.alias and (fingerprint := Journal(output).fingerprint(scan)):
        page.master.fingerprint = fingerprint
    return page


def with_approval(choices: Decision, keys: list[str], is_approved: bool) -> Decision:
    """Return the choices with the first of a page's keys, or without any of them."""
    if is_approved:
        kept = [*(other for other in choices.approvals if other != keys[0]), keys[0]]
    else:
        kept = [other for other in choices.approvals if other not in keys]
    return replace(choices, approved=" ".join(kept[-MOST_APPROVALS:]) or None)
