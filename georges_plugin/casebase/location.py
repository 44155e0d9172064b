"""Which case base a document uses."""

import os
from pathlib import Path

from georges_plugin.casebase.places import remembered
from georges_plugin.casebase.schema import STARTER, reading
from georges_plugin.errors import CaseBaseError
from georges_plugin.storage.lookup import files_above

SIDECAR_NAME = "georges.sqlite"


def sidecars_of(folder: Path) -> list[Path]:
    """Those at or above the folder, nearest first; then those that review keeps elsewhere."""
    return [*files_above(folder, SIDECAR_NAME), *remembered(folder)]


def named_casebase(given: Path | None) -> Path | None:
    chosen = given or os.environ.get("GEORGES_CASEBASE")
    return Path(chosen) if chosen else None


def find_casebase(given: Path | None, folder: Path, holding: str = "cases") -> Path:
    """`given`, else $GEORGES_CASEBASE, else the nearest sidecar, else the starter cases.

    A sidecar whose table `holding` is empty does not hide one further up that has rows in it.
    """
    if named := named_casebase(given):
        return named
    sidecars = sidecars_of(folder)
    filled = (path for path in sidecars if len(sidecars) == 1 or not _is_empty(path, holding))
    return next(filled, sidecars[0] if sidecars else STARTER)


def find_writable_casebase(given: Path | None, folder: Path, holding: str = "cases") -> Path:
    """As `find_casebase`, but a new sidecar in `folder` takes the place of the starter cases."""
    path = find_casebase(given, folder, holding)
    return folder / SIDECAR_NAME if path is STARTER else path


def _is_empty(path: Path, table: str) -> bool:
    try:
        with reading(path) as connection:
            return not connection.execute(f"SELECT 1 FROM {table}").fetchone()
    except CaseBaseError:
        return False  # whoever opens it will say what is wrong
