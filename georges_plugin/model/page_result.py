"""What was done to one page, and its entry in report.json."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from georges_plugin.errors import FileError, explain
from georges_plugin.model.box import Box
from georges_plugin.model.document import Scan
from georges_plugin.model.folder import IMAGE_FILE
from georges_plugin.model.frames import Frame, page_names, split_label
from georges_plugin.model.lessons import UsedLesson
from georges_plugin.model.listing import Withheld
from georges_plugin.model.prediction import Prediction, UsedCase
from georges_plugin.model.provenance import Provenance
from georges_plugin.model.reasons import DOUBT, GRAVITY, HARM, Loss
from georges_plugin.model.tones import Tones
from georges_plugin.model.treatment import Treatment
from georges_plugin.model.triple import Triple

HIGHEST_CALM_RISK = 0.49  # of a page that is not doubtful


@dataclass(frozen=True)
class Derivatives:
    """These files were published for a page. Paths are relative to the output, with slashes.

    With `sizes`, `service` and `original` are level-0 services; without, files for an image server.
    A pixel is `pixel_aspect` times as high as it is wide. A split scan has a `second` page.
    """

    width: int
    height: int
    service: str
    sizes: tuple[tuple[int, int], ...] = ()
    ocr: str | None = None
    ocr_format: str | None = None
    text: str | None = None
    original: str | None = None
    bitonal: bool = False
    pixel_aspect: float = 1
    second: Derivatives | None = None

    @property
    def each(self) -> list[Derivatives]:
        """The derivatives of each of its one or two pages."""
        return [replace(self, second=None), self.second] if self.second else [self]

    def to_json(self) -> dict[str, Any]:
        own = {name: value for name, value in vars(self).items() if name != "second"}
        return own | {"second": self.second.to_json()} if self.second else own

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Derivatives:
        values: dict[str, Any] = data | {"sizes": tuple(map(tuple, data["sizes"]))}
        values["second"] = data.get("second") and cls.from_json(data["second"])
        derivatives = cls(**values)
        for path in map(PurePosixPath, derivatives.paths):
            if path.is_absolute() or ".." in path.parts or len(path.parts) < 2:
                raise ValueError(f"{path} is not in the published folder")
        return derivatives

    @property
    def true_size(self) -> tuple[int, int]:
        """The size in square pixels, which gives a canvas the proportions of the page."""
        aspect = self.pixel_aspect
        return round(self.width / min(aspect, 1)), round(self.height * max(aspect, 1))

    @property
    def services(self) -> list[str]:
        return [path for path in (self.service, self.original) if path and self.sizes]

    @property
    def full_image(self) -> str:
        """The file of the cleaned page at its full size."""
        return f"{self.service}/full/max/{IMAGE_FILE}" if self.sizes else self.service

    @property
    def paths(self) -> list[str]:
        return [path for path in (self.service, self.ocr, self.text, self.original) if path]


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """It sums up a page's anchor words. `basis` is one of those listed in docs/method.md."""

    basis: str
    anchor_word: str | None = None
    anchor_count: int = 0
    index_1x1: float | None = None
    index_2x3: list[list[float]] | None = None
    spread: list[float] | None = None
    between_lines: float | None = None
    neighbour: str | None = None
    tones: Tones | None = None
    example: Box | None = None


