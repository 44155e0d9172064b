"""Keeping the name of every published page, since its addresses are made of that name.

A page's name is at first the stem of its scan. From then on it stays with that scan, though the
file be renamed or a later release name it otherwise, until the user asks for new addresses.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import NamedTuple

from georges_plugin.casebase.recognising import recognise_scans
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.settings import NEW_ADDRESSES, Settings
from georges_plugin.pipeline.folder.publication import Publication, PublishedPage
from georges_plugin.pipeline.folder.recipe import RECIPE
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.sources.listing import name_some
from georges_plugin.sources.opening import open_source
from georges_plugin.sources.packages.ordering import page_key
from georges_plugin.storage.checksums import scan_checksum


class Named(NamedTuple):
    """The document has its pages' names settled. `was` gives their published names, by those."""

    document: Document
    was: dict[str, str]


def open_package(
    source: Path | str, settings: Settings, publication: Publication, checks_bag: bool = False
) -> Document:
    """Open the document with every file that is published of it. Close it after use."""
    kept = None if settings.new_addresses else publication.files
    return open_source(source, settings, publication.output, published=kept, checks_bag=checks_bag)


def open_as_published(source: Path | str, settings: Settings, output: Path | None) -> Document:
    """Open the document as review and `georges pages` know it: under its published names."""
    if not output:
        return recognise_scans(open_source(source, settings), settings.casebase)
    publication = Publication.of(output)
    document = open_package(source, settings, publication)
    checksums = _recall_checksums(document, publication)
    document = name_pages(document, publication, settings, checksums).document
    return recognise_scans(document, settings.casebase, checksums)


def _recall_checksums(document: Document, publication: Publication) -> dict[tuple[Path, int], str]:
    """Return the checksums of the scans that are as the last run saw them, without reading them."""
    known = {page.result.scan.stem: page for page in publication.pages.values()}
    checksums = {}
    for scan in document.scans:
        page = known.get(scan.name)
        if page and page.entry.checksum and page.result.scan.path.name == scan.path.name:
            with suppress(OSError):
                if scan.path.stat().st_ctime_ns < (publication.output / RECIPE).stat().st_mtime_ns:
                    checksums[scan.path, scan.frame] = page.entry.checksum
    return checksums


def name_pages(
    document: Document,
    publication: Publication,
    settings: Settings,
    checksums: dict[tuple[Path, int], str] | None = None,
) -> Named:
    """Give each scan the name that it is published under, and a new scan one that is free."""
    if not publication.pages:
        return Named(document, {})

    def checksum(scan: Scan) -> str:
        known = (checksums or {}).get((scan.path, scan.frame))
        return known or scan_checksum(scan.path, scan.frame)

    was = match_pages(document, publication.pages, checksum)
    if settings.new_addresses:
        return Named(document, was)
    taken = {name.casefold() for old in was.values() for name in publication.pages[old].names}
    wanted = {scan.name.casefold() for scan in document.scans}
    scans = []
    for scan in document.scans:
        name = was.get(scan.name, scan.name)
        if scan.name in was:
            page = publication.pages[name]
            is_split_again = publication.settings and publication.settings.splits
            if is_split_again and page.entry.checksum == checksum(scan):
                scan = replace(scan, published_split=_recall_split(page))
        elif name.casefold() in taken:
            free = (f"{scan.name}_{number}" for number in count(2))
            name = next(n for n in free if n.casefold() not in taken | wanted)
            taken.add(name.casefold())
        scans.append(scan if name == scan.name else replace(scan, name=name, own_name=scan.name))
    document = document.with_scans(scans)
    if renamed := [f"{scan.stem} as {scan.name}" for scan in scans if scan.own_name]:
        document = document.warned(
            f"so that every published page keeps its address, {len(renamed)} scan(s) are "
            f"published under another name than their own: {name_some(renamed)}; {NEW_ADDRESSES}"
        )
    return Named(document, {name: name for name in was.values()})


def _recall_split(page: PublishedPage) -> tuple[float, ...] | None:
    """Return the gutter that was found in the scan, or nothing if it was found to be whole.

    None says that the page was not published as it was found.
    """
    geometry = page.entry.analysis.geometry if page.entry.analysis else None
    if not geometry or (len(geometry.found) > 1) != (len(page.result.frames) > 1):
        return None
    half = geometry.found[0].half if geometry.found else None
    return (half.top, half.bottom) if half else ()


def match_pages(
    document: Document, published: dict[str, PublishedPage], checksum: Callable[[Scan], str]
) -> dict[str, str]:
    """Return the published name of each scan that has one. The surest signs are tried first."""
    scans, pages, was = list(document.scans), dict(published), dict[str, str]()

    def match(
        of_scan: Callable[[Scan], Hashable], of_page: Callable[[PublishedPage], Hashable]
    ) -> None:
        """Pair off, in order, the scans and pages that are left and have the same key."""
        waiting = defaultdict(list)
        for name, page in pages.items():
            waiting[of_page(page)].append(name)
        waiting.pop(None, None)
        for scan in scans if waiting else ():
            if names := waiting.get(of_scan(scan)):
                was[scan.name] = names.pop(0)
                del pages[was[scan.name]]
        scans[:] = (scan for scan in scans if scan.name not in was)

    def old(page: PublishedPage) -> Scan:
        return page.result.scan

    match(lambda s: (checksum(s), s.name), lambda p: (p.entry.checksum, old(p).stem))
    match(checksum, lambda p: p.entry.checksum)
    # Pixels take decoding, so they are compared only if pages have come, gone or been renamed.
    are_known = any(page.entry.fingerprint for page in pages.values())
    if are_known and {scan.name for scan in scans} != {old(p).stem for p in pages.values()}:
        pixels = {scan.name: _fingerprint(scan) for scan in scans}
        match(
            lambda s: (pixels[s.name], s.path.name),
            lambda p: (p.entry.fingerprint, old(p).path.name),
        )
        match(lambda s: pixels[s.name], lambda p: p.entry.fingerprint)
    # What is left was scanned again, or is new.
    match(lambda s: (s.path.name, s.name), lambda p: (old(p).path.name, old(p).stem))
    match(lambda s: s.name, lambda p: old(p).stem)
    match(lambda s: s.path.name, lambda p: old(p).path.name)
    # A master takes the place of its copy, which has the same number.
    copies = {Path(name).name for name in document.unused.get("copies", ())}
    match(
        lambda s: page_key(s.path),
        lambda p: page_key(old(p).path) if old(p).path.name in copies else None,
    )
    return was


def _fingerprint(scan: Scan) -> str:
    try:
        return Page.of(scan).fingerprint
    except Exception:  # the page will fail by name when it is cleaned
        return ""
