"""Storing and loading cases."""

import sqlite3
import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from georges_plugin.casebase.files import ScanFile, put_file
from georges_plugin.casebase.schema import format_version, reading, writing
from georges_plugin.errors import CaseBaseError
from georges_plugin.imaging.dirtiness.index import (
    CROP_COLUMNS,
    CROP_ROWS,
    QUANTILES,
    DirtinessIndex,
)
from georges_plugin.model.arrays import Floats
from georges_plugin.model.triple import Curve, Triple
from georges_plugin.model.version import __version__
from georges_plugin.reasoning.cases import Cases

HISTOGRAM_SCALE = 65535
SAMPLE_COLUMNS = ("mean_crop", "histogram", "word_height", "page_histogram")

Record = dict[str, Any]
"""A case as it is stored, by column."""


@dataclass(frozen=True)
class CaseProvenance:
    """It says where a case comes from. Cases with one `fingerprint` are the same page."""

    origin: str
    document: str
    page: str
    fingerprint: str
    source: str
    anchor_word: str | None
    anchor_count: int
    added: str | None = None


@dataclass(frozen=True)
class Case:
    """`page_histogram` holds the share of each grey on the whole page; evaluation needs no more."""

    index: DirtinessIndex
    triple: Triple
    curve: Curve
    page_histogram: Floats
    provenance: CaseProvenance
    file: ScanFile | None = None


def record_of(case: Case) -> Record:
    index = case.index
    return {
        **asdict(case.triple),
        **asdict(case.provenance),
        "curve": case.curve,
        "index_1x1": index.index_1x1,
        "index_2x3": index.index_2x3.astype("<f8").tobytes(),
        "spread": index.spread.astype("<f8").tobytes(),
        "between_lines": index.between_lines,
        "software": __version__,
        "mean_crop": np.rint(index.mean_crop * 255).astype(np.uint8).tobytes(),
        "histogram": _pack(index.histogram),
        "word_height": index.word_height,
        "page_histogram": _pack(case.page_histogram),
    }


def add_cases(path: Path, cases: Iterable[Case]) -> list[int]:
    """Store all the cases or none, and return their ids. A known page gets the new triple."""
    with writing(path) as connection:
        ids = []
        for case in cases:
            ids.append(put_record(connection, record_of(case)))
            if case.file:
                put_file(connection, case.file)
        return ids


def swap_records(path: Path, records: Mapping[str, Record | None]) -> dict[str, Record | None]:
    """Give each fingerprint its record, or none, at once. Returns what they had before."""
    before = {}
    with writing(path) as connection:
        for fingerprint, record in records.items():
            found = records_in(connection, "WHERE fingerprint = ?", fingerprint)
            before[fingerprint] = next(found, None)
            if record:
                put_record(connection, record)
            else:
                connection.execute("DELETE FROM cases WHERE fingerprint = ?", (fingerprint,))
    return before


def remove_cases(path: Path, ids: Collection[int]) -> None:
    """Remove the cases and the lessons that have these ids."""
    with reading(path) as connection:
        tables = ["cases", "lessons"] if format_version(connection) > 2 else ["cases"]
        known = {row[0] for name in tables for row in connection.execute(f"SELECT id FROM {name}")}
    if missing := set(ids) - known:
        raise CaseBaseError(path, f"has no case {min(missing)}; nothing was removed")
    with writing(path) as connection:
        for name in tables:
            connection.executemany(f"DELETE FROM {name} WHERE id = ?", [(n,) for n in ids])


def load_record(path: Path, fingerprint: str) -> Record | None:
    with reading(path) as connection:
        return next(records_in(connection, "WHERE fingerprint = ?", fingerprint), None)


def list_cases(path: Path, ids: Collection[int] | None = None) -> list[dict[str, Any]]:
    """Return what a person wants to know of every case, or of these."""
    query = (
        "SELECT id, black_level, white_level, gamma, curve, origin, document, page, added "
        "FROM cases"
    )
    with reading(path) as connection:
        connection.row_factory = sqlite3.Row
        return [dict(row) for row in connection.execute(query) if ids is None or row["id"] in ids]


def records_in(connection: sqlite3.Connection, clause: str, *values: object) -> Iterator[Record]:
    cursor = connection.execute(
        f"SELECT * FROM cases JOIN samples ON case_id = id {clause}", values
    )
    names = [column[0] for column in cursor.description]
    return (
        {"between_lines": None}
        | {n: v for n, v in zip(names, row, strict=True) if n not in ("id", "case_id")}
        for row in cursor
    )


