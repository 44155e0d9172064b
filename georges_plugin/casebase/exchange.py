"""Cases and decisions as CSV rows that need no scans. Each row names its format."""

import csv
import io
import json
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from georges_plugin.casebase.decisions import Decided, load_decisions
from georges_plugin.casebase.sheets import number
from georges_plugin.casebase.store import Record, load_records
from georges_plugin.dirtiness.index import CROP_COLUMNS, CROP_ROWS, QUANTILES
from georges_plugin.errors import OutputError
from georges_plugin.model.choices import Choices
from georges_plugin.storage.atomic import write_bytes

FORMAT_COLUMN, FORMAT = "georges", "cases-1"
NUMBERS = ("black_level", "white_level", "gamma", "anchor_count", "word_height")
DECISION, DECISION_FORMAT = "decision", "pages-1"
BETWEEN_LINES = "between_lines"
TEXTS = (
    "curve",
    "document",
    "page",
    "source",
    "origin",
    "anchor_word",
    "added",
    "software",
    "fingerprint",
)
BYTES = {
    "index_2x3": 6 * 8,
    "spread": len(QUANTILES) * 8,
    "mean_crop": CROP_ROWS * CROP_COLUMNS,
    "histogram": None,
    "page_histogram": None,
}
# A spreadsheet would run a cell that starts with one of these; an apostrophe makes it text.
ACTIVE = tuple("=+-@'\t\r\n ")


def export_cases(casebase: Path, path: Path) -> tuple[int, int]:
    """Returns the numbers of cases and of decisions."""
    if path.suffix.lower() == ".sqlite" or path.resolve() == casebase.resolve():
        raise OutputError(path, "looks like a case base; give the name of a CSV file")
    records, text = load_records(casebase), io.StringIO()
    writer = csv.writer(text)
    writer.writerow(headings := [*NUMBERS, *TEXTS, *BYTES, BETWEEN_LINES, DECISION, FORMAT_COLUMN])
    for record in records:
        writer.writerow(
            [
                *(record[name] for name in NUMBERS),
                *(_inert(record[name]) for name in TEXTS),
                *(f"x{record[name].hex()}" for name in BYTES),
                record[BETWEEN_LINES],
                "",
                FORMAT,
            ]
        )
    for decided in (decisions := load_decisions(casebase)):
        cells = decided._asdict() | {
            DECISION: json.dumps(decided.choices.to_json()),
            FORMAT_COLUMN: DECISION_FORMAT,
        }
        writer.writerow(_inert(cells.get(name)) for name in headings)
    write_bytes(path, text.getvalue().encode("utf-8-sig"))
    return len(records), len(decisions)


def _inert(value: object) -> str:
    text = str(value or "")
    return f"'{text}" if text.startswith(ACTIVE) else text


def decision_from(cells: dict[str, str]) -> Decided:
    """The decision in an exported row. Raises ValueError if damaged."""
    if not cells.get("fingerprint"):
        raise ValueError("has no fingerprint")
    try:
        data = json.loads(cells.get(DECISION, ""))
    except ValueError:
        data = None
    texts = (cells.get(name, "").removeprefix("'") for name in Decided._fields[:-1])
    return Decided._make([*texts, Choices.from_json(data)])


def record_from(cells: dict[str, str]) -> Record:
    """The case in an exported row, whose triple the caller adds. Raises ValueError if damaged."""

    def cell(name: str) -> str:
        return cells.get(name.replace("_", ""), "")

    if cell(FORMAT_COLUMN) != FORMAT:
        raise ValueError(f"has the format {cell(FORMAT_COLUMN)!r}; this GEORGES reads {FORMAT}")
    record: dict[str, Any] = {name: cell(name).removeprefix("'") for name in TEXTS}
    record |= {name: record[name] or None for name in ("anchor_word", "added")}
    for name in NUMBERS[3:]:
        record[name] = number(cell(name))
        if not 0 < (record[name] or 0) < 1e6:
            raise ValueError(f"{name} is {cell(name)!r}")
    for name, size in BYTES.items():
        try:
            record[name] = data = bytes.fromhex(cell(name).removeprefix("x"))
            content = data if size else zlib.decompressobj().decompress(data, 513)
        except (ValueError, zlib.error):
            content = b""
        usable = len(content) == (size or 512) and (size or any(content))
        if not usable or (name in ("index_2x3", "spread") and not _are_greys(content)):
            raise ValueError(f"{name} is damaged")
    record[BETWEEN_LINES] = grey = number(cell(BETWEEN_LINES)) if cell(BETWEEN_LINES) else None
    if cell(BETWEEN_LINES) and (grey is None or not 0 <= grey <= 1):
        raise ValueError(f"{BETWEEN_LINES} is {cell(BETWEEN_LINES)!r}")
    if not record["fingerprint"]:
        raise ValueError("has no fingerprint")
    return record | {"index_1x1": float(np.frombuffer(record["index_2x3"], "<f8").mean())}


def _are_greys(data: bytes) -> bool:
    values = np.frombuffer(data, "<f8")
    return bool(((values >= 0) & (values <= 1)).all())
