"""Deciding how much of an earlier run's work on a page still holds."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import pluggy

from georges_plugin.casebase.decisions import Decisions
from georges_plugin.model.choices import Choices
from georges_plugin.model.document import Scan
from georges_plugin.model.findings import Findings
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.reasons import BEFOREHAND
from georges_plugin.model.report import PageResult
from georges_plugin.model.settings import INCIDENTAL, Settings
from georges_plugin.model.version import __version__
from georges_plugin.plugins import WORKER_HOOKS, is_extended
from georges_plugin.reasoning.cases import Cases
from georges_plugin.reframing.doubts import NOT_REFRAMED
from georges_plugin.runtime.journal import Entry, Grounds, Journal
from georges_plugin.runtime.software import software_digest
from georges_plugin.sources.ocr.reader import parse_ocr
from georges_plugin.storage.checksums import digest, file_digest

PREDICTING = ("method", "triple", "lang", "word")  # settings that decide the triple
READING = ("tesseract", "tesseract_model")  # they count only for a page without OCR
MOST_QUESTIONS = 3  # that a page can be asked in one run before it gets its triple
DRAWING_HOOKS = (
    "georges_read_ocr",
    "georges_find_other_side",
    "georges_find_layout",
    "georges_find_pictures",
    "georges_clean_page",
    "georges_audit_page",
    "georges_reframe_page",
    "georges_emit_derivatives",
)


class Asked(NamedTuple):
    """A page depends on its own decisions, and on its neighbours if they may show through."""

    fingerprint: str | None
    chosen: Choices
    needs_neighbours: bool


@dataclass(frozen=True)
class Reuse:
    """The digests are None where a plugin has a say: what it depends on cannot be known."""

    journal: Journal
    predicting: str | None
    drawing: str | None
    reading: str | None
    settings: Settings
    decisions: Decisions

    @classmethod
    def of(
        cls,
        hook: pluggy.HookRelay,
        output: Path,
        settings: Settings,
        cases: Cases | None,
        decisions: Decisions | None = None,
    ) -> "Reuse":
        values = {field.name: getattr(settings, field.name) for field in fields(settings)}
        others = PREDICTING + READING + INCIDENTAL
        shape = [value for name, value in values.items() if name not in others]
        drawing = digest(software_digest(), shape, settings.additions, bool(settings.manifest))
        predicting = digest(drawing, [values[name] for name in PREDICTING], cases and cases.digest)
        return cls(
            Journal(output),
            None if is_extended(hook, WORKER_HOOKS) else predicting,
            None if is_extended(hook, DRAWING_HOOKS) else drawing,
            None
            if is_extended(hook, ["georges_read_ocr"])
            else digest(settings.lang, settings.tesseract_model),
            settings,
            decisions or Decisions(),
        )

    def recall(
        self, scan: Scan, question: object, neighbours: Sequence[Sequence[Scan]] = ()
    ) -> "Memory":
        """`question` is what the page is asked to do: measure a word, or apply a decision."""
        image = file_digest(scan.path), scan.frame, scan.path.name
        text = file_digest(scan.ocr_path), scan.ocr_page, scan.ocr_path and scan.ocr_path.name
        # A page is read again once Tesseract, or the model that was asked for, is installed.
        reader, warnings = None, tuple[str, ...]()
        if not scan.ocr_path and self.settings.runs_tesseract:
            from georges_plugin.sources.ocr.tesseract import asked_model, choose_model

            reader, warnings = choose_model(asked_model(self.settings))
        inputs = (
            image,
            text,
            bool(scan.canvas),
            scan.label,
            scan.role,
            self.settings.runs_tesseract,
            warnings,
        )
        asked = self.predicting and digest(self.predicting, inputs, reader, question)
        drawing = self.drawing and digest(self.drawing, inputs, reader)
        reading = self.reading and digest(self.reading, inputs)
        return Memory(
            self.journal,
            scan,
            self.journal.intact(scan),
            asked,
            drawing,
            reading,
            warnings,
            neighbours,
            self.decisions,
            self.settings,
        )


@dataclass(frozen=True)
class Memory:
    journal: Journal
    scan: Scan
    entry: Entry
    asked: str | None
    drawing: str | None
    reading: str | None
    warnings: tuple[str, ...]
    neighbours: Sequence[Sequence[Scan]]
    decisions: Decisions
    settings: Settings

    def backed_by(self, others: Iterable[Scan]) -> "Memory":
        """For a page whose pixels depend on the other side of its leaf too."""
        sides = [(file_digest(other.path), other.frame) for other in others]
        return replace(self, drawing=self.drawing and digest(self.drawing, sides))

    @property
    def was_read(self) -> bool:
        """Whether the OCR was sought before, from the same files and with the same settings."""
        return bool(self.reading and self.reading == self.entry.read)

    def recognised(self) -> OcrPage | None:
        """What Tesseract read on this very scan before."""
        if not (self.entry.hocr and self.was_read):
            return None
        hocr = self.entry.hocr.encode()
        return replace(parse_ocr(hocr)[0], generated=hocr, warnings=self.warnings)

    @cached_property
    def chosen(self) -> Choices:
        """About the scan that was published. If it is another by now, so is `asked`."""
        return self.decisions.about(self.entry.fingerprint).scaled(*self.scan.scale)

    @property
    def lacks_layers(self) -> bool:
        """Whether a PDF is wanted, and the page's file for it is missing or of another result."""
        return self.settings.pdf and self.entry.layers != self._layers(self.entry.result)

    def keep_layers(self) -> None:
        self.journal.write(
            self.scan.name, replace(self.entry, layers=self._layers(self.entry.result))
        )

    def with_files(self, result: PageResult, approvals: Sequence[str]) -> "Memory":
        """Record other files beside the same image, which stays approved."""
        entry = replace(
            self.entry, result=result, approved_as=tuple(approvals), made=None, asked=None
        )
        self.journal.write(self.scan.name, entry := self.journal.resealed(entry))
        return replace(self, entry=entry)

    def _layers(self, result: PageResult | None) -> str | None:
        return self.journal.layers(result, self.settings) if result and self.settings.pdf else None

    def is_unchanged(self) -> bool:
        """Whether looking at the page would give what it gave before."""
        return self._is_among([self.entry.asked]) and not self.lacks_layers

    def went_unanswered(self) -> bool:
        return self._is_among(self.entry.unanswered)

    def keep_unanswered(self, asked: Asked) -> None:
        if question := self._question(asked):
            others = (known for known in self.entry.unanswered if known != question)
            latest = (*others, question)[-MOST_QUESTIONS:]
            self.journal.write(self.scan.name, replace(self.entry, unanswered=latest))

    def _is_among(self, questions: Sequence[str | None]) -> bool:
        if not (self.asked and any(questions)):
            return False
        known, chosen = self.entry.fingerprint, self.chosen
        return any(self._question(Asked(known, chosen, n)) in questions for n in (False, True))

    def _question(self, asked: Asked) -> str | None:
        if not self.asked:
            return None
        rows = self.neighbours if asked.needs_neighbours else ()
        around = [[(s.name, file_digest(s.path), s.frame) for s in row] for row in rows]
        return digest(self.asked, asked.fingerprint, asked.chosen, around)

    def with_same_pixels(self, result: PageResult) -> PageResult | None:
        """`result` with the earlier files, if the new treatment is the old one."""
        earlier, made = self.entry.result, self._made(result)
        if not (made and earlier and made == self.entry.made) or self.lacks_layers:
            # A run killed from here on must not take the old entry for the new files.
            self.journal.write(self.scan.name, replace(self.entry.blank(), unfinished=True))
            return None
        audited = (loss for loss in earlier.losses if loss.reason not in BEFOREHAND + NOT_REFRAMED)
        return replace(
            result,
            treatment=earlier.treatment,
            losses=(*result.losses, *audited),
            derivatives=earlier.derivatives,
            warnings=earlier.warnings,
            lacks_text=earlier.lacks_text,
            pixels=self.entry.pixels,
        )

    def keep(
        self,
        planned: PageResult,
        result: PageResult,
        ocr: OcrPage,
        asked: Asked,
        grounds: Grounds,
        findings: Findings,
        plan: str,
    ) -> None:
        """`planned` has the treatment as it was before the audit.

        A page that lacks its text through a fault that may pass is recorded, but not as done.
        """
        published = result.derivatives
        entry = Entry(
            self._question(asked),
            self._made(planned),
            self.reading,
            result,
            (*self.entry.owned, *filter(None, [published])),
            self.journal.seal(published) if published else None,
            ocr.generated.decode("utf-8", "replace") if ocr.generated else None,
            self.entry.unanswered,
            asked.fingerprint,
            grounds,
            __version__,
            findings,
            plan,
            self._layers(result),
            grounds.scan,
            result.pixels,
            unfinished=self.entry.unfinished,
        )
        if ocr.provisional:
            entry = replace(entry, asked=None, made=None, read=None, unanswered=(), grounds=None)
        self.journal.write(self.scan.name, entry)

    def _made(self, result: PageResult) -> str | None:
        treatment = json.dumps(result.treatment and result.treatment.to_json())
        return self.drawing and digest(self.drawing, treatment, result.ocr_source)
