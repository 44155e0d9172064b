"""`georges cases import`: past choices, or an export, into a case base."""

import re
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pluggy

from georges_plugin.casebase.decisions import Decided
from georges_plugin.casebase.exchange import (
    DECISION_FORMAT,
    FORMAT_COLUMN,
    decision_from,
    record_from,
)
from georges_plugin.casebase.sheets import Row, number, read_sheet
from georges_plugin.casebase.store import Record, record_of
from georges_plugin.errors import GeorgesError, InputError, explain
from georges_plugin.model.triple import CURVES, Curve, Triple
from georges_plugin.sources.configuration import load_settings
from georges_plugin.sources.opening import open_source
from georges_plugin.tasks.teaching import NoTextError, make_case

SCALES = {"0-1": 1, "0-255": 255, "percent": 100}


@dataclass(frozen=True)
class Conventions:
    levels: str | None
    inverse_gamma: bool
    curve: Curve


class PastChoices(NamedTuple):
    """The cases and the decisions of the good rows, and a sentence for each bad one."""

    records: list[Record]
    decisions: list[Decided]
    errors: list[str]
    is_export: bool


def read_past_choices(
    manager: pluggy.PluginManager,
    path: Path,
    conventions: Conventions,
    options: dict[str, Any],
    advance: Callable[[int], None] | None,
) -> PastChoices:
    rows = read_sheet(path)
    if not rows:
        raise InputError(path, "has no rows under its headings")
    if not conventions.levels and 2 * sum(map(_is_above_1, rows)) > len(rows):
        raise InputError(path, "its levels go above 1: give --levels 0-255 or --levels percent")
    by_document, by_page, errors = dict[str, Record](), dict[str, Record](), list[str]()
    decisions = []
    for row in rows:
        try:
            if row.cells.get(FORMAT_COLUMN) == DECISION_FORMAT:
                decisions.append(decision_from(row.cells))
                continue
            for record, is_page in _records(manager, path, row, conventions, options, errors):
                (by_page if is_page else by_document)[record["fingerprint"]] = record
        except (ValueError, OSError, GeorgesError) as error:
            cause = str(error) if isinstance(error, ValueError) else explain(error)
            errors.append(f"{path}, line {row.line}: {cause}")
        if advance:
            advance(len(rows))
    # A page's own row wins over its document's, wherever it stands.
    records = list((by_document | by_page).values())
    return PastChoices(records, decisions, errors, FORMAT_COLUMN in rows[0].cells)


def _records(
    manager: pluggy.PluginManager,
    sheet: Path,
    row: Row,
    conventions: Conventions,
    options: dict[str, Any],
    errors: list[str],
) -> Iterator[tuple[Record, bool]]:
    if row.surplus:
        raise ValueError("has more cells than headings; are its decimal commas unquoted?")
    curve = row.cells.get("curve", "").lower() or conventions.curve
    if curve not in CURVES:
        raise ValueError(f"the curve is {curve!r}, not {' or '.join(CURVES)}")
    if FORMAT_COLUMN in row.cells:
        triple = _triple(row, Conventions("0-1", False, "clip"))
        yield record_from(row.cells) | asdict(triple) | {"curve": curve}, True
        return
    triple, cells = _triple(row, conventions), row.cells
    if not (where := cells.get("image") or cells.get("document")):
        raise ValueError("names no image")
    source, ocr = (sheet.parent / text.replace("\\", "/") for text in (where, cells.get("ocr", "")))
    settings = load_settings(source, **options, ocr=ocr if cells.get("ocr") else None)
    document = open_source(source, settings)
    name = cells.get("document") if cells.get("image") else None
    for scan in document.scans:
        try:
            case = make_case(manager, scan, triple, curve, name, settings)
            yield record_of(case), document.is_one_image
        except GeorgesError as error:
            if document.is_one_image or not isinstance(error, NoTextError):  # books have blanks
                errors.append(f"{sheet}, line {row.line}: {error}")


def _texts(row: Row) -> list[str]:
    if text := row.cells.get("triple", "").strip("()[] "):
        parts = re.split(r"\s*[;/]\s*|,?\s+", text)
        return parts if len(parts) == 3 else text.split(",")
    return [row.cells.get(name, "") for name in ("black_level", "white_level", "gamma")]


def _is_above_1(row: Row) -> bool:
    return any("%" not in text and (number(text) or 0) > 1 for text in _texts(row)[:2])


def _triple(row: Row, conventions: Conventions) -> Triple:
    texts = _texts(row)
    values = [value for value in map(number, texts) if value is not None]
    if len(values) != 3 or len(texts) != 3 or "%" in texts[2]:
        raise ValueError(f"expected a black level, a white level and a gamma, not {texts}")
    if not conventions.levels and _is_above_1(row):
        raise ValueError("a level is above 1, and no --levels says on what scale")
    scale = SCALES[conventions.levels or "0-1"]
    if scale > 1 and "%" not in texts[1] and 0 < values[1] <= 1:
        raise ValueError(f"a white level of {texts[1]} is not on the scale {conventions.levels}")
    black_level, white_level = (
        value / (100 if "%" in text else scale)
        for text, value in zip(texts[:2], values, strict=False)
    )
    gamma = 1 / values[2] if conventions.inverse_gamma and values[2] else values[2]
    return Triple(black_level, white_level, gamma)
