"""Which case base a document uses."""

import os
from pathlib import Path

from georges_plugin.casebase.places import list_remembered
from georges_plugin.casebase.schema import STARTER, reading
from georges_plugin.errors import CaseBaseError
from georges_plugin.storage.lookup import find_files_above

SIDECAR_NAME = "georges.sqlite"


def list_sidecars(folder: Path) -> list[Path]:
    """Return the bases at or above the folder, nearest first, then those that review keeps."""
    return [*find_files_above(folder, SIDECAR_NAME), *list_remembered(folder)]


def named_casebase(given: Path | None) -> Path | None:
    chosen = given or os.environ.get("GEORGES_CASEBASE")
    return Path(chosen) if chosen else None


def find_casebase(given: Path | None, folder: Path, holding: str = "cases") -> Path:
    """Return `given`, or $GEORGES_CASEBASE, or the nearest sidecar, or the starter cases.

    A sidecar whose table `holding` is empty does not hide one further up that has rows in it.
    """
    if named := named_casebase(given):
        return named
    sidecars = list_sidecars(folder)
    filled = (path for path in sidecars if len(sidecars) == 1 or not _is_empty(path, holding))
    return next(filled, sidecars[0] if sidecars else STARTER)


def find_writable_casebase(given: Path | None, folder: Path, holding: str = "cases") -> Path:
    """Return what `find_casebase` does, but a new sidecar in place of the starter cases."""
    path = find_casebase(given, folder, holding)
    return folder / SIDECAR_NAME if path is STARTER else path


def _is_empty(path: Path, table: str) -> bool:
    try:
        with reading(path) as connection:
            return not connection.execute(f"SELECT 1 FROM {table}").fetchone()
    except CaseBaseError:
        return False  # whoever opens it will say what is wrong
