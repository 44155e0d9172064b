"""Following approvals through a run or a change. One ends only if the page's image changes."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from georges_plugin.casebase.decisions import Decisions, approvals_in
from georges_plugin.model.folder import STATE_FOLDER
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.report import Report
from georges_plugin.pipeline.folder.approval_grounds import approval_keys
from georges_plugin.pipeline.folder.journal import Entry, Grounds, Journal
from georges_plugin.storage.atomic import write_json
from georges_plugin.storage.checksums import digest, file_digest

# While a run is at work, it holds what was approved before. So the next can finish a killed one.
BEFORE = f"{STATE_FOLDER}/approved.json"
FORMAT, VERSION = "georges-approved", 1

GONE = "the page is no longer in the document"
REDONE = "the page was cleaned again, and came out differently"
REASONS = {
    "scan": "the scan changed, and so did the image",
    "decision": "a decision or a case about the page changed its image",
    "settings": "other settings changed the image",
    "ocr": "the OCR changed, and so did the image",
}


class Approved(NamedTuple):
    """An approved page has these `keys` in the case base, and these checksums of its image.

    `image` sums up its files at full size, and `pixels` what they were encoded from.
    """

    keys: tuple[str, ...]
    image: str
    pixels: str | None
    fingerprint: str | None
    grounds: Grounds | None


class Approvals:
    """It follows the approvals of one published folder, which lie in the bases of `decisions`."""

    def __init__(self, output: Path, decisions: Decisions) -> None:
        self._output, self._journal, self._decisions = output, Journal(output), decisions
        self._every = cache(lambda: set[str]().union(*map(approvals_in, decisions.bases)))

    def of(self, pages: Iterable[PageResult]) -> dict[str, Approved]:
        """Return those of these pages that are approved as they are now, by name."""
        approved = {}
        for page in pages if self._decisions else ():
            entry = self._journal.read(page.scan.name)
            if keys := self._stored(approval_keys(page, entry), entry.fingerprint):
                image, known = self._image(page), (entry.fingerprint, entry.grounds)
                approved[page.scan.name] = Approved(keys, image, entry.pixels, *known)
        return approved

    def begin_run(self, pages: Iterable[PageResult], was: Mapping[str, str]) -> dict[str, Approved]:
        """Return what is approved before a run, under the names that its pages get from it."""
        new_names = {old: new for new, old in was.items()}
        now = self.of(pages)
        keys = {key for page in now.values() for key in page.keys}
        before = {
            name: page
            for name, page in self._of_killed_run().items()
            if keys.isdisjoint(page.keys) and self._stored(page.keys, page.fingerprint)
        }
        for name, page in now.items():
            if name not in new_names and name in was:  # another scan is about to take its name
                name = f"{name} (the earlier page)"
            before[new_names.get(name, name)] = page
        if before:
            write_json(
                self._output / BEFORE, {"format": FORMAT, "version": VERSION, "pages": before}
            )
        return before

    def end_run(self) -> None:
        (self._output / BEFORE).unlink(missing_ok=True)

    def carry_over(self, before: Mapping[str, Approved], report: Report) -> dict[str, str]:
        """Keep each approval whose image is the same, and return why each of the others ended."""
        pages, ended = {page.scan.name: page for page in report.pages}, {}
        for name, old in before.items():
            if name not in report.document.places:
                ended[name] = GONE
            elif page := pages.get(name):  # one that failed keeps its files and its approval
                entry = self._journal.read(name)
                if not set(old.keys).isdisjoint(approval_keys(page, entry)):
                    continue
                if (old.pixels and old.pixels == entry.pixels) or old.image == self._image(page):
                    self._journal.write(name, replace(entry, approved_as=old.keys))
                else:
                    ended[name] = _explain_ending(old, entry)
        return ended

    def _stored(self, keys: Iterable[str], fingerprint: str | None) -> tuple[str, ...]:
        stored = self._decisions.approvals(fingerprint) if fingerprint else self._every()
        return tuple(key for key in keys if key in stored)

    def _image(self, page: PageResult) -> str:
        each = page.derivatives.each if page.derivatives else []
        paths = (self._journal.locate(files.full_image) for files in each)
        return digest(sorted(file_digest(path) or "" for path in paths))

    def _of_killed_run(self) -> dict[str, Approved]:
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
            pages = json.loads((self._output / BEFORE).read_bytes())["pages"]
            return {
                name: Approved(tuple(keys), image, pixels, known, grounds and Grounds(*grounds))
                for name, (keys, image, pixels, known, grounds) in pages.items()
            }
        return {}


def _explain_ending(old: Approved, entry: Entry) -> str:
    if old.grounds and entry.grounds:
        for ground, reason in REASONS.items():
            if getattr(old.grounds, ground) != getattr(entry.grounds, ground):
                return reason
    return REDONE
