"""When each decision and approval was made, and by whom.

A signature is never removed, so a decision that an undo brings back finds its own again.
"""

import json
import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from georges_plugin.casebase.schema import format_version

FIRST_VERSION = 5  # of the case base, that has the table


class Signature(NamedTuple):
    """The `act` is the date of a page's decision or case, or the key of one of its approvals.

    An approval says in JSON what was `approved`, so that a bag can make the same page again.
    """

    fingerprint: str
    act: str
    added: str
    operator: str | None = None
    approved: str | None = None


def put_signature(
    connection: sqlite3.Connection, signature: Signature, replaces: bool = True
) -> None:
    verb = "REPLACE" if replaces else "IGNORE"
    connection.execute(f"INSERT OR {verb} INTO signatures VALUES (?, ?, ?, ?, ?)", signature)


def signatures_in(connection: sqlite3.Connection, fingerprint: str) -> list[Signature]:
    if format_version(connection) < FIRST_VERSION:
        return []
    query = (
        f"SELECT {', '.join(Signature._fields)} FROM signatures WHERE fingerprint = ? ORDER BY act"
    )
    return [Signature(*row) for row in connection.execute(query, (fingerprint,))]


def format_signatures(signatures: Iterable[Signature]) -> str | None:
    """Return one page's signatures as a cell of an export, or None if it has none."""
    rows = [signature[1:] for signature in signatures]
    return json.dumps(rows) if rows else None


def parse_signatures(fingerprint: str, cell: str) -> list[Signature]:
    """Read what `format_signatures` wrote, or raise ValueError if it is damaged."""
    try:
        signatures = [Signature(fingerprint, *row) for row in json.loads(cell or "[]")]
        for one in signatures:  # SQLite takes only text that is Unicode
            "".join([one.act, one.added, *(text for text in one[3:] if text is not None)]).encode()
    except (ValueError, TypeError, RecursionError):
        raise ValueError("the signatures are damaged") from None
    return signatures
