"""Finding what a case base holds about a scan whose file is now decoded to other pixels."""

import sqlite3
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

from georges_plugin.casebase.decisions import list_bases
from georges_plugin.casebase.files import find_file_of
from georges_plugin.casebase.schema import format_version, reading
from georges_plugin.errors import InputError
from georges_plugin.model.document import Alias, Document, Scan
from georges_plugin.sources.master import Master

Size = tuple[int, int]


def recognise_scans(
    document: Document,
    casebase: Path | None,
    checksums: Mapping[tuple[Path, int], str] | None = None,
) -> Document:
    """Return the document with an alias on each scan whose file its case bases know.

    `checksums` are those that are known already, by the path and the frame.
    """
    with ExitStack() as stack:
        bases = [stack.enter_context(reading(b)) for b in list_bases(casebase, document.folder)]
        has_pdfs = any(scan.path.suffix.lower() == ".pdf" for scan in document.scans)
        early = _early_pdf_pages(bases) if has_pdfs else {}
        scans = []
        for scan in document.scans:
            with suppress(InputError, OSError):  # the page will fail by name
                found = _find_by_file(scan, bases, checksums or {})
                if not found and scan.stem in early and scan.path.suffix.lower() == ".pdf":
                    found = _find_as_once_decoded(scan, early[scan.stem], bases)
                if found and not scan.problem:
                    (width, height), then = Master(scan).size, found[1]
                    scan = replace(scan, alias=Alias(found[0], (width / then[0], height / then[1])))
            scans.append(scan)
    return replace(document, scans=tuple(scans))


def _find_by_file(
    scan: Scan, bases: list[sqlite3.Connection], checksums: Mapping[tuple[Path, int], str]
) -> tuple[str, Size] | None:
    """Return a scan's stored fingerprint and size. Only a file of a known length is read."""
    for base in bases:
        if file := find_file_of(base, scan, checksums.get((scan.path, scan.frame))):
            return file.fingerprint, (file.width, file.height)
    return None


def _early_pdf_pages(bases: list[sqlite3.Connection]) -> dict[str, set[str]]:
    """Return the fingerprints that were stored of pages in PDF files, by page name."""
    found: dict[str, set[str]] = {}
    for base in bases:
        for table in _tables(base):
            query = f"SELECT page, fingerprint FROM {table} WHERE document LIKE '%.pdf'"
            for page, fingerprint in base.execute(query):
                found.setdefault(page, set()).add(fingerprint)
    return found


def _tables(base: sqlite3.Connection) -> list[str]:
    return ["cases", "decisions"] if format_version(base) > 1 else ["cases"]


def _find_as_once_decoded(
    scan: Scan, fingerprints: set[str], bases: list[sqlite3.Connection]
) -> tuple[str, Size] | None:
    """Return them by decoding the page as release 0.2 did, which stored no checksums.

    What was decided about the page as it is decoded today comes first.
    """
    from georges_plugin.sources.images.early_pdf import early_page

    found = early_page(scan.path, scan.frame)
    if not found or found[0] not in fingerprints:
        return None
    today = Master(scan).fingerprint
    for base in bases:
        for table in _tables(base):
            if base.execute(f"SELECT 1 FROM {table} WHERE fingerprint = ?", [today]).fetchone():
                return None
    return found
