"""Storing and loading cases."""

import sqlite3
import zlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from georges_plugin.arrays import Floats
from georges_plugin.casebase.schema import reading, writing
from georges_plugin.dirtiness.index import CROP_COLUMNS, CROP_ROWS, DirtinessIndex
from georges_plugin.errors import CaseBaseError
from georges_plugin.reasoning.cases import Cases
from georges_plugin.triple import Curve, Triple
from georges_plugin.version import __version__

HISTOGRAM_SCALE = 65535


@dataclass(frozen=True)
class Provenance:
    """Where a case comes from. Cases with one `fingerprint` are the same page."""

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
    provenance: Provenance


def add_cases(path: Path, cases: Iterable[Case]) -> list[int]:
    """Store all the cases or none, and return their ids. A known page gets the new triple."""
    with writing(path) as connection:
        return [_add(connection, case) for case in cases]


def _add(connection: sqlite3.Connection, case: Case) -> int:
    index = case.index
    row = {
        **asdict(case.triple),
        **asdict(case.provenance),
        "index_1x1": index.index_1x1,
        "index_2x3": index.index_2x3.astype("<f8").tobytes(),
        "spread": index.spread.astype("<f8").tobytes(),
        "curve": case.curve,
        "software": __version__,
    }
    known = "(SELECT id FROM cases WHERE fingerprint = :fingerprint)"
    case_id = connection.execute(
        f"REPLACE INTO cases (id, {', '.join(row)}) VALUES ({known}, :{', :'.join(row)})", row
    ).lastrowid
    assert case_id is not None
    connection.execute(
        "REPLACE INTO samples VALUES (?, ?, ?, ?, ?)",
        (
            case_id,
            np.rint(index.mean_crop * 255).astype(np.uint8).tobytes(),
            _pack(index.histogram),
            index.word_height,
            _pack(case.page_histogram),
        ),
    )
    return case_id


def _pack(histogram: Floats) -> bytes:
    shares = histogram / histogram.sum()
    return zlib.compress(np.rint(shares * HISTOGRAM_SCALE).astype("<u2").tobytes())


def _unpack(packed: bytes) -> Floats:
    counts = np.frombuffer(zlib.decompress(packed), "<u2")
    return np.asarray(counts / counts.sum())


def load_cases(path: Path) -> Cases:
    """The triples and precomputed indexes of every case."""
    with reading(path) as connection:
        rows = connection.execute(
            "SELECT id, curve, index_1x1, index_2x3, spread, black_level, white_level, gamma "
            "FROM cases ORDER BY id"
        ).fetchall()
    if not rows:
        raise CaseBaseError(path, "holds no cases; 'georges cases add' adds one")
    ids, curves, index_1x1, index_2x3, spread, *triple = zip(*rows, strict=True)

    def table(blobs: Iterable[bytes]) -> Floats:
        return np.frombuffer(b"".join(blobs), "<f8").reshape(len(rows), -1)

    return Cases(
        np.array(ids),
        np.column_stack(triple),
        np.array(curves),
        np.array(index_1x1)[:, None],
        table(index_2x3),
        table(spread),
    )


def load_whole_cases(path: Path, ids: Iterable[int]) -> list[Case]:
    """These cases with their samples, from which another index can be computed."""
    query = "SELECT * FROM cases JOIN samples ON case_id = id WHERE id = ?"
    with reading(path) as connection:
        connection.row_factory = sqlite3.Row
        return [_case(connection.execute(query, (int(n),)).fetchone()) for n in ids]


def _case(row: sqlite3.Row) -> Case:
    crop = np.frombuffer(row["mean_crop"], np.uint8).reshape(CROP_ROWS, CROP_COLUMNS)
    return Case(
        DirtinessIndex(crop / 255, _unpack(row["histogram"]), row["word_height"]),
        Triple(row["black_level"], row["white_level"], row["gamma"]),
        row["curve"],
        _unpack(row["page_histogram"]),
        Provenance(**{field.name: row[field.name] for field in fields(Provenance)}),
    )


def load_documents(path: Path) -> dict[int, str]:
    """The document that each case comes from, by id."""
    with reading(path) as connection:
        return dict(connection.execute("SELECT id, document FROM cases"))


def statistics(path: Path) -> dict[str, Any]:
    with reading(path) as connection:
        ask = connection.execute
        count, documents = ask("SELECT count(*), count(DISTINCT document) FROM cases").fetchone()
        columns = ("black_level", "white_level", "gamma", "index_1x1") if count else ()
        return {
            "path": str(path),
            "format_version": ask("PRAGMA user_version").fetchone()[0],
            "cases": count,
            "documents": documents,
            "origins": dict(ask("SELECT origin, count(*) FROM cases GROUP BY origin")),
            "curves": dict(ask("SELECT curve, count(*) FROM cases GROUP BY curve")),
            "ranges": {
                name: ask(f"SELECT min({name}), avg({name}), max({name}) FROM cases").fetchone()
                for name in columns
            },
        }
