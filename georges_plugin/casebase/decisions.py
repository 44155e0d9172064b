"""Storing and loading what operators have decided about pages. A decision teaches nothing."""

import json
import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from georges_plugin.casebase.files import ScanFile, put_file
from georges_plugin.casebase.location import list_sidecars
from georges_plugin.casebase.schema import TURNS_ITS_PAGE, format_version, reading, writing
from georges_plugin.casebase.signatures import Signature, put_signature
from georges_plugin.errors import CaseBaseError
from georges_plugin.model.decision import Decision
from georges_plugin.model.listing import Listing

FIRST_WITH_TURNS = 5  # version of the case base
APPROVALS = "SELECT json_extract(choices, '$.approved') FROM decisions WHERE json_valid(choices)"


class StoredDecision(NamedTuple):
    """The `fingerprint` says which page it is; `document` and `page` are for people.

    `added` is when its cleaning was last decided. An import goes by it, so approving leaves it.
    The page's `file` and new `signatures` are stored along with it, but not loaded.
    """

    fingerprint: str
    document: str
    page: str
    added: str
    choices: Decision
    file: ScanFile | None = None
    signatures: tuple[Signature, ...] = ()

    @property
    def decides(self) -> dict[str, Any]:
        """All of the decision but its approvals."""
        return replace(self.choices, approved=None).to_json()


def list_bases(given: Path | None, folder: Path) -> list[Path]:
    """Return the base that was named, or else every sidecar of the folder, nearest first."""
    if chosen := given or os.environ.get("GEORGES_CASEBASE"):
        return [Path(chosen)] if Path(chosen).exists() else []
    return list_sidecars(folder)


def find_decision(
    given: Path | None, folder: Path, fingerprint: str
) -> tuple[Path, StoredDecision] | None:
    """Return the decision about a page, with the nearest base that has one."""
    for base in list_bases(given, folder):
        for row in load_decisions(base, "fingerprint = ?", fingerprint):
            return base, row
    return None


@dataclass(frozen=True)
class Decisions:
    """These are the decisions in the `bases` that hold any, nearest first. They are looked up page
    by page, since a library may have hundreds of thousands.
    """

    bases: tuple[Path, ...] = ()

    @classmethod
    def of(cls, given: Path | None, folder: Path) -> "Decisions":
        query = "SELECT 1 FROM decisions LIMIT 1"
        return cls(tuple(base for base in list_bases(given, folder) if _rows(base, query)))

    def __bool__(self) -> bool:
        return bool(self.bases)

    def about(self, fingerprint: str | None) -> Decision:
        """Return a page's decision about its image. The nearest base that decides wins."""
        if fingerprint:
            for base in self.bases:
                for row in load_decisions(base, "fingerprint = ?", fingerprint):
                    if (decided := row.choices.cleaning) != Decision():
                        return decided
        return Decision()

    def listings(self, fingerprint: str) -> tuple[Listing, ...]:
        for base in self.bases:
            for row in load_decisions(base, "fingerprint = ?", fingerprint):
                if row.choices.listings:
                    return row.choices.listings
        return ()

    def about_many(self, fingerprints: Iterable[str]) -> dict[str, Decision]:
        """Return what the nearest base holds about each of these pages, if any does."""
        condition, wanted = "fingerprint IN (SELECT value FROM json_each(?))", list(fingerprints)
        rows = (load_decisions(base, condition, json.dumps(wanted)) for base in self.bases[::-1])
        return {row.fingerprint: row.choices for some in rows for row in some}

    def list_turned_sizes(self) -> set[tuple[int, int] | None]:
        """Return the sizes of the scans that have a turn. None stands for an unknown size."""
        query = (
            "SELECT DISTINCT width, height FROM decisions LEFT JOIN files USING (fingerprint) "
            f"WHERE {TURNS_ITS_PAGE}"
        )
        rows = (row for base in self.bases for row in _rows(base, query, since=FIRST_WITH_TURNS))
        return {(width, height) if width else None for width, height in rows}

    def approvals(self, fingerprint: str) -> set[str]:
        query = f"{APPROVALS} AND fingerprint = ?"
        return {key for base in self.bases for key in _keys(_rows(base, query, fingerprint))}


def approvals_in(path: Path) -> set[str]:
    return _keys(_rows(path, APPROVALS))


def _keys(rows: Iterable[Any]) -> set[str]:
    return {key for (keys,) in rows if keys for key in str(keys).split()}


def load_approvals(given: Path | None, folder: Path) -> set[str]:
    return set[str]().union(*map(approvals_in, list_bases(given, folder)))


def load_decisions(path: Path, condition: str = "TRUE", *values: str) -> list[StoredDecision]:
    with reading(path) as connection:
        return list(decisions_in(connection, path, condition, *values))


def decisions_in(
    connection: sqlite3.Connection, path: Path, condition: str = "TRUE", *values: str
) -> Iterator[StoredDecision]:
    if format_version(connection) < 2:
        return
    columns = "fingerprint, document, page, added, choices"
    query = f"SELECT {columns} FROM decisions WHERE {condition} ORDER BY 2, 3"
    for fingerprint, document, page, added, text in connection.execute(query, values):
        try:
            choices = Decision.from_json(json.loads(text))
        except (ValueError, RecursionError):
            raise CaseBaseError(path, "holds a damaged decision about a page") from None
        yield StoredDecision(fingerprint, document, page, added, choices)


def _rows(path: Path, query: str, *values: str, since: int = 2) -> list[Any]:
    with reading(path) as connection:
        has_table = format_version(connection) >= since
        return connection.execute(query, values).fetchall() if has_table else []


def save_decisions(path: Path, decisions: Iterable[StoredDecision]) -> None:
    """Store all the decisions or none. One that decides nothing removes the earlier one."""
    with writing(path) as connection:
        for new in decisions:
            with suppress(CaseBaseError):  # a damaged decision may be replaced
                for old in decisions_in(connection, path, "fingerprint = ?", new.fingerprint):
                    if old.decides == new.decides:
                        new = new._replace(added=old.added)
            put_decision(connection, new)


def put_decision(connection: sqlite3.Connection, decided: StoredDecision) -> None:
    fingerprint, document, page, added, choices, file, signatures = decided
    for signature in signatures:
        put_signature(connection, signature)
    if file:
        put_file(connection, file)
    connection.execute("DELETE FROM decisions WHERE fingerprint = ?", (fingerprint,))
    # A file name need not be Unicode, but SQLite's text must.
    names = (name.encode("utf-8", "replace").decode() for name in (document, page))
    if chosen := choices.to_json():
        row = fingerprint, *names, added, json.dumps(chosen)
        connection.execute("INSERT INTO decisions VALUES (?, ?, ?, ?, ?)", row)
