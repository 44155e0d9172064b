"""Approval is of a page as it is published, so a page that changes is no longer approved."""

from dataclasses import replace
from pathlib import Path

from georges_plugin.model.choices import Choices
from georges_plugin.model.document import Scan
from georges_plugin.model.report import PageResult
from georges_plugin.runtime.journal import Journal, digest
from georges_plugin.sources.page import Page

MOST_APPROVALS = 2000  # of one scan: a volume may hold many identical blank pages


def approval_key(output: Path, page: PageResult) -> str:
    """By the checksum of its files. Without that, the triple is the best sign of a change."""
    seal = Journal(output).read(page.scan.name).seal
    return digest(page.scan.name, [*page.prediction.triple] if seal is None else seal)


def as_published(output: Path, scan: Scan) -> Page:
    """The page with its fingerprint from the published folder if possible, to spare decoding it."""
    page = Page(scan)
    if fingerprint := Journal(output).fingerprint(scan):
        page.fingerprint = fingerprint
    return page


def with_approval(choices: Choices, key: str, is_approved: bool) -> Choices:
    keys = [other for other in choices.approvals if other != key] + [key] * is_approved
    return replace(choices, approved=" ".join(keys[-MOST_APPROVALS:]) or None)
