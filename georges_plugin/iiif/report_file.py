"""Reading back the report.json of a published folder."""

import json
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path, PurePosixPath
from typing import Any

from georges_plugin.errors import GeorgesError, InputError
from georges_plugin.model.box import Box
from georges_plugin.model.document import Document, Scan, Section
from georges_plugin.model.lessons import UsedLesson
from georges_plugin.model.loss import Loss
from georges_plugin.model.metadata import Metadata
from georges_plugin.model.prediction import Prediction, UsedCase
from georges_plugin.model.report import (
    REPORT_FORMAT,
    REPORT_NAME,
    REPORT_VERSION,
    Derivatives,
    Measurement,
    PageFailure,
    PageResult,
    Report,
)
from georges_plugin.model.settings import Settings
from georges_plugin.model.tones import Tones
from georges_plugin.model.treatment import Treatment
from georges_plugin.model.triple import Triple


class NewerFormatError(InputError):
    """Written by a later release."""


def load_report(output: Path) -> tuple[dict[str, Any], Report]:
    """The report as stored and as objects. Its scans are known by name only."""
    path = output / REPORT_NAME
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] != REPORT_FORMAT:
            raise KeyError("format")
        if stored["version"] > REPORT_VERSION:
            raise NewerFormatError(path, "was written by a newer GEORGES; upgrade georges-plugin")
        pages = pages_from_json(stored["pages"])
        failed = tuple(
            PageFailure(Scan(f["name"], Path(f["name"])), f["error"]) for f in stored["failed"]
        )
        scans = [page.scan for page in pages]
        for failure, entry in zip(failed, stored["failed"], strict=True):
            scans.insert(entry["position"], failure.scan)
        contents = tuple(map(_section, stored.get("contents", ())))
        said = {
            "title": stored["title"],
            "metadata": Metadata.from_json(stored.get("metadata", {})),
        }
        document = Document(stored["document"], output, tuple(scans), contents=contents, **said)
        settings = Settings(
            base_url=stored["base_url"], pdf=stored.get("pdf", False), **stored["images"]
        )
    except NewerFormatError:
        raise
    except (OSError, ValueError, LookupError, TypeError, GeorgesError):
        raise InputError(output, f"no readable {REPORT_NAME}; 'georges run' writes it") from None
    return stored, Report(
        document=document,
        pages=pages,
        failed=failed,
        settings=settings,
        language=stored.get("language"),
        was_regenerated=stored.get("regenerated", False),
    )


def _section(data: dict[str, Any]) -> Section:
    return Section(data["label"], tuple(data["pages"]), tuple(map(_section, data["parts"])))


def scan_of(entry: dict[str, Any]) -> str:
    """The name of the scan behind a page of the report. Only a half has its scan's label."""
    return str(entry["scan" if "scan_label" in entry else "name"])


def pages_from_json(entries: Sequence[dict[str, Any]]) -> tuple[PageResult, ...]:
    """The report lists the two halves of a split scan, which are one result."""
    pages = []
    for name, group in groupby(entries, scan_of):
        entry, *others = group
        page = page_from_json(entry)
        for second in map(page_from_json, others):
            page = replace(
                page,
                scan=replace(page.scan, name=name, label=entry["scan_label"]),
                treatment=page.treatment
                and replace(page.treatment, frames=page.frames + second.frames),
                derivatives=page.derivatives
                and replace(page.derivatives, second=second.derivatives),
            )
        pages.append(page)
    return tuple(pages)


def page_from_json(data: dict[str, Any]) -> PageResult:
    scan = Scan(data["name"], Path(data["image"]), label=data["label"], canvas=data["canvas"])
    scan = replace(scan, own_name=data.get("stem"))
    losses = tuple(map(Loss.from_json, data.get("audit", ())))
    reasons = {loss.reason for loss in losses}
    prediction = Prediction(
        Triple(*data["triple"]),
        data["method"],
        curve=data["curve"],
        cases=tuple(
            UsedCase(case["id"], Triple(*case["triple"]), case["own"]) for case in data["cases"]
        ),
        note=data["note"],
        confidence=data["confidence"],
        doubts=tuple(doubt for doubt in data["doubts"] if doubt not in reasons),
    )
    index = data["index"] or {}
    measurement = Measurement(
        **{key: data[key] for key in ("basis", "anchor_word", "anchor_count", "neighbour")},
        index_1x1=index.get("1x1"),
        index_2x3=index.get("2x3"),
        spread=index.get("spread"),
        between_lines=index.get("between_lines"),
        tones=data["tones"] and Tones(**data["tones"]),
        example=data["anchor_example"] and Box(*data["anchor_example"]),
    )
    derivatives = data["published"] and derivatives_from_json(data["published"])
    treatment = Treatment.from_json(data["treatment"]) if data.get("treatment") else None
    warnings = tuple(data["warnings"])
    return PageResult(
        *(scan, prediction, measurement, data["ocr"], derivatives, warnings, treatment, losses),
        lessons=tuple(map(UsedLesson.from_json, data.get("lessons", ()))),
        settled=tuple(data.get("settled", ())),
        group=data.get("group"),
        lacks_text=data.get("lacks_text", False),
    )


def derivatives_from_json(data: dict[str, Any]) -> Derivatives:
    values: dict[str, Any] = data | {"sizes": tuple(map(tuple, data["sizes"]))}
    values["second"] = data.get("second") and derivatives_from_json(data["second"])
    derivatives = Derivatives(**values)
    for path in map(PurePosixPath, derivatives.paths):
        if path.is_absolute() or ".." in path.parts or len(path.parts) < 2:
            raise ValueError(f"{path} is not in the published folder")
    return derivatives
