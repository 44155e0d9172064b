"""Reading a CSV file as spreadsheets save it."""

import csv
import io
import math
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from georges_plugin.errors import InputError
from georges_plugin.storage.limits import read_limited
from georges_plugin.storage.markup import MarkupError, decode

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


class Row(NamedTuple):
    """`cells` are keyed by heading; `surplus` counts filled cells beyond the last heading."""

    line: int
    cells: dict[str, str]
    surplus: int


def read_sheet(path: Path) -> list[Row]:
    """The rows under the headings. Titles above them and empty rows are passed over."""
    try:
        text = decode(read_limited(path))
    except MarkupError as error:
        raise InputError(path, str(error)) from None
    tables = []
    for delimiter in ";\t,|":
        reader = csv.reader(
            io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True
        )
        try:
            tables.append([(reader.line_num, [cell.strip() for cell in row]) for row in reader])
        except csv.Error as error:
            raise InputError(path, f"line {reader.line_num}: {error}") from None
    for table in tables:
        for position, (_, cells) in enumerate(table):
            names = list(map(_heading, cells))
            if "triple" in names or {"black_level", "white_level", "gamma"} <= set(names):
                if twice := {name for name in names if name and names.count(name) > 1}:
                    raise InputError(path, f"two columns mean {twice.pop()}")
                return _rows(table[position + 1 :], names)
    for table in tables:
        first = next((cells for _, cells in table if any(cells)), [])
        if len(first) in PLAIN_ORDERS and None not in map(number, first[-3:]):
            return _rows(table, list(PLAIN_ORDERS[len(first)]))
    raise InputError(path, "no row has the headings image, ocr, black_level, white_level and gamma")


def number(text: str) -> float | None:
    """
    >>> number("0,35"), number("35 %"), number("n/a")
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


def _rows(table: list[tuple[int, list[str]]], names: list[str]) -> list[Row]:
    return [
        Row(line, dict(zip(names, cells, strict=False)), sum(map(bool, cells[len(names) :])))
        for line, cells in table
        if any(cells) and list(map(_heading, cells)) != names
    ]
