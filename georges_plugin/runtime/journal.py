"""What a published folder remembers of each page, so that a rerun can skip it and tidy up."""

import json
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from georges_plugin.errors import GeorgesError
from georges_plugin.iiif.derivatives import published_files
from georges_plugin.iiif.report_file import derivatives_from_json, page_from_json
from georges_plugin.model.document import Scan
from georges_plugin.model.findings import Decision, Findings
from georges_plugin.model.folder import STATE_FOLDER, layers_path
from georges_plugin.model.frames import Bearings
from georges_plugin.model.kinds import Verdict
from georges_plugin.model.loss import Loss
from georges_plugin.model.profile import Profile
from georges_plugin.model.report import Derivatives, PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.storage.atomic import write_json
from georges_plugin.storage.checksums import digest, file_digest


class Grounds(NamedTuple):
    """Digests of what a page was made from. While they hold, so does its approval."""

    scan: str
    ocr: str
    decision: str
    settings: str


@dataclass(frozen=True)
class Entry:
    """`asked` sums up all that went into a page; `made`, only what decides its pixels;
    `read`, only what decides Tesseract's reading.

    `owned` is everything that was written for the page since the folder was last tidied. `seal`
    sums up the content of the files of `result`, and `hocr` is Tesseract's reading. `unanswered` is
    what was asked of the page in vain, such as a word that it has not. By the `fingerprint`, the
    case base knows the scan. `software` is the release that drew the page. `findings` are what
    looking at it gave, and `plan` sums up what was decided from them. `layers` sums up
    the page's file for the PDF, if one was made of this result.

    `checksum` is that of the scan's file, and `pixels` that of the cleaned page. `approved_as`
    holds approvals that the same image got under another name or beside other files. An entry
    is `unfinished` if a step may have written files that it did not get to list.
    """

    asked: str | None = None
    made: str | None = None
    read: str | None = None
    result: PageResult | None = None
    owned: tuple[Derivatives, ...] = ()
    seal: int | None = None
    hocr: str | None = None
    unanswered: tuple[str, ...] = ()
    fingerprint: str | None = None
    grounds: Grounds | None = None
    software: str | None = None
    findings: Findings | None = None
    plan: str | None = None
    layers: str | None = None
    checksum: str | None = None
    pixels: str | None = None
    approved_as: tuple[str, ...] = ()
    unfinished: bool = False

    def blank(self) -> "Entry":
        """Return what still holds of the entry once its files cannot be trusted."""
        names = "read", "owned", "hocr", "fingerprint", "checksum", "unfinished"
        return Entry(**{name: getattr(self, name) for name in names})


