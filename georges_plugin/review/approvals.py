"""Approval is of a page as it is published, so a page that changes is no longer approved."""

from pathlib import Path

from georges_plugin.model.report import PageResult
from georges_plugin.runtime.journal import Journal, digest


def approval_key(output: Path, page: PageResult) -> str:
    return digest(page.scan.name, Journal(output).read(page.scan.name).seal, page.treatment)
