"""Which approved pages a run leaves as they are, whatever the software or the cases say now."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from itertools import product
from pathlib import Path

from georges_plugin.casebase.decisions import Decisions
from georges_plugin.model.decision import Decision
from georges_plugin.model.document import Scan
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.settings import INCIDENTAL, NO_REFRAMING, Settings
from georges_plugin.model.triple import Curve, Triple
from georges_plugin.pipeline.folder.journal import Entry, Grounds, Journal
from georges_plugin.storage.checksums import digest, file_digest, scan_checksum


def make_approval_key(name: str, seal: int) -> str:
    """Return what the case base holds once the page with these published files is approved."""
    return digest(name, seal)


def approval_keys(page: PageResult, entry: Entry) -> list[str]:
    """Return each key under which the page counts as approved. A new approval gets the first.

    Release 0.1 kept no checksum of the files, so there the triple is the best sign of a change.
    """
    name = page.scan.name
    if entry.seal is None:
        return [digest(name, [*page.prediction.triple])]
    return [make_approval_key(name, entry.seal), *entry.approved_as]


def digest_settings(settings: Settings) -> str:
    """Return a checksum of the settings that are not defaults, so that releases can add some."""
    names = [field for field in fields(settings) if field.name not in INCIDENTAL]
    chosen = {f.name: value for f in names if (value := getattr(settings, f.name)) != f.default}
    return digest(json.dumps(chosen, default=list, sort_keys=True), bool(settings.manifest))


def digest_cleaning(settings: Settings) -> str:
    """Return a checksum of the settings that choose a page's triple, whatever is made of it."""
    return digest_settings(replace(settings, **NO_REFRAMING, **Settings().images, manifest=None))


def same_image_digests(settings: Settings) -> frozenset[str]:
    """Return the digests of all the settings that differ from these only beside the image."""
    bitonal = [False] if settings.image_service else [False, True]
    return frozenset(
        digest_settings(replace(settings, keep_original=keeps, bitonal=is_bitonal, manifest=given))
        for keeps, is_bitonal, given in product([False, True], bitonal, [None, Path()])
    )


def make_grounds(
    scan: Scan, decided: Decision, case: tuple[Triple, Curve] | None, settings: str
) -> Grounds:
    """Return all that an approval rests on. Later releases must come to the same digests."""
    return Grounds(
        scan=scan_checksum(scan.path, scan.frame),
        ocr=digest(file_digest(scan.ocr_path), scan.ocr_page),
        decision=digest(json.dumps([decided.to_json(), case], default=list, sort_keys=True)),
        settings=settings,
    )


@dataclass(frozen=True)
class ApprovalPolicy:
    """The `approved` pages are by name, and the `taught` triples are by fingerprint.

    A page that was approved under `settings`, or under any of the `equivalents`, is left alone.
    """

    journal: Journal
    settings: str
    decisions: Decisions
    taught: Mapping[str, tuple[Triple, Curve]]
    approved: frozenset[str] = frozenset()
    equivalents: frozenset[str] = frozenset()

    def grounds(self, scan: Scan, fingerprint: str) -> Grounds:
        decided, case = self.decisions.about(fingerprint), self.taught.get(fingerprint)
        return make_grounds(scan, decided, case, self.settings)

    def standing(self, scan: Scan, entry: Entry) -> PageResult | None:
        """Return the earlier result, if it is approved and its grounds are the same."""
        if not (scan.name in self.approved and entry.result and entry.grounds):
            return None
        grounds = self.grounds(scan, entry.fingerprint or "")
        if (scan.ocr_path or scan.awaits_ocr) and not file_digest(scan.ocr_path):
            grounds = grounds._replace(ocr=entry.grounds.ocr)  # out of reach, but not changed
        if entry.grounds.settings in self.equivalents:
            grounds = grounds._replace(settings=entry.grounds.settings)
        return replace(entry.result, scan=scan, stands=True) if grounds == entry.grounds else None

    def keys(self, entry: Entry) -> list[str]:
        """Return the approvals that the case base has for the entry's page."""
        if not (entry.result and entry.fingerprint and entry.seal is not None):
            return []
        stored = self.decisions.approvals(entry.fingerprint)
        return [key for key in approval_keys(entry.result, entry) if key in stored]