@dataclass(frozen=True)
class Journal:
    """One small file a page: workers write them independently, and a killed run loses none."""

    output: Path

    def read(self, name: str) -> Entry:
        try:
            data = json.loads(self.path(name).read_bytes())
            result = data["result"] and page_from_json(data["result"])
            return Entry(
                data["asked"],
                data["made"],
                data["read"],
                result,
                tuple(map(derivatives_from_json, data["owned"])),
                data.get("seal"),
                data.get("hocr"),
                tuple(data.get("unanswered", ())),
                data.get("fingerprint"),
                Grounds(*data["grounds"]) if data.get("grounds") else None,
                data.get("software"),
                _findings(data["findings"]) if data.get("findings") else None,
                data.get("plan"),
                data.get("layers"),
                data.get("checksum") or (data["grounds"][0] if data.get("grounds") else None),
                data.get("pixels"),
                tuple(data.get("approved_as", ())),
                data.get("unfinished", False),
            )
        except (OSError, ValueError, LookupError, TypeError, RecursionError, GeorgesError):
            return Entry()

    def write(self, name: str, entry: Entry) -> None:
        result = entry.result and entry.result.to_json()
        owned = [derivatives.to_json() for derivatives in dict.fromkeys(entry.owned)]
        findings = entry.findings and _findings_json(entry.findings)
        parts = {"result": result, "owned": owned, "findings": findings}
        write_json(self.path(name), vars(entry) | parts, None)

    def findings(self, names: Iterable[str]) -> dict[str, Findings]:
        """Pages that an earlier release published have none."""
        return {name: found for name in names if (found := self.read(name).findings)}

    def fingerprints(self) -> list[str]:
        """Return those of all the scans that the folder knows."""
        return [key for name in self.names() if (key := self.read(name).fingerprint)]

    def fingerprint(self, scan: Scan) -> str | None:
        """The one that the page was published with, if its file has not been touched since."""
        entry = self.read(scan.name)
        return entry.fingerprint if entry.result and self.is_newer(scan.name, scan.path) else None

    def is_newer(self, name: str, than: Path) -> bool:
        """Whether the page's entry was written after this file was last touched."""
        with suppress(OSError):
            return than.stat().st_ctime_ns < self.path(name).stat().st_mtime_ns
        return False

    @property
    def stamp(self) -> int:
        """It changes before any page's files do."""
        with suppress(OSError):
            return self.path("").parent.stat().st_mtime_ns
        return 0

    def intact(self, scan: Scan) -> Entry:
        """The page's entry, without its keys if any of its files is gone or is not as written."""
        entry = self.read(scan.name)
        published = entry.result and entry.result.derivatives
        if published and entry.seal is not None and entry.seal == self.seal(published):
            return entry
        return replace(entry.blank(), unanswered=entry.unanswered)

    def seal(self, published: Derivatives) -> int | None:
        """A checksum of a page's files. A power cut can leave them short, or full of zeros."""
        checksum = 0
        try:
            for name in published_files(published):
                data = (self.output / name).read_bytes()
                if name.endswith("/info.json"):  # its address may change
                    data = json.dumps(json.loads(data) | {"id": None}).encode()
                checksum = zlib.crc32(data, checksum)
        except (OSError, ValueError, TypeError):
            return None
        return checksum

    def layers(self, page: PageResult, settings: Settings) -> str:
        """A digest of the page's files for the PDF as they are, and of what is asked of them."""
        paths = (self.output / layers_path(half.scan.name) for half in page.as_published())
        return digest(*map(file_digest, paths), settings.pdf_greys)

    def resealed(self, entry: Entry) -> Entry:
        """Return the entry with the checksum of its result's files, which it then owns."""
        published = entry.result and entry.result.derivatives
        assert published
        return replace(entry, seal=self.seal(published), owned=(*entry.owned, published))

    def mark_unfinished(self, name: str) -> Entry:
        """Note that files are about to be written for the page. Returns its entry as it was."""
        entry = self.read(name)
        self.write(name, replace(entry, unfinished=True))
        return entry

    def names(self) -> list[str]:
        """Return the names of all the scans that have an entry."""
        return sorted(path.stem for path in self.path("").parent.glob("*.json"))

    def path(self, name: str) -> Path:
        return self.output / STATE_FOLDER / "pages" / f"{name}.json"


def _findings_json(found: Findings) -> dict[str, Any]:
    """A decision is stored as the report has it."""
    return vars(found) | {
        "decision": found.decision and PageResult(Scan("", Path()), *found.decision).to_json(),
        "bearings": found.bearings and vars(found.bearings),
        "doubts": [doubt.to_json() for doubt in found.doubts],
        "profile": found.profile and found.profile.to_json(),
    }


def _findings(data: dict[str, Any]) -> Findings:
    page = data["decision"] and page_from_json(data["decision"])
    parts: dict[str, Any] = {
        "decision": page and Decision(page.prediction, page.measurement),
        "verdict": Verdict(*data["verdict"]),
        "doubts": tuple(map(Loss.from_json, data["doubts"])),
        "profile": data["profile"] and Profile.from_json(data["profile"]),
        "bearings": data.get("bearings") and Bearings.from_json(data["bearings"]),
        "other_sides": tuple(data["other_sides"]),
    }
    return Findings(**data | parts)
