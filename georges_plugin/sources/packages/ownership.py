"""What the METS files in a folder say about the scans in it and below it.

The nearest METS file that describes a folder owns it, with all its file groups.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.settings import Settings
from georges_plugin.sources.descriptions.description import Description
from georges_plugin.sources.descriptions.mets import read_mets
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES
from georges_plugin.sources.packages.arranging import rank_image_group
from georges_plugin.sources.packages.gathering import gather
from georges_plugin.sources.packages.members import Folder, find_mets
from georges_plugin.sources.packages.resolving import PROCESS_METADATA, USUAL_NAMES
from georges_plugin.sources.references import References


@dataclass
class Claim:
    """`describing` are the METS files that list scans which are here.

    If the claim `is_whole`, the folder is one document with all that lies below it. `copies` are
    the files that are lesser versions of listed pages, and `targets` are the scans of test targets
    that have a METS file to themselves.
    """

    is_whole: bool = False
    describing: list[Path] = field(default_factory=list)
    copies: set[Path] = field(default_factory=set)
    targets: set[Path] = field(default_factory=set)


def find_claim(folder: Folder) -> Claim:
    names = {file.name for file in folder.files}
    if PROCESS_METADATA in names:
        return Claim(is_whole=True)
    is_usual = not names.isdisjoint(USUAL_NAMES)
    claim, best, tops, found = Claim(), set[Path](), set[Path](), find_mets(folder.files)
    references = References(folder.path, Settings())
    for mets in filter(None, map(_read, found)):
        groups = {
            use: set(filter(None, map(references.at_hand, hrefs)))
            for use, hrefs in mets.groups.items()
        }
        if not (files := set[Path]().union(*groups.values())):
            continue
        claim.describing.append(mets.path)
        if mets.is_targets:
            claim.targets |= files
            continue
        use = min((use for use in groups if groups[use]), key=lambda use: _rank(use, groups[use]))
        best |= groups[use]
        claim.copies |= files
        tops |= {_find_top(folder, file) for file in files}
    claim.copies -= best
    if not claim.targets and (is_usual or (len(found) == 1 and _needs_its_mets(folder, tops))):
        claim.is_whole = not _has_nearer_mets(folder, is_listed=bool(tops))
    return claim


def _read(path: Path) -> Description | None:
    with suppress(InputError):  # the document says why
        return read_mets(path)
    return None


def _rank(use: str, files: set[Path]) -> tuple[bool, int]:
    return all(file.suffix.lower() == ".pdf" for file in files), rank_image_group(use)


def _find_top(folder: Folder, file: Path) -> Path:
    """Return the subfolder that a file lies under, or the folder itself."""
    if not file.is_relative_to(folder.path):
        return folder.path
    return folder.path.joinpath(*file.relative_to(folder.path).parts[:-1][:1])


def _needs_its_mets(folder: Folder, tops: set[Path]) -> bool:
    """Return whether only the METS file gathers its scans, which no subfolder would show."""
    if not tops or gather(folder):
        return False
    return len(tops) > 1 or folder.path in tops or not gather(Folder(next(iter(tops))))


def _has_nearer_mets(folder: Folder, is_listed: bool) -> bool:
    """Return whether a folder below has a METS file of its own, as the issues of a volume do.

    If the scans are listed from above too, a METS file for each single page does not count.
    """
    for below in (below for below in folder.folders if below.holds(IMAGE_SUFFIXES)):
        for mets in filter(None, map(_read, find_mets(below.files))):
            references = References(below.path, Settings())
            pages = sum(any(map(references.at_hand, page.images.values())) for page in mets.pages)
            if pages > (1 if is_listed else 0):
                return True
        if _has_nearer_mets(below, is_listed):
            return True
    return False
