"""Recording where a cleaned page came from, once its files are written."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path

import pluggy

from georges_plugin.imaging.layout.networks import MARKS_FILE, REGIONS_FILE
from georges_plugin.model.clock import clamp, now
from georges_plugin.model.document import Document
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.provenance import Fixity, Provenance
from georges_plugin.model.settings import Settings
from georges_plugin.model.version import __version__
from georges_plugin.pipeline.plugins import hooks_of, list_plugins
from georges_plugin.storage.checksums import file_digest, file_sha256

Locate = Callable[[str], Path]
"""It gives the file behind a path of a page's derivatives."""


def trace_page(
    hook: pluggy.HookRelay,
    settings: Settings,
    page: PageResult,
    locate: Locate,
    earlier: Provenance | None = None,
) -> Provenance:
    """Return the provenance of a page that was just made. The very same again keeps its date."""
    new = replace(
        sum_files(page, locate),
        software=__version__,
        weights={} if settings.triple else _sum_weights(),
        plugins=list_plugins(hook, hooks_of()),
    )
    return earlier if earlier and replace(earlier, made=None) == new else replace(new, made=now())


def sum_files(page: PageResult, locate: Locate) -> Provenance:
    """Return the checksums of the master and of the results, and nothing about their making."""
    scan, results = page.scan, []
    for files in page.derivatives.each if page.derivatives else ():
        if (path := locate(files.full_image)).is_file():  # a plugin may have put it elsewhere
            name = files.full_image if files.sizes else path.name
            results.append(Fixity(name, file_sha256(path)))
    master = Fixity(scan.path.name, _sum_master(scan.path, file_digest(scan.path)))
    return Provenance(master, scan.frame, tuple(results))


def show_provenance(document: Document, page: PageResult) -> PageResult:
    """Return the page with its date clamped, and its master named as in its document."""
    if not (known := page.provenance):
        return page
    master = known.master._replace(file=document.name_master(page.scan))
    return replace(page, provenance=replace(known, master=master, made=clamp(known.made)))


@lru_cache(maxsize=2)
def _sum_master(path: Path, content: str | None) -> str:
    """Return a master's SHA-256. It is cached, since one file may hold all the pages."""
    return file_sha256(path)


@cache
def _sum_weights() -> dict[str, str]:
    return {path.name: file_sha256(path) for path in (REGIONS_FILE, MARKS_FILE)}
