"""Finding the files that apply to a whole collection."""

import os
from pathlib import Path


def nearest_file(folder: Path, name: str) -> Path | None:
    """The file of that name in `folder`, or else in the closest folder above it."""
    folder = folder.resolve()
    paths = (parent / name for parent in (folder, *folder.parents))
    return next((path for path in paths if os.path.isfile(path)), None)  # noqa: PTH113
