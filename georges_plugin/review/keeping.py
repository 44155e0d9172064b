"""Where to keep a new case base. One for the whole collection lets its books teach each other."""

import os
from pathlib import Path
from typing import Any

import platformdirs

from georges_plugin.casebase.location import SIDECAR_NAME
from georges_plugin.casebase.places import remember
from georges_plugin.casebase.schema import writing
from georges_plugin.errors import UsageError
from georges_plugin.review.volume import Volume


def list_scopes(volume: Volume, root: Path) -> list[Path]:
    """Return the folders that a base could serve: the collection's, then the document's own."""
    document = volume.document
    own = document.folder.resolve()
    depth = max(len(volume.output.relative_to(root).parts), 1)  # a batch mirrors its folders
    is_file = document.container and document.container.resolve().parent == own
    above = [own, *own.parents][depth - bool(is_file) :]
    # The top of a disk is no collection.
    return list(dict.fromkeys([*(up for up in above[:1] if up != up.parent), own]))


def propose_places(volume: Volume, root: Path) -> list[dict[str, Any]]:
    """Return where a base could lie: beside the scans if they can be written to, else at home."""
    home = platformdirs.user_data_path("georges", appauthor=False)
    return [
        {
            "folder": str(folder),
            "file": str(
                folder / SIDECAR_NAME
                if os.access(folder, os.W_OK)
                else home / f"{folder.name}.sqlite"
            ),
        }
        for folder in list_scopes(volume, root)
    ]


def create_casebase(volume: Volume, root: Path, folder: str, file: str) -> None:
    """Make the base, or adopt one that exists, for every document under `folder`."""
    path = Path(os.path.expanduser(file.strip()))  # noqa: PTH111 (no error for an unknown user)
    if volume.has_casebase:
        raise UsageError(f"this document already has the case base {volume.casebase}")
    if Path(folder) not in list_scopes(volume, root):
        raise UsageError(f"{folder} is neither the document's folder nor its collection's")
    if "\0" in file or not path.is_absolute() or path.suffix != ".sqlite":
        raise UsageError(f"{file}: give the whole path of a file whose name ends in .sqlite")
    if path.resolve().is_relative_to(root):
        raise UsageError(f"{file}: anyone could read it there, in the published folder")
    with writing(path):
        pass
    if path.resolve() != Path(folder) / SIDECAR_NAME:
        remember(Path(folder), path)
