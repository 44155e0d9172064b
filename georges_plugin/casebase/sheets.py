"""Reading a CSV file as spreadsheets save it, a row at a time."""

import codecs
import csv
import gzip
import io
import math
import re
import unicodedata
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TextIO

from georges_plugin.errors import InputError
from georges_plugin.storage.limits import MAX_TEXT_BYTES
from georges_plugin.storage.markup import BYTE_ORDER_MARKS

HEADINGS = {
    "image": "image|imagefile|imagepath|file|filename|path|scan|fichier|fichierimage|"
    "folder|dossier",
    "ocr": "ocr|ocrfile|ocrpath|alto|hocr|fichierocr",
    "black_level": "blacklevel|black|bl|noir|niveaunoir|niveaudenoir",
    "white_level": "whitelevel|white|wl|blanc|niveaublanc|niveaudeblanc",
    "triple": "triple|triplet",
    "curve": "curve|courbe",
}
PLAIN_ORDERS = {
    5: ("image", "ocr", "black_level", "white_level", "gamma"),
    4: ("image", "black_level", "white_level", "gamma"),
}
FORMAT_COLUMN = "georges"  # only an export has it
NAMES = ("document", "page", "source", "anchorword")  # in an export, their spaces count
HEAD_CHARACTERS = 2**20  # among which the headings must be
PADDING = "\x00\x1a"  # with which old programs end a file


class Row(NamedTuple):
    """`cells` are keyed by heading; `surplus` counts filled cells beyond the last heading."""

    line: int
    cells: dict[str, str]
    surplus: int


@dataclass(frozen=True)
class Sheet:
    """A sheet has the rows under the headings, which stand on `line`. Empty rows are skipped."""

    path: Path
    encoding: str
    delimiter: str
    names: tuple[str, ...]
    line: int

    @property
    def is_export(self) -> bool:
        return FORMAT_COLUMN in self.names

    def __iter__(self) -> Iterator[Row]:
        names, exact = self.names, NAMES if self.is_export else ()
        with _opened(self.path, self.encoding) as file:
            for line, raw in _read_rows(self.path, _lines(self.path, file), self.delimiter):
                cells = [cell.rstrip(PADDING).strip() for cell in raw]
                if line > self.line and any(cells) and not self._repeats_headings(cells):
                    named = zip(names, raw, cells, strict=False)
                    kept = {name: whole if name in exact else cell for name, whole, cell in named}
                    yield Row(line, kept, sum(map(bool, cells[len(names) :])))

    def _repeats_headings(self, cells: list[str]) -> bool:
        pairs = zip(cells, self.names, strict=True)
        return len(cells) == len(self.names) and all(_heading(c) == name for c, name in pairs)


def read_sheet(path: Path) -> Sheet:
    """Return the sheet with its encoding, delimiter and headings. Titles above are skipped."""
    with _opened(path, encoding := _detect_encoding(path)) as file:
        head = io.StringIO(file.read(HEAD_CHARACTERS), newline="").readlines()
    for delimiter in ";\t,|":
        for line, cells in _read_rows(path, head, delimiter):
            names = tuple(map(_heading, cells))
            if "triple" in names or {"black_level", "white_level", "gamma"} <= set(names):
                if twice := {name for name in names if name and names.count(name) > 1}:
                    raise InputError(path, f"two columns mean {twice.pop()}")
                return Sheet(path, encoding, delimiter, names, line)
    for delimiter in ";\t,|":
        rows = (cells for _, cells in _read_rows(path, head, delimiter) if "".join(cells).strip())
        first = next(rows, [])
        if len(first) in PLAIN_ORDERS and None not in map(parse_number, first[-3:]):
            return Sheet(path, encoding, delimiter, PLAIN_ORDERS[len(first)], 0)
    raise InputError(path, "no row has the headings image, ocr, black_level, white_level and gamma")


def parse_number(text: str) -> float | None:
    """Return the number in a cell, with a decimal comma or a per cent sign, or None.

    >>> parse_number("0,35"), parse_number("35 %"), parse_number("n/a")
    (0.35, 35.0, None)
    """
    try:
        value = float(text.replace(",", ".").replace("%", ""))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _heading(cell: str) -> str:
    key = re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", cell.lower()))
    return next((name for name, spellings in HEADINGS.items() if key in spellings.split("|")), key)


def _detect_encoding(path: Path) -> str:
    """Return the encoding. Others are seldom valid UTF-8, but a stray byte may spoil that."""
    with _opened(path, "latin-1") as file:
        start = file.read(4).encode("latin-1")
    for mark, encoding in *BYTE_ORDER_MARKS, (codecs.BOM_UTF8, "utf-8-sig"):
        if start.startswith(mark):
            return encoding
    if b"\x00" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    strays = accents = 0
    with _opened(path, "utf-8") as file:
        while text := file.read(HEAD_CHARACTERS):
            strays += text.count("\ufffd")
            accents += len(text) - len(text.encode("ascii", "ignore"))
    return "cp1252" if accents < 2 * strays else "utf-8"


@contextmanager
def _opened(path: Path, encoding: str) -> Iterator[TextIO]:
    try:
        if path.exists() and not path.is_file():
            raise InputError(path, "is not a file")
        with path.open("rb") as raw:
            data = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw
            with io.TextIOWrapper(data, encoding, "replace", newline="") as file:
                yield file
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(path, "is a damaged gzip file") from None
    except OSError as error:
        raise InputError(path, f"cannot read: {error.strerror}") from error


def _lines(path: Path, file: TextIO) -> Iterator[str]:
    while line := file.readline(MAX_TEXT_BYTES):
        if len(line) == MAX_TEXT_BYTES:
            raise InputError(path, f"has a line over the limit of {MAX_TEXT_BYTES // 10**6} MB")
        yield line


def _read_rows(path: Path, lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row with the line on which it starts."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    while True:
        line = reader.line_num + 1
        usual = csv.field_size_limit(MAX_TEXT_BYTES)  # the whole process shares this limit
        try:
            cells = next(reader, None)
        except csv.Error as error:
            raise InputError(path, f"line {line}: {error}") from None
        finally:
            csv.field_size_limit(usual)
        if cells is None:
            return
        yield line, cells
