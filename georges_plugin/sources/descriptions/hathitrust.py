"""The `meta.yml` of a HathiTrust submission: page numbers, page tags and the reading order."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from georges_plugin.errors import InputError
from georges_plugin.model.document import Scan
from georges_plugin.sources.descriptions.description import DescribedPage, Description, find_role
from georges_plugin.sources.descriptions.facts import one_line
from georges_plugin.sources.descriptions.records import merge_facts
from georges_plugin.sources.listing import name_some
from georges_plugin.storage.limits import read_limited

FILE_NAME = "meta.yml"
KEYS = {"pagedata", "reading_order", "scanning_order", "capture_date"}
LARGEST = 4 * 10**6  # bytes; it has one line a page


def read_submission(path: Path, scans: Sequence[Scan]) -> Description:
    """Return what the file says about these scans. It has a page for each, in their order."""
    said = _load(path)
    listed = said.get("pagedata")
    known = (
        {Path(name).stem: data for name, data in listed.items()} if isinstance(listed, dict) else {}
    )
    pages = []
    for scan in scans:
        data = known.pop(scan.path.stem, None)
        label, role = _text(data, "orderlabel"), find_role(_text(data, "label"))
        pages.append(DescribedPage(label or None, {"": scan.name}, role=role))
    warnings = []
    if known:
        warnings.append(
            f"{path.name} lists page(s) whose scans are not here: {name_some([*known])}"
        )
    reading, scanning = (
        _text(said, key).replace("_", "-") for key in ("reading_order", "scanning_order")
    )
    # If the two differ, the first file shows the back cover.
    is_reversed = bool(reading and scanning) and reading != scanning
    if is_reversed:
        warnings.append(
            f"{path.name} says that the book was scanned from its back, so the order is reversed"
        )
    metadata = merge_facts([[("direction", reading), ("form", "book")]])
    return Description(
        path, metadata, tuple(pages), warnings=tuple(warnings), is_reversed=is_reversed
    )


def _load(path: Path) -> dict[str, Any]:
    import yaml

    try:
        # This loader leaves every value as text, so that the page number 010 does not become 8.
        said = yaml.load(read_limited(path, LARGEST), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(path, f"not valid YAML: {one_line(str(error))}") from None
    if not (isinstance(said, dict) and KEYS & said.keys()):
        raise InputError(path, "not the description of a HathiTrust submission")
    return said


def _text(table: object, key: str) -> str:
    value = table.get(key) if isinstance(table, dict) else None
    return one_line(value) if isinstance(value, str) else ""
