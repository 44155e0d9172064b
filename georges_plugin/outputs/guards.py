"""Keeping every output off the inputs, under whatever name or link they go."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from georges_plugin.errors import OutputError
from georges_plugin.model.document import Document


def list_inputs(document: Document) -> dict[Path, str]:
    """Return each file that is read, with what a message calls it."""
    files = {scan.ocr_path: "the document's own OCR" for scan in document.scans}
    files |= {scan.path: "a master" for scan in document.scans}
    files |= {document.container: "a master", document.manifest: "an input"}
    return {path: kind for path, kind in files.items() if path and os.path.isfile(path)}  # noqa: PTH113


def spare_inputs(document: Document, targets: Iterable[Path], *others: Path | None) -> None:
    """Refuse to write or remove a file that is one of the document's, or one of the `others`."""
    inputs = list_inputs(document) | {path: "an input" for path in others if path and path.exists()}
    kinds = {_identity(path): kind for path, kind in inputs.items()}
    for target in targets:
        if target.is_file() and (kind := kinds.get(_identity(target))):
            raise OutputError(target, f"is {kind}, which is never overwritten")


def _identity(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_dev, status.st_ino


def keep_apart(folder: Path, inputs: Iterable[Path]) -> None:
    """Refuse an output folder that holds an input, since all in it is served and replaced."""
    if folder.is_file():
        raise OutputError(folder, "is a file; the output must be a folder")
    for path in inputs:
        if any(place.resolve().is_relative_to(folder.resolve()) for place in (path, path.parent)):
            raise OutputError(folder, f"holds the input {path}; choose another output folder")


def check_outputs(
    document: Document, manifest: Path | None, wanted: Sequence[tuple[Path | None, str]]
) -> None:
    """Refuse a file that lacks its suffix, or that is an input or another of the outputs."""
    given = [path.resolve() for path, _ in wanted if path]
    for output, suffix in wanted:
        if output and output.suffix.lower() != suffix:
            raise OutputError(output, f"the name must end in {suffix}")
        if output and given.count(output.resolve()) > 1:
            raise OutputError(output, "is given for two outputs")
    spare_inputs(document, (path for path, _ in wanted if path), manifest)
