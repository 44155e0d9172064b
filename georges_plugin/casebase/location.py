"""Which case base a document uses."""

import os
from pathlib import Path

from georges_plugin.lookup import nearest_file

SIDECAR_NAME = "georges.sqlite"
STARTER = Path(__file__).with_name("starter.sqlite")


def find_casebase(given: Path | None, folder: Path) -> Path:
    """`given`, else $GEORGES_CASEBASE, else the nearest sidecar, else the starter cases."""
    if chosen := given or os.environ.get("GEORGES_CASEBASE"):
        return Path(chosen)
    return nearest_file(folder, SIDECAR_NAME) or STARTER


def find_writable_casebase(given: Path | None, folder: Path) -> Path:
    """As `find_casebase`, but a new sidecar in `folder` takes the place of the starter cases."""
    path = find_casebase(given, folder)
    return folder / SIDECAR_NAME if path is STARTER else path
