"""What a published folder remembers of each page, so that a rerun can skip it and tidy up."""

import json
import zlib
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from georges_plugin.errors import GeorgesError
from georges_plugin.model.document import Scan
from georges_plugin.model.folder import STATE_FOLDER, layers_path
from georges_plugin.model.page_result import Derivatives, Estimate, PageResult
from georges_plugin.model.provenance import Provenance
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif.derivatives import published_files
from georges_plugin.pipeline.folder.plain_output import locate
from georges_plugin.pipeline.stages.analysis import Analysis
from georges_plugin.storage.atomic import write_json
from georges_plugin.storage.checksums import digest, file_digest


class Grounds(NamedTuple):
    """These are digests of what a page was made from. While they hold, so does its approval."""

    scan: str
    ocr: str
    decision: str
    settings: str


Key = dict[str, str]
"""The checksum of each input of a stage, by its name."""


@dataclass(frozen=True)
class Entry:
    """An entry is what the folder remembers of one page.

    For the cache, it has the `keys` of the stages, the page's `analysis` and own `estimate`, and
    its `result`, which the release `software` rendered. `hocr` is Tesseract's reading, and `read`
    is its key. These are checksums: `seal` of the result's files, `layers` of its file for the PDF,
    `pixels` of the cleaned page, `checksum` of the scan's file, and `fingerprint` of its greys.

    `owned` is everything that was written for the page since the folder was last tidied. An entry
    is `unfinished` if a step may have written files that it did not get to list. `approved_as`
    holds approvals that the same image got under another name or beside other files. While the
    page is made again, `replaced` is the provenance of its earlier files.
    """

    keys: dict[str, Key] = field(default_factory=dict)
    analysis: Analysis | None = None
    estimate: Estimate | None = None
    result: PageResult | None = None
    software: str | None = None
    hocr: str | None = None
    read: str | None = None
    seal: int | None = None
    layers: str | None = None
    pixels: str | None = None
    checksum: str | None = None
    fingerprint: str | None = None
    grounds: Grounds | None = None
    owned: tuple[Derivatives, ...] = ()
    unfinished: bool = False
    approved_as: tuple[str, ...] = ()
    replaced: Provenance | None = None

    def blank(self) -> "Entry":
        """Return what still holds of the entry once its files cannot be trusted."""
        names = "read", "owned", "hocr", "fingerprint", "checksum", "unfinished"
        replaced = self.result.provenance if self.result else None
        return Entry(**{name: getattr(self, name) for name in names}, replaced=replaced)

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "replaced"} | {
            "analysis": self.analysis and self.analysis.to_json(),
            "estimate": self.estimate and self.estimate.to_json(),
            "result": self.result and self.result.to_json(),
            "owned": [derivatives.to_json() for derivatives in dict.fromkeys(self.owned)],
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Entry":
        if found := data.get("findings"):  # release 0.3 kept the estimate in the analysis
            data["estimate"], geometry = found.pop("decision"), found.pop("bearings", None)
            data["analysis"] = found | {"geometry": geometry, "fingerprint": data["fingerprint"]}
        grounds = Grounds(*data["grounds"]) if data.get("grounds") else None
        values: dict[str, Any] = {f.name: data[f.name] for f in fields(cls) if f.name in data}
        values |= {
            "analysis": data.get("analysis") and Analysis.from_json(data["analysis"]),
            "estimate": data.get("estimate") and Estimate.from_json(data["estimate"]),
            "result": data["result"] and PageResult.from_json(data["result"]),
            "checksum": data.get("checksum") or (grounds and grounds.scan),
            "grounds": grounds,
            "owned": tuple(map(Derivatives.from_json, data["owned"])),
            "approved_as": tuple(data.get("approved_as", ())),
        }
        return cls(**values)


@dataclass(frozen=True)
class Journal:
    """It has one small file a page, so workers write independently and a killed run loses none."""

    output: Path

    def read(self, name: str) -> Entry:
        """Return the page's entry, or an empty one if that is missing or damaged."""
        faults = OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError
        try:
            return Entry.from_json(json.loads(self.path(name).read_bytes()))
        except (*faults, GeorgesError):
            return Entry()

    def write(self, name: str, entry: Entry) -> None:
        write_json(self.path(name), entry.to_json(), None)

    def fingerprints(self) -> list[str]:
        """Return those of all the scans that the folder knows."""
        return [key for name in self.names() if (key := self.read(name).fingerprint)]

    def fingerprint(self, scan: Scan) -> str | None:
        """Return the page's published fingerprint, if its file has not been touched since."""
        entry = self.read(scan.name)
        return entry.fingerprint if entry.result and self.is_newer(scan.name, scan.path) else None

    def is_newer(self, name: str, than: Path) -> bool:
        """Return whether the page's entry was written after this file was last touched."""
        with suppress(OSError):
            return than.stat().st_ctime_ns < self.path(name).stat().st_mtime_ns
        return False

    @property
    def stamp(self) -> int:
        """A number that changes before any page's files do."""
        with suppress(OSError):
            return self.path("").parent.stat().st_mtime_ns
        return 0

    def is_intact(self, entry: Entry) -> bool:
        """Return whether all the files of the entry's result are as they were written."""
        published = entry.result and entry.result.derivatives
        return bool(published and entry.seal is not None and entry.seal == self.seal(published))

    def seal(self, published: Derivatives) -> int | None:
        """Return a checksum of a page's files, which a power cut can leave short or zeroed."""
        checksum = 0
        try:
            for name in published_files(published):
                data = self.locate(name).read_bytes()
                if name.endswith("/info.json"):  # its address may change
                    data = json.dumps(json.loads(data) | {"id": None}).encode()
                checksum = zlib.crc32(data, checksum)
        except (OSError, ValueError, TypeError):
            return None
        return checksum

    def layers(self, page: PageResult, settings: Settings) -> str:
        """Return a digest of the page's files for the PDF, and of what is asked of them."""
        paths = (self.output / layers_path(half.scan.name) for half in page.as_published())
        lowered = [settings.pdf_picture_dpi] if settings.pdf_picture_dpi else []
        return digest(*map(file_digest, paths), settings.pdf_greys, *lowered)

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

    def locate(self, path: str) -> Path:
        """Return the file behind a path of a page's derivatives."""
        return locate(self.output, path)

    def names(self) -> list[str]:
        """Return the names of all the scans that have an entry."""
        return sorted(path.stem for path in self.path("").parent.glob("*.json"))

    def path(self, name: str) -> Path:
        return self.output / STATE_FOLDER / "pages" / f"{name}.json"
