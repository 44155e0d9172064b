"""Storing and loading what operators have decided about pages. A decision teaches nothing."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from georges_plugin.casebase.location import SIDECAR_NAME
from georges_plugin.casebase.schema import format_version, reading, writing
from georges_plugin.errors import CaseBaseError
from georges_plugin.model.choices import Choices
from georges_plugin.storage.lookup import files_above


class Decided(NamedTuple):
    """The `fingerprint` says which page it is; `document` and `page` are for people."""

    fingerprint: str
    document: str
    page: str
    added: str
    choices: Choices


def _bases(given: Path | None, folder: Path) -> list[Path]:
    """The base that was named, else every sidecar at or above the folder, nearest first."""
    if chosen := given or os.environ.get("GEORGES_CASEBASE"):
        return [Path(chosen)] if Path(chosen).exists() else []
    return list(files_above(folder, SIDECAR_NAME))


def decisions_in_force(given: Path | None, folder: Path) -> dict[str, tuple[Path, Decided]]:
    """By fingerprint, each with its base. The nearest base wins."""
    bases = reversed(_bases(given, folder))
    return {row.fingerprint: (base, row) for base in bases for row in load_decisions(base)}


def load_choices(given: Path | None, folder: Path) -> dict[str, Choices]:
    """By fingerprint."""
    return {row.fingerprint: row.choices for _, row in decisions_in_force(given, folder).values()}


def load_decisions(path: Path) -> list[Decided]:
    query = "SELECT fingerprint, document, page, added, choices FROM decisions ORDER BY 2, 3"
    with reading(path) as connection:
        rows = connection.execute(query).fetchall() if format_version(connection) > 1 else []
    try:
        return [Decided._make([*row, Choices.from_json(json.loads(text))]) for *row, text in rows]
    except ValueError:
        raise CaseBaseError(path, "holds a damaged decision about a page") from None


def save_decisions(path: Path, decisions: Iterable[Decided]) -> None:
    """All or none. A decision that decides nothing removes the page's earlier one."""
    with writing(path) as connection:
        for fingerprint, document, page, added, choices in decisions:
            connection.execute("DELETE FROM decisions WHERE fingerprint = ?", (fingerprint,))
            # A file name need not be Unicode, but SQLite's text must.
            names = (name.encode("utf-8", "replace").decode() for name in (document, page))
            if chosen := choices.to_json():
                row = fingerprint, *names, added, json.dumps(chosen)
                connection.execute("INSERT INTO decisions VALUES (?, ?, ?, ?, ?)", row)