def put_record(connection: sqlite3.Connection, record: Record) -> int:
    # A file name need not be Unicode, but SQLite's text must.
    row = {
        k: v.encode("utf-8", "replace").decode() if isinstance(v, str) else v
        for k, v in record.items()
    }
    names = [name for name in row if name not in SAMPLE_COLUMNS]
    known = "(SELECT id FROM cases WHERE fingerprint = :fingerprint)"
    case_id = connection.execute(
        f"REPLACE INTO cases (id, {', '.join(names)}) VALUES ({known}, :{', :'.join(names)})", row
    ).lastrowid
    assert case_id is not None
    sample = (row[name] for name in SAMPLE_COLUMNS)
    connection.execute("REPLACE INTO samples VALUES (?, ?, ?, ?, ?)", (case_id, *sample))
    return case_id


def _pack(histogram: Floats) -> bytes:
    shares = histogram / histogram.sum()
    return zlib.compress(np.rint(shares * HISTOGRAM_SCALE).astype("<u2").tobytes())


def _unpack(packed: bytes) -> Floats:
    counts = np.frombuffer(zlib.decompress(packed), "<u2")
    return np.asarray(counts / counts.sum())


def load_cases(path: Path, *, may_be_empty: bool = False) -> Cases:
    """Return the triples and precomputed indexes of every case."""
    with reading(path) as connection:
        between = "between_lines" if format_version(connection) > 1 else "NULL"
        rows = connection.execute(
            "SELECT id, curve, index_1x1, index_2x3, spread, origin != 'starter', fingerprint, "
            "(SELECT word_height FROM samples WHERE case_id = id), "
            f"{between}, black_level, white_level, gamma FROM cases ORDER BY id"
        ).fetchall()
    if not rows and not may_be_empty:
        raise CaseBaseError(path, "holds no cases; 'georges cases add' adds one")
    columns = list(zip(*rows, strict=True)) or [()] * 12
    ids, curves, index_1x1, index_2x3, spread, own, fingerprints, heights, paper, *triple = columns
    return Cases(
        np.array(ids, int),
        np.column_stack(triple),
        np.array(curves, str),
        np.array(index_1x1)[:, None],
        np.frombuffer(b"".join(index_2x3), "<f8").reshape(-1, 6),
        np.frombuffer(b"".join(spread), "<f8").reshape(-1, len(QUANTILES)),
        np.array(own, bool),
        np.array(
            [text if is_own else "" for text, is_own in zip(fingerprints, own, strict=True)], str
        ),
        np.array(heights, float),
        np.array(paper, float),
    )


def load_whole_cases(path: Path, ids: Iterable[int]) -> list[Case]:
    """Return these cases with their samples, from which another index can be computed."""
    query = "SELECT * FROM cases JOIN samples ON case_id = id WHERE id = ?"
    with reading(path) as connection:
        connection.row_factory = sqlite3.Row
        return [_case(connection.execute(query, (int(n),)).fetchone()) for n in ids]


def _case(row: sqlite3.Row) -> Case:
    crop = np.frombuffer(row["mean_crop"], np.uint8).reshape(CROP_ROWS, CROP_COLUMNS)
    return Case(
        DirtinessIndex(
            crop / 255,
            _unpack(row["histogram"]),
            row["word_height"],
            dict(row).get("between_lines"),
        ),
        Triple(row["black_level"], row["white_level"], row["gamma"]),
        row["curve"],
        _unpack(row["page_histogram"]),
        CaseProvenance(**{field.name: row[field.name] for field in fields(CaseProvenance)}),
    )


def load_documents(path: Path) -> dict[int, str]:
    """Return the document that each case comes from, by id."""
    with reading(path) as connection:
        return dict(connection.execute("SELECT id, document FROM cases"))


def statistics(path: Path) -> dict[str, Any]:
    with reading(path) as connection:
        ask = connection.execute
        count, documents = ask("SELECT count(*), count(DISTINCT document) FROM cases").fetchone()
        columns = ("black_level", "white_level", "gamma", "index_1x1") if count else ()
        has_lessons = format_version(connection) > 2
        return {
            "path": str(path),
            "format_version": format_version(connection),
            "cases": count,
            "documents": documents,
            "lessons": ask("SELECT count(*) FROM lessons").fetchone()[0] if has_lessons else 0,
            "origins": dict(ask("SELECT origin, count(*) FROM cases GROUP BY origin")),
            "curves": dict(ask("SELECT curve, count(*) FROM cases GROUP BY curve")),
            "ranges": {
                name: ask(f"SELECT min({name}), avg({name}), max({name}) FROM cases").fetchone()
                for name in columns
            },
        }