@dataclass(frozen=True)
class PageResult:
    """`treatment` is None in a report that was written before it had that key.

    A page `stands` if it is approved, and this run therefore left it as it was published. The
    pages of its `group` may have `settled` some matters for it, and `lessons` may have taught some.
    It `lacks_text` if it is printed, and yet was published without any. One of the pages that
    `as_published` gives is the `half_of` a spread. `pixels` is a checksum of the cleaned page, if
    this run drew it. An operator's `label` takes the place of the scan's own. A page that is
    `withheld` has no derivatives. The case base knows the page by its `fingerprint`.
    """

    scan: Scan
    prediction: Prediction
    measurement: Measurement
    ocr_source: str | None = None
    derivatives: Derivatives | None = None
    warnings: tuple[str, ...] = ()
    treatment: Treatment | None = None
    losses: tuple[Loss, ...] = ()
    stands: bool = False
    lessons: tuple[UsedLesson, ...] = ()
    settled: tuple[str, ...] = ()
    group: int | None = None
    lacks_text: bool = False
    half_of: Scan | None = None
    pixels: str | None = field(default=None, compare=False)
    label: str | None = None
    withheld: Withheld | None = None
    provenance: Provenance | None = field(default=None, compare=False)
    fingerprint: str | None = field(default=None, compare=False)

    @property
    def scan_name(self) -> str:
        return (self.half_of or self.scan).name

    @property
    def frames(self) -> tuple[Frame, ...]:
        return self.treatment.frames if self.treatment else ()

    @property
    def frame(self) -> Frame | None:
        """The frame of a page as it is published, or None if no pixel of it has moved."""
        return next((frame for frame in self.frames if not frame.is_whole), None)

    @property
    def services(self) -> list[str]:
        """The static image services of all its pages."""
        return [
            s
            for files in (self.derivatives.each if self.derivatives else ())
            for s in files.services
        ]

    def as_published(self) -> list[PageResult]:
        """Return the page itself, or the two that it was split into."""
        if not self.treatment or len(self.frames) < 2:
            return [self]
        scan, files = self.scan, self.derivatives.each if self.derivatives else [None, None]
        labels = split_label(scan.label) if scan.label else [None, None]
        stems = page_names(scan.own_name, 2) if scan.own_name else [None, None]
        given = split_label(self.label) if self.label else [None, None]
        whole = self.provenance
        made = [whole and replace(whole, results=whole.results[n : n + 1]) for n in (0, 1)]
        names = page_names(scan.name, 2)
        rows = zip(names, stems, labels, given, self.frames, files, made, strict=True)
        return [
            replace(
                self,
                scan=replace(scan, name=name, own_name=stem, label=label),
                treatment=replace(self.treatment, frames=(frame,)),
                derivatives=published,
                half_of=scan,
                label=ours,
                provenance=provenance,
            )
            for name, stem, label, ours, frame, published, provenance in rows
        ]

    @property
    def doubtful(self) -> bool:
        """Return whether a person should look at the page."""
        return self.prediction.doubtful or not all(loss.mended for loss in self.losses)

    @property
    def risk(self) -> float:
        """How badly the page needs a person, from 0 to 1. It is doubtful from 0.5 on.

        The gravest finding of the audit counts most, and then the number of its boxes.
        """
        confidence = self.prediction.confidence
        unsure = 0 if confidence is None else min(1 - confidence, HARM)
        if not (losses := [loss for loss in self.losses if not loss.mended]):
            return round(unsure if self.prediction.doubtful else min(unsure, HIGHEST_CALM_RISK), 3)
        gravest = max(GRAVITY.get(loss.reason, DOUBT) for loss in losses)
        places = sum(len(loss.boxes) for loss in losses)
        return round(max(gravest + (1 - HARM) * places / (places + 3), unsure), 3)

    @property
    def doubts(self) -> list[str]:
        return [*(loss.reason for loss in self.losses if not loss.mended), *self.prediction.doubts]

    def to_entries(self) -> list[dict[str, Any]]:
        """Return the report's entry for the page, or for each of its halves."""
        entries = [half.to_json() for half in self.as_published()]
        if len(entries) > 1 and self.label:
            return [entry | {"spread_label": self.label} for entry in entries]
        return entries

    def to_json(self) -> dict[str, Any]:
        prediction, measured, published = self.prediction, self.measurement, self.derivatives
        index = {
            "1x1": measured.index_1x1,
            "2x3": measured.index_2x3,
            "spread": measured.spread,
            "between_lines": measured.between_lines,
        }
        return {
            "name": self.scan.name,
            "label": self.label or self.scan.label,
            **({"own_label": self.scan.label} if self.label else {}),
            **({"withheld": self.withheld._asdict()} if self.withheld else {}),
            "turn": self.scan.turn.degrees if self.scan.turn else 0,
            "scan": self.scan_name,
            **({"scan_label": self.half_of.label} if self.half_of else {}),
            **({"stem": (self.half_of or self.scan).stem} if self.scan.own_name else {}),
            "canvas": self.scan.canvas,
            "image": self.scan.path.name,
            "ocr": self.ocr_source,
            "triple": list(prediction.triple),
            "curve": prediction.curve,
            "confidence": prediction.confidence,
            "doubtful": self.doubtful,
            "risk": self.risk,
            "doubts": self.doubts,
            "audit": [loss.to_json() for loss in self.losses],
            "method": prediction.method,
            "note": prediction.note,
            "basis": measured.basis,
            "neighbour": measured.neighbour,
            "anchor_word": measured.anchor_word,
            "anchor_count": measured.anchor_count,
            "anchor_example": measured.example and list(measured.example),
            "index": index if measured.index_2x3 else None,
            "tones": measured.tones and measured.tones._asdict(),
            "cases": [
                {"id": case.id, "triple": list(case.triple), "own": case.own}
                for case in prediction.cases
            ],
            "lessons": [lesson.to_json() for lesson in self.lessons],
            "group": self.group,
            "settled": list(self.settled),
            "treatment": self.treatment and self.treatment.to_json(),
            "warnings": list(self.warnings),
            "lacks_text": self.lacks_text,
            "published": published and published.to_json(),
            "provenance": self.provenance and self.provenance.to_json(),
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> PageResult:
        treatment = Treatment.from_json(data["treatment"]) if data.get("treatment") else None
        scan = Scan(
            data["name"],
            Path(data["image"]),
            label=data.get("own_label", data["label"]),
            canvas=data["canvas"],
            own_name=data.get("stem"),
            turn=treatment.frames[0].turn if treatment and treatment.frames else None,
        )
        withheld = data.get("withheld")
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
        derivatives = data["published"] and Derivatives.from_json(data["published"])
        warnings = tuple(data["warnings"])
        return cls(
            *(scan, prediction, measurement, data["ocr"], derivatives, warnings, treatment, losses),
            lessons=tuple(map(UsedLesson.from_json, data.get("lessons", ()))),
            settled=tuple(data.get("settled", ())),
            group=data.get("group"),
            lacks_text=data.get("lacks_text", False),
            label=data["label"] if "own_label" in data else None,
            withheld=withheld and Withheld(**withheld | {"size": tuple(withheld["size"])}),
            provenance=Provenance.from_json(data["provenance"]) if data.get("provenance") else None,
        )


@dataclass(frozen=True)
class PageFailure:
    """`error` names the file and the cause."""

    scan: Scan
    error: str

    @classmethod
    def of(cls, scan: Scan, error: Exception) -> PageFailure:
        named = isinstance(error, FileError)
        message = explain(error) if named else f"{scan.path}: {explain(error)}"
        if scan.path.suffix.lower() == ".pdf":
            message += f" (page {scan.frame + 1})"
        return cls(scan, scan.shown(message))

    def to_json(self) -> dict[str, Any]:
        return {"name": self.scan.name, "error": self.error}


class Estimate(NamedTuple):
    prediction: Prediction
    measurement: Measurement

    def to_json(self) -> dict[str, Any]:
        """Return it as the report has it, in the entry of a page without a name."""
        return PageResult(Scan("", Path()), *self).to_json()

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Estimate:
        page = PageResult.from_json(data)
        return cls(page.prediction, page.measurement)
