"""Which folders are the parts of one book. Two books must never be joined on a guess."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES
from georges_plugin.sources.packages.members import Folder
from georges_plugin.sources.packages.ordering import roman_value
from georges_plugin.storage.checksums import scan_checksum

NUMBER = re.compile(r"\d+|(?<=[-_ .])[ivxlc]+(?![a-z])")
MOST_DIGITS = 3  # a longer number is a shelfmark, an identifier or a year
# After one of these, a number counts parts even where the first part is absent.
WHOLE_WORD = re.compile(r"[a-zí]{4}[-_ .]*$")


@dataclass(frozen=True)
class PublishedFiles:
    """An output folder already holds these files of a package, and must go on holding them.

    It has a page for each of the `file_names`, and `checksums` of their scans. `joined` names the
    folders that it took for parts of one book, or is None if its release did not record them.
    """

    file_names: frozenset[str] = frozenset()
    checksums: frozenset[str] = frozenset()
    joined: frozenset[str] | None = frozenset()

    def has(self, path: Path) -> bool:
        """Return whether this file is a published page. Early releases kept only its name."""
        if not self.checksums:
            return path.name in self.file_names
        return scan_checksum(path) in self.checksums

    def has_part(self, folder: Folder) -> bool:
        """Return whether the folder was published as a part of the book."""
        if self.joined is not None:
            return folder.path.name in self.joined
        files = (
            path for below in folder.tree() for path in below.having(IMAGE_SUFFIXES | {".pdf"})
        )
        return bool(self.checksums) and any(map(self.has, files))


@dataclass(frozen=True)
class Evidence:
    """This is what speaks for joining folders, besides their names.

    The user may have `asked` for it, the package may have a METS file that `is_described`, and a
    ZIP file `is_packed` as one delivery.
    """

    asked: bool = False
    is_described: bool = False
    is_packed: bool = False
    published: PublishedFiles = PublishedFiles()


def are_one_series(names: Sequence[str]) -> bool:
    """Return whether the names share a stem, and differ in the number of a part alone.

    >>> are_one_series(["Faust Teil 1", "Faust Teil 2"]), are_one_series(["ch01", "ch02"])
    (True, True)
    >>> are_one_series(["Faust Teil 1", "Reisen Teil 3"]), are_one_series(["CH-123", "CH-124"])
    (False, False)
    """
    names = [re.sub(r"[-_ .]+", " ", name.casefold()) for name in names]
    stems = {tuple(piece.strip() for piece in NUMBER.split(name)) for name in names}
    columns = list(zip(*map(NUMBER.findall, names), strict=False))
    if len(stems) != 1 or not columns:
        return False
    varying = [n for n, numbers in enumerate(columns) if len(set(numbers)) > 1]
    if len(varying) > 1 and len({tuple(map(_value, columns[n])) for n in varying}) > 1:
        return False
    place = varying[-1] if varying else len(columns) - 1
    numbers, before = columns[place], stems.pop()[place]
    if any(number.isdigit() and len(number) > MOST_DIGITS for number in numbers):
        return False
    return min(map(_value, numbers)) <= 1 or bool(WHOLE_WORD.search(before))


def _value(number: str) -> int:
    return int(number[:18]) if number.isdigit() else roman_value(number)
