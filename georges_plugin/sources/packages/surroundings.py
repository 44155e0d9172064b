"""What lies beside a document and may belong to it: its OCR, its METS file and its record."""

import re
from collections import defaultdict
from functools import cached_property, lru_cache
from pathlib import Path

from georges_plugin.sources.packages.folders import OCR_FOLDER, is_named
from georges_plugin.sources.packages.members import (
    CONTAINER_SUFFIXES,
    ZIP_SUFFIXES,
    Folder,
    find_mets,
    is_markup,
    is_record,
)

FEW = 20  # files of text beside a document: among more, only those with its name are opened
WORD = re.compile(r"[^\W_]+")
RECORD_ENDING = r"([-_.](mods|(uni)?marc(21|xml)?|dc|meta(data)?|record|notice))?"


class Surroundings:
    """The folder round a document is indexed once, since thousands may lie side by side in it."""

    def __init__(self, path: Path) -> None:
        self.folder, self._counts = Folder(path), dict[str, int]()

    @staticmethod
    def of(source: Path) -> "Surroundings":
        """Return the surroundings of a file or folder."""
        try:
            return _index(source.parent, source.parent.resolve(), source.parent.stat().st_mtime_ns)
        except OSError:
            return Surroundings(source.parent)

    def find_mets(self, folder: Path) -> list[Path]:
        """Return the METS files that may describe one of the folders here."""
        if len(self._texts) <= FEW:
            return find_mets(self._texts)
        return find_mets([p for p in self.named_after(folder) if p.parent == self.folder.path])

    def find_records(self, source: Path) -> list[Path]:
        """Return the records that have the name of a document, such as `book.mods.xml`."""
        name = re.escape(_stem(source)) + RECORD_ENDING
        own = (path for path in self.named_after(source) if path.parent == self.folder.path)
        return [path for path in own if re.fullmatch(name, path.stem) and is_record(path)]

    def files_of(self, container: Path) -> list[Path]:
        """Return the files that may belong to a PDF or ZIP file: all, if it is the only one."""
        suffix = container.suffix.lower()
        if suffix not in self._counts:
            self._counts[suffix] = len(
                self.folder.having(CONTAINER_SUFFIXES - ZIP_SUFFIXES | {suffix})
            )
        if self._counts[suffix] == 1 and not self.folder.images:
            return self._files
        return self.named_after(container)

    def named_after(self, source: Path | str) -> list[Path]:
        """Return the files, also in the usual folders of OCR, whose names hold this one."""
        stem = source if isinstance(source, str) else _stem(source)
        lists = (self._by_word.get(word, []) for word in WORD.findall(stem))
        return [
            path for path in min(lists, key=len, default=self._files) if is_named_after(path, stem)
        ]

    @cached_property
    def only_item_record(self) -> list[Path]:
        """The record of an Internet Archive item, if there is just one for all the books here."""
        records = [path for path in self.folder.files if path.name.endswith("_meta.xml")]
        return records if len(records) == 1 else []

    @cached_property
    def _texts(self) -> list[Path]:
        return list(filter(is_markup, self.folder.files))

    @cached_property
    def _files(self) -> list[Path]:
        return [*self.folder.files, *find_usual_ocr(self.folder)]

    @cached_property
    def _by_word(self) -> dict[str, list[Path]]:
        index = defaultdict(list)
        for path in self._files:
            for word in set(WORD.findall(path.name)):
                index[word].append(path)
        return index


@lru_cache(maxsize=4)
def _index(path: Path, *identity: object) -> Surroundings:
    return Surroundings(path)


def _stem(source: Path) -> str:
    return source.name if source.is_dir() else source.stem


def is_named_after(path: Path, stem: str) -> bool:
    """Return whether a file's name holds the stem, and not as a part of a word or number.

    >>> is_named_after(Path("vol1_mets.xml"), "vol1"), is_named_after(Path("vol12.xml"), "vol1")
    (True, False)
    """
    before, found, after = path.name.partition(stem)
    return bool(found) and not (before[-1:].isalnum() or after[:1].isalnum())


def find_usual_ocr(parent: Folder, depth: int = 2) -> list[Path]:
    """Return the files in such folders as `alto` and `ocr/hocr`."""
    named = [f for f in parent.folders if is_named(f.path, OCR_FOLDER)] if depth else []
    return [
        path for folder in named for path in (*folder.files, *find_usual_ocr(folder, depth - 1))
    ]
