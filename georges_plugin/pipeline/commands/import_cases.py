"""`georges cases import`: past choices, or an export, into a case base."""

import re
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pluggy

from georges_plugin.casebase.exchange import (
    DECISION_FORMATS,
    LESSON_FORMAT,
    SIGNATURES,
    check_row,
    parse_decision,
    parse_file,
    parse_lesson,
    parse_record,
)
from georges_plugin.casebase.incoming import Incoming
from georges_plugin.casebase.sheets import FORMAT_COLUMN, Row, parse_number, read_sheet
from georges_plugin.casebase.signatures import parse_signatures
from georges_plugin.casebase.store import Case, record_of
from georges_plugin.errors import GeorgesError, InputError, explain, find_full_disk
from georges_plugin.model.triple import CURVES, Curve, Triple
from georges_plugin.pipeline.operator.teaching_cases import NoTextError, make_case
from georges_plugin.sources.configuration import load_settings
from georges_plugin.sources.opening import open_source

SCALES = {"0-1": 1, "0-255": 255, "percent": 100}


@dataclass(frozen=True)
class Conventions:
    levels: str | None
    inverse_gamma: bool
    curve: Curve


class PastChoices(NamedTuple):
    """`errors` has a sentence for each bad row."""

    errors: list[str]
    is_export: bool


def read_past_choices(
    manager: pluggy.PluginManager,
    path: Path,
    conventions: Conventions,
    options: dict[str, Any],
    advance: Callable[[int], None] | None,
    into: Incoming,
) -> PastChoices:
    sheet, errors, total = read_sheet(path), list[str](), 0
    if not sheet.is_export:
        are_above_1 = list(map(_is_above_1, sheet))
        if not (total := len(are_above_1)):
            raise InputError(path, "has no rows under its headings")
        if not conventions.levels and 2 * sum(are_above_1) > total:
            raise InputError(path, "its levels go above 1: give --levels 0-255 or --levels percent")
    for row in sheet:
        try:
            if row.surplus:
                raise ValueError("has more cells than headings; are its decimal commas unquoted?")
            if sheet.is_export:
                _restore(row, conventions, into)
                continue
            for case, is_page in _make_cases(manager, path, row, conventions, options, errors):
                into.add_case(record_of(case), row.line, is_page=is_page)
                if case.file:
                    into.add_file(case.file)
        except (ValueError, OSError, GeorgesError) as error:
            if full := find_full_disk(error, path):
                raise full from None
            cause = str(error) if isinstance(error, ValueError) else explain(error)
            errors.append(f"{path}, line {row.line}: {cause}")
        if advance and total:
            advance(total)
    return PastChoices(errors, sheet.is_export)


def _restore(row: Row, conventions: Conventions, into: Incoming) -> None:
    check_row(row.cells)
    file = parse_file(row.cells)
    signatures = parse_signatures(row.cells.get("fingerprint", ""), row.cells.get(SIGNATURES, ""))
    if row.cells[FORMAT_COLUMN] in DECISION_FORMATS:
        into.add_decision(parse_decision(row.cells), row.line)
    elif row.cells[FORMAT_COLUMN] == LESSON_FORMAT:
        into.add_lesson(parse_lesson(row.cells), row.line)
    else:
        curve, triple = (
            _read_curve(row, conventions),
            _read_triple(row, Conventions("0-1", False, "clip")),
        )
        into.add_case(parse_record(row.cells) | asdict(triple) | {"curve": curve}, row.line)
    if file:
        into.add_file(file)
    for signature in signatures:
        into.add_signature(signature)


def _read_curve(row: Row, conventions: Conventions) -> Curve:
    curve = row.cells.get("curve", "").lower() or conventions.curve
    if curve not in CURVES:
        raise ValueError(f"the curve is {curve!r}, not {' or '.join(CURVES)}")
    return curve


def _make_cases(
    manager: pluggy.PluginManager,
    sheet: Path,
    row: Row,
    conventions: Conventions,
    options: dict[str, Any],
    errors: list[str],
) -> Iterator[tuple[Case, bool]]:
    curve, triple, cells = _read_curve(row, conventions), _read_triple(row, conventions), row.cells
    if not (where := cells.get("image") or cells.get("document")):
        raise ValueError("names no image")
    source, ocr = (sheet.parent / text.replace("\\", "/") for text in (where, cells.get("ocr", "")))
    settings = load_settings(source, **options, ocr=ocr if cells.get("ocr") else None)
    document = open_source(source, settings)
    name = cells.get("document") if cells.get("image") else None
    for scan in document.scans:
        try:
            yield make_case(manager, scan, triple, curve, name, settings), document.is_one_image
        except GeorgesError as error:
            if find_full_disk(error, sheet):
                raise
            if document.is_one_image or not isinstance(error, NoTextError):  # books have blanks
                errors.append(f"{sheet}, line {row.line}: {error}")


def _split_triple(row: Row) -> list[str]:
    if text := row.cells.get("triple", "").strip("()[] "):
        parts = re.split(r"\s*[;/]\s*|,?\s+", text)
        return parts if len(parts) == 3 else text.split(",")
    return [row.cells.get(name, "") for name in ("black_level", "white_level", "gamma")]


def _is_above_1(row: Row) -> bool:
    return any("%" not in text and (parse_number(text) or 0) > 1 for text in _split_triple(row)[:2])


def _read_triple(row: Row, conventions: Conventions) -> Triple:
    texts = _split_triple(row)
    values = [value for value in map(parse_number, texts) if value is not None]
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
