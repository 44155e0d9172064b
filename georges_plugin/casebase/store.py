"""Storing and loading cases."""

import sqlite3
import zlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from georges_plugin.casebase.schema import reading, writing
from georges_plugin.dirtiness.index import CROP_COLUMNS, CROP_ROWS, DirtinessIndex
from georges_plugin.errors import CaseBaseError
from georges_plugin.reasoning.cases import Cases
from georges_plugin.triple import Triple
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
    index: DirtinessIndex
    triple: Triple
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
        "software": __version__,
    }
    known = "(SELECT id FROM cases WHERE fingerprint = :fingerprint)"
    case_id = connection.execute(
        f"REPLACE INTO cases (id, {', '.join(row)}) VALUES ({known}, :{', :'.join(row)})", row
    ).lastrowid
    assert case_id is not None
    connection.execute(
        "REPLACE INTO samples VALUES (?, ?, ?, ?)",
        (
            case_id,
            np.rint(index.mean_crop * 255).astype(np.uint8).tobytes(),
            zlib.compress(np.rint(index.histogram * HISTOGRAM_SCALE).astype("<u2").tobytes()),
            index.word_height,
        ),
    )
    return case_id


def load_cases(path: Path) -> Cases:
    """The triples and precomputed indexes of every case."""
    with reading(path) as connection:
        rows = connection.execute(
            "SELECT id, black_level, white_level, gamma, index_1x1, index_2x3 "
            "FROM cases ORDER BY id"
        ).fetchall()
    if not rows:
        raise CaseBaseError(path, "holds no cases; 'georges cases add' adds one")
    numbers = np.array([row[:5] for row in rows], dtype=float)
    index_2x3 = np.frombuffer(b"".join(row[5] for row in rows), "<f8").reshape(-1, 6)
    return Cases(numbers[:, 0].astype(int), numbers[:, 1:4], numbers[:, 4:], index_2x3)


def load_samples(path: Path) -> dict[int, DirtinessIndex]:
    """By case id, what was kept of the anchor words: enough to compute another index."""
    with reading(path) as connection:
        rows = connection.execute("SELECT * FROM samples ORDER BY case_id").fetchall()
    samples = {}
    for case_id, mean_crop, histogram, word_height in rows:
        crop = np.frombuffer(mean_crop, np.uint8).reshape(CROP_ROWS, CROP_COLUMNS)
        counts = np.frombuffer(zlib.decompress(histogram), "<u2")
        samples[case_id] = DirtinessIndex(crop / 255, counts / counts.sum(), word_height)
    return samples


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
            "ranges": {
                name: ask(f"SELECT min({name}), avg({name}), max({name}) FROM cases").fetchone()
                for name in columns
            },
        }
