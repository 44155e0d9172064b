"""Which approved pages a run leaves as they are, whatever the software or the cases say now."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

from georges_plugin.casebase.decisions import Decisions
from georges_plugin.model.document import Scan
from georges_plugin.model.report import PageResult
from georges_plugin.model.settings import INCIDENTAL, Settings
from georges_plugin.model.triple import Curve, Triple
from georges_plugin.runtime.journal import Entry, Grounds, digest, file_digest


def approval_of(name: str, seal: int) -> str:
    """What the case base holds once the page with these published files is approved."""
    return digest(name, seal)


def settings_digest(settings: Settings) -> str:
    """Only what differs from the defaults counts, so that a later release can add settings."""
    names = [field for field in fields(settings) if field.name not in INCIDENTAL]
    chosen = {f.name: value for f in names if (value := getattr(settings, f.name)) != f.default}
    return digest(json.dumps(chosen, default=list, sort_keys=True), bool(settings.manifest))


@dataclass(frozen=True)
class SignOffs:
    """The `approved` pages are by name, and the `taught` triples are by fingerprint."""

    settings: str
    decisions: Decisions
    taught: Mapping[str, tuple[Triple, Curve]]
    approved: frozenset[str] = frozenset()

    def grounds(self, scan: Scan, fingerprint: str) -> Grounds:
        """All that an approval rests on. Later releases must come to the same digests."""
        chosen, case = self.decisions.about(fingerprint), self.taught.get(fingerprint)
        return Grounds(
            scan=digest(file_digest(scan.path), scan.frame),
            ocr=digest(file_digest(scan.ocr_path), scan.ocr_page),
            decision=digest(json.dumps([chosen.to_json(), case], default=list, sort_keys=True)),
            settings=self.settings,
        )

    def standing(self, scan: Scan, entry: Entry) -> PageResult | None:
        """The earlier result, if it is approved and its grounds are the same."""
        if not (scan.name in self.approved and entry.result and entry.grounds):
            return None
        grounds = self.grounds(scan, entry.fingerprint or "")
        if (scan.ocr_path or scan.awaits_ocr) and not file_digest(scan.ocr_path):
            grounds = grounds._replace(ocr=entry.grounds.ocr)  # out of reach, but not changed
        return replace(entry.result, scan=scan, stands=True) if grounds == entry.grounds else None
