"""Writing into a host's folder of derivatives, which must end up with one file for each page."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

from georges_plugin.errors import OutputError
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.document import Document, Scan
from georges_plugin.outputs.encoding import ENCODINGS, encode
from georges_plugin.outputs.ledger import Ledger
from georges_plugin.outputs.parts import CleanedPage
from georges_plugin.outputs.plain import ImageFiles
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES
from georges_plugin.sources.listing import list_entries, list_files, name_some
from georges_plugin.storage.atomic import write_bytes

REMEDY = "--replace overwrites them, --into avoids them"


@dataclass(frozen=True, kw_only=True)
class ReplacedFiles(ImageFiles):
    """`existing` lists each page's derivatives. With `keeps_formats`, they decide its format.

    Unless it `replaces_any`, it touches only the files that the `ledger` knows as ours.
    """

    existing: dict[str, list[Path]]
    keeps_formats: bool
    ledger: Ledger
    replaces_any: bool
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, document: Document, ledger: Ledger, suffix: str | None, replaces_any: bool
    ) -> "ReplacedFiles":
        output = ledger.process / ledger.into
        present, existing = (
            list_files(output, IMAGE_SUFFIXES) if output.is_dir() else [],
            defaultdict(list),
        )
        for path in present:
            existing[path.stem].append(path)
        usual = Counter(p.suffix for p in present if p.suffix.lower() in ENCODINGS).most_common(1)
        chosen = suffix or (usual[0][0] if usual else ".jpg")
        pages = {scan.name: existing.pop(scan.name, []) for scan in document.scans}
        orphans = [path.name for paths in existing.values() for path in paths]
        warning = f"{output.name}: no master, so left as they are: {name_some(orphans)}"
        unwarned = cls(
            output,
            True,
            chosen,
            existing=pages,
            keeps_formats=not suffix,
            ledger=ledger,
            replaces_any=replaces_any,
        )
        for scan in document.scans:
            if (target := unwarned.path(scan)).suffix.lower() not in ENCODINGS:
                raise OutputError(target, "is in a format that is not written; give a --format")
        unwarned.check(document, at_stake := [path for paths in pages.values() for path in paths])
        unwarned._spare_others(at_stake)
        is_in_use = not (replaces_any or at_stake) and output.is_dir() and list_entries(output)
        if is_in_use and not any(map(ledger.owns, present)):
            raise OutputError(output, f"holds files already; {REMEDY}")
        return replace(unwarned, warnings=(warning,) if orphans else ())

    def path(self, scan: Scan) -> Path:
        usual, present = super().path(scan), self.existing[scan.name]
        return present[0] if self.keeps_formats and present and usual not in present else usual

    def save(self, page: CleanedPage, pixels: Pixels | Mask) -> None:
        path, others = self.path(page.master.scan), self.existing[page.master.scan.name]
        data = encode(pixels, ENCODINGS[path.suffix.lower()], page.master.header)
        # The host may have put a file there since the step began.
        self._spare_others([file for file in {path, *others} if file.exists()])
        self.ledger.announce(data)
        write_bytes(path, data, durable=True)
        for other in others:
            if not (other.exists() and other.samefile(path)):
                other.unlink(missing_ok=True)

    def _spare_others(self, paths: list[Path]) -> None:
        if self.replaces_any:
            return
        if foreign := [path.name for path in paths if not self.ledger.owns(path)]:
            cause = (
                f"holds files already that GEORGES has no record of writing ({name_some(foreign)})"
            )
            raise OutputError(self.output, f"{cause}; {REMEDY}")
