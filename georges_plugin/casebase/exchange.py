"""Cases, lessons and decisions as CSV rows that need no scans. Each row names its format."""

import csv
import json
import zlib
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from georges_plugin.casebase.decisions import StoredDecision, decisions_in
from georges_plugin.casebase.files import ScanFile, find_file
from georges_plugin.casebase.lesson_table import lessons_in
from georges_plugin.casebase.schema import reading
from georges_plugin.casebase.sheets import FORMAT_COLUMN, parse_number
from georges_plugin.casebase.signatures import format_signatures, signatures_in
from georges_plugin.casebase.store import Record, records_in
from georges_plugin.errors import OutputError
from georges_plugin.imaging.dirtiness.index import CROP_COLUMNS, CROP_ROWS, QUANTILES
from georges_plugin.model.decision import Decision
from georges_plugin.model.lessons import Lesson
from georges_plugin.storage.atomic import staged

FORMAT = "cases-1"
NUMBERS = ("black_level", "white_level", "gamma", "anchor_count", "word_height")
DECISION = "decision"
# Only a decision that turns, withholds or labels its page needs the second.
DECISION_FORMATS = "pages-1", "pages-2"
LESSON_FORMAT = "lessons-1"
ORIGIN = "fingerprint", "document", "page", "added"
SCAN_FILE, SIGNATURES = "scan_file", "signatures"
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
COLUMNS = (*NUMBERS, *TEXTS, *BYTES, BETWEEN_LINES, DECISION, SCAN_FILE, SIGNATURES, FORMAT_COLUMN)


class Exported(NamedTuple):
    """The `marks` of the blind rating are left behind."""

    cases: int
    decisions: int
    lessons: int
    marks: int


def export_cases(casebase: Path, path: Path) -> Exported:
    if path.suffix.lower() == ".sqlite" or path.resolve() == casebase.resolve():
        raise OutputError(path, "looks like a case base; give the name of a CSV file")
    cases = decisions = lessons = 0
    with (
        reading(casebase) as connection,
        staged(path, durable=True) as draft,
        draft.open("w", encoding="utf-8-sig", newline="") as file,
    ):
        writer = csv.DictWriter(file, COLUMNS)
        writer.writeheader()

        def write(cells: dict[str, Any], acts: Collection[object] = ()) -> None:
            known = find_file(connection, "fingerprint = ?", cells["fingerprint"])
            signed = (
                one for one in signatures_in(connection, cells["fingerprint"]) if one.act in acts
            )
            more = {SCAN_FILE: known and known.to_cell(), SIGNATURES: format_signatures(signed)}
            writer.writerow(cells | more)

        for record in records_in(connection, "ORDER BY id"):
            write(_case_cells(record), [record["added"]])
            cases += 1
        for decided in decisions_in(connection, casebase):
            choices, (first, second) = decided.choices, DECISION_FORMATS
            row_format = second if choices.listings or choices.turn is not None else first
            write(
                _json_cells(decided, choices.to_json(), row_format),
                {decided.added, *choices.approvals},
            )
            decisions += 1
        for lesson in lessons_in(connection, casebase):
            write(_json_cells(lesson, lesson.to_json(), LESSON_FORMAT))
            lessons += 1
        (marks,) = connection.execute("SELECT count(*) FROM ratings").fetchone()
    return Exported(cases, decisions, lessons, marks)


def _case_cells(record: Record) -> dict[str, Any]:
    return {
        **{name: record[name] for name in (*NUMBERS, BETWEEN_LINES)},
        **{name: _inert(record[name]) for name in TEXTS},
        **{name: f"x{record[name].hex()}" for name in BYTES},
        FORMAT_COLUMN: FORMAT,
    }


def _json_cells(row: StoredDecision | Lesson, data: object, row_format: str) -> dict[str, Any]:
    origin = {name: _inert(getattr(row, name)) for name in ORIGIN}
    return origin | {DECISION: json.dumps(data), FORMAT_COLUMN: row_format}


def _inert(value: object) -> str:
    text = str(value or "")
    return f"'{text}" if text.startswith(ACTIVE) else text


def parse_decision(cells: dict[str, str]) -> StoredDecision:
    """Return the decision in an exported row, or raise ValueError if it is damaged."""
    fingerprint, document, page, added = _origin(cells)
    try:
        choices = Decision.from_json(json.loads(cells.get(DECISION, "")))
        return StoredDecision(fingerprint, document, page, added, choices)
    except (ValueError, RecursionError, OverflowError):
        raise ValueError("the decision is damaged") from None


def parse_lesson(cells: dict[str, str]) -> Lesson:
    """Return the lesson in an exported row, or raise ValueError if it is damaged."""
    origin = _origin(cells)
    try:
        return Lesson.from_json(origin, json.loads(cells.get(DECISION, "")))
    except (ValueError, RecursionError):
        raise ValueError("the lesson is damaged") from None


def parse_file(cells: dict[str, str]) -> ScanFile | None:
    """Return the file of an exported row's page if it is known, or raise ValueError."""
    cell = cells.get(SCAN_FILE.replace("_", ""))
    return ScanFile.from_cell(_origin(cells)[0], cell) if cell else None


def _origin(cells: dict[str, str]) -> tuple[str, ...]:
    if not cells.get("fingerprint"):
        raise ValueError("has no fingerprint")
    return tuple(cells.get(name, "").removeprefix("'") for name in ORIGIN)


def check_row(cells: dict[str, str]) -> None:
    """Raise ValueError unless this is a whole row of an export, in a format that is known."""
    if not (found := cells.get(FORMAT_COLUMN)):
        raise ValueError("is cut short: it names no format in the column georges")
    if found not in (FORMAT, *DECISION_FORMATS, LESSON_FORMAT):
        known = f"{FORMAT}, {', '.join(DECISION_FORMATS)} and {LESSON_FORMAT}"
        raise ValueError(f"has the format {found!r}; this GEORGES reads {known}")


def parse_record(cells: dict[str, str]) -> Record:
    """Return the case in an exported row, without its triple, or raise ValueError."""

    def cell(name: str) -> str:
        return cells.get(name.replace("_", ""), "")

    record: dict[str, Any] = {name: cell(name).removeprefix("'") for name in TEXTS}
    record |= {name: record[name] or None for name in ("anchor_word", "added")}
    for name in NUMBERS[3:]:
        record[name] = value = parse_number(cell(name))
        if value is None or not 0 <= value < 1e6 or (name == "word_height" and not value):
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
    record[BETWEEN_LINES] = grey = (
        parse_number(cell(BETWEEN_LINES)) if cell(BETWEEN_LINES) else None
    )
    if cell(BETWEEN_LINES) and (grey is None or not 0 <= grey <= 1):
        raise ValueError(f"{BETWEEN_LINES} is {cell(BETWEEN_LINES)!r}")
    if not record["fingerprint"]:
        raise ValueError("has no fingerprint")
    return record | {"index_1x1": float(np.frombuffer(record["index_2x3"], "<f8").mean())}


def _are_greys(data: bytes) -> bool:
    values = np.frombuffer(data, "<f8")
    return bool(((values >= 0) & (values <= 1)).all())
