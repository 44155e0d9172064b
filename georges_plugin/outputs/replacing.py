"""Writing into a host's folder of derivatives, which must end up with one file for each page."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

from georges_plugin.errors import OutputError
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.document import Document, Scan
from georges_plugin.outputs.plain import ImageFiles
from georges_plugin.sources.images.encoding import ENCODINGS, encode
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES
from georges_plugin.sources.listing import files, some
from georges_plugin.sources.page import Page
from georges_plugin.storage.atomic import write_bytes


@dataclass(frozen=True)
class ReplacedFiles(ImageFiles):
    """`existing` lists each page's derivatives. With `keeps_formats`, they decide its format."""

    existing: dict[str, list[Path]] = field(default_factory=dict)
    keeps_formats: bool = True
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, document: Document, output: Path, suffix: str | None) -> "ReplacedFiles":
        present, existing = (
            files(output, IMAGE_SUFFIXES) if output.is_dir() else [],
            defaultdict(list),
        )
        for path in present:
            existing[path.stem].append(path)
        usual = Counter(p.suffix for p in present if p.suffix.lower() in ENCODINGS).most_common(1)
        chosen = suffix or (usual[0][0] if usual else ".jpg")
        pages = {scan.name: existing.pop(scan.name, []) for scan in document.scans}
        orphans = [path.name for paths in existing.values() for path in paths]
        warning = f"{output.name}: no master, so left as they are: {some(orphans)}"
        unwarned = cls(output, True, chosen, pages, not suffix)
        for scan in document.scans:
            if (target := unwarned.path(scan)).suffix.lower() not in ENCODINGS:
                raise OutputError(target, "is in a format that is not written; give a --format")
        unwarned.check(document, [path for paths in pages.values() for path in paths])
        return replace(unwarned, warnings=(warning,) if orphans else ())

    def path(self, scan: Scan) -> Path:
        usual, present = super().path(scan), self.existing[scan.name]
        return present[0] if self.keeps_formats and present and usual not in present else usual

    def save(self, page: Page, pixels: Pixels | Mask) -> None:
        path = self.path(page.scan)
        write_bytes(path, encode(pixels, ENCODINGS[path.suffix.lower()], page.header), durable=True)
        for other in self.existing[page.name]:
            if not other.samefile(path):
                other.unlink()
