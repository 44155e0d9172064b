"""Finding the files that apply to a whole collection."""

import os
from collections.abc import Iterator
from pathlib import Path


def find_files_above(folder: Path, name: str) -> Iterator[Path]:
    """Return the files of that name in `folder` and in the folders above it, nearest first."""
    folder = folder.resolve()
    paths = (parent / name for parent in (folder, *folder.parents))
    return (path for path in paths if os.path.isfile(path))  # noqa: PTH113
