"""The way of a page: OCR, anchor words, index, triple, treatment, cleaned page, audit, delivery."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import pluggy

from georges_plugin.audit.doubts import doubts_about
from georges_plugin.casebase.early import EarlyCases
from georges_plugin.errors import InputError
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.kinds import Verdict, page_kind
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.choices import Choices
from georges_plugin.model.document import Scan
from georges_plugin.model.kinds import AS_SCANNED, PICTURE, TEXT
from georges_plugin.model.loss import Loss
from georges_plugin.model.ocr import OcrPage, Word
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.report import Derivatives, Measurement, PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.model.things import Thing
from georges_plugin.model.tones import USUAL_TONES, Tones
from georges_plugin.model.treatment import Treatment
from georges_plugin.model.triple import NEUTRAL
from georges_plugin.pipeline.auditing import clean_and_audit
from georges_plugin.pipeline.cleaning import lay_out
from georges_plugin.pipeline.measuring import Example, measure
from georges_plugin.pipeline.sides import front_of
from georges_plugin.reasoning.cases import Cases
from georges_plugin.reasoning.methods import CARRIED, CHOSEN, carried, taught_prediction
from georges_plugin.sources.ocr.agreement import is_foreign
from georges_plugin.sources.ocr.legibility import publishable
from georges_plugin.sources.page import Page
from georges_plugin.storage.shelf import Shelf

Deliver = Callable[[pluggy.HookRelay, Page, OcrPage, Pixels], Derivatives | None]
FOREIGN_OCR = "the OCR's words do not lie on the ink: it may belong to another page"


class Decision(NamedTuple):
    prediction: Prediction
    measurement: Measurement

    def overruled(self, chosen: Choices) -> "Decision":
        """With the operator's triple, if there is one."""
        prediction, measurement = self
        if not (chosen.triple and chosen.curve):
            return self
        if measurement.basis in ("neighbour", "none"):
            measurement = Measurement(basis="decision", tones=measurement.tones)
        if not chosen.chosen_for:
            own = Prediction(chosen.triple, CHOSEN, curve=chosen.curve, confidence=1.0)
            return Decision(own, measurement)
        triple = carried(chosen.triple, Tones(*chosen.chosen_for), measurement.tones or USUAL_TONES)
        return Decision(
            replace(
                prediction, triple=triple, method=CARRIED, curve=chosen.curve, cases=(), note=None
            ),
            measurement,
        )


NO_TRIPLE = Decision(Prediction(NEUTRAL, "none", confidence=1.0), Measurement(basis="not_text"))


@dataclass(frozen=True)
class Task:
    """A page to do: with the `decision` if there is one, else by measuring `word`.

    With an `example`, the word is sought by its image. `neighbours` are as for a `Page`.
    """

    scan: Scan
    ocr: OcrPage | None = None
    word: str | None = None
    decision: Decision | None = None
    example: Example | None = None
    neighbours: Sequence[Sequence[Scan]] = ((), ())


@dataclass
class Way:
    """It holds what is the same for every page of a document."""

    hook: pluggy.HookRelay
    settings: Settings
    cases: Cases | None
    deliver: Deliver
    publishes_ocr: bool
    shelf: Shelf
    choices: Mapping[str, Choices]  # by fingerprint
    early: EarlyCases

    def open(self, task: Task) -> Page:
        is_wanted = self.settings.uses_other_side or self.choices
        neighbours = task.neighbours if is_wanted else ((), ())
        return Page(task.scan, self.shelf, neighbours)

    def do(self, task: Task) -> PageResult | Task:
        """Clean and deliver a page. One without anchor words comes back as a task, to wait."""
        page = self.open(task)
        chosen = self.choices.get(page.fingerprint, Choices()) if self.choices else Choices()
        return replace(self, settings=chosen.over(self.settings)).follow(page, task, chosen)

    def follow(self, page: Page, task: Task, chosen: Choices) -> PageResult | Task:
        ocr = task.ocr or self.shelf.get(("ocr", page.name)) or self.read(page)
        decision = task.decision or self.decide(page, ocr, task)
        if decision is None:
            return self.wait(page, ocr, task)
        verdict = self.sort(page, ocr, chosen)
        decision = decision.overruled(chosen)
        prediction, measurement = decision if verdict.kind == TEXT else NO_TRIPLE
        treatment = Treatment.of(page.name, prediction, measurement.tones, self.settings)
        other = front_of(self.hook, self.settings, page).other_side
        treatment = replace(treatment, other_side=other.name if other else None, zones=chosen.zones)
        treatment = treatment.of_kind(verdict.kind, keeps_margins=not verdict.is_clean)
        treatment = replace(treatment, things=self._things(page, ocr, treatment, chosen))
        doubts: tuple[Loss, ...] = ()
        if self.settings.audits and not self.settings.treatment and chosen.things is None:
            doubts = doubts_about(self._layout(page, ocr), treatment)
        source = _source(task.scan, ocr)
        result = PageResult(task.scan, prediction, measurement, source, None, (), treatment, doubts)
        return self.draw(page, ocr, treatment, result)

    def wait(self, page: Page, ocr: OcrPage, task: Task) -> Task:
        page.park()
        kept = ocr if ocr.generated or ocr.warnings else None
        if not kept and task.word and not task.example:
            self.shelf.put(("ocr", page.name), ocr)
        return Task(task.scan, kept, neighbours=task.neighbours)

    def sort(self, page: Page, ocr: OcrPage, chosen: Choices) -> Verdict:
        """Only a page that comes out as text keeps its triple, and can lend it."""
        if self.settings.treatment or not self.settings.audits:
            return Verdict(self.settings.treatment or TEXT)
        layout = self._layout(page, ocr).with_things(chosen.things)
        return page_kind(layout, (page.scan.label, page.scan.role))

    def _things(
        self, page: Page, ocr: OcrPage, treatment: Treatment, chosen: Choices
    ) -> tuple[Thing, ...] | None:
        if treatment.kind == AS_SCANNED and not treatment.additions.margins:
            return ()
        if treatment.is_plain or chosen.things is not None:
            return chosen.things
        layout = self._layout(page, ocr)
        return (layout.as_plate() if treatment.kind == PICTURE else layout).things

    def _layout(self, page: Page, ocr: OcrPage) -> Layout:
        return lay_out(self.hook, self.settings, front_of(self.hook, self.settings, page), ocr)

    def read(self, page: Page) -> OcrPage:
        if self.settings.triple and not self.publishes_ocr:
            return OcrPage()
        ocr: OcrPage = self.hook.georges_read_ocr(page=page, settings=self.settings)
        return ocr

    def decide(self, page: Page, ocr: OcrPage, task: Task) -> Decision | None:
        hook, settings = self.hook, self.settings
        cases = self.cases and self.early.knowing(page, self.cases)
        measured = measure(hook, settings, page, ocr, task.word, task.example)
        is_taught = cases and cases.own.any() and page.fingerprint in cases.fingerprints
        if measured is None and (is_taught or not (ocr.lines or ocr.format)):
            measured = measure(hook, settings, page, ocr, None)  # it need borrow nothing
        if measured and not is_taught and self._are_ghosts(page, ocr, measured.anchors):
            return None
        if measured:
            measurement = measured.measurement
            prediction = hook.georges_predict_triple(
                page=page, index=measured.index, cases=cases, settings=settings
            )
            if not isinstance(prediction, Prediction):
                raise InputError(page.scan.path, "georges_predict_triple must return a Prediction")
        elif cases and is_taught:
            measurement = Measurement(basis="case")
            prediction = taught_prediction(settings.method, page.fingerprint, cases)
        if not (measured or is_taught) or prediction is None:
            return None
        if cases and is_taught and prediction.method == "taught":
            measurement = replace(measurement, tones=cases.taught_tones(page.fingerprint))
        elif measurement.basis == "ink_shapes":
            prediction = prediction.doubted(0.7, "the OCR has no word to measure", settings.audits)
        return Decision(prediction, measurement)

    def _are_ghosts(self, page: Page, ocr: OcrPage, anchors: Sequence[Word]) -> bool:
        """Words that only show through from the other side would be made black."""
        if not self.settings.audits:
            return False
        return not self._layout(page, ocr).is_written(
            [word.box for word in anchors], page.grey.shape
        )

    def draw(
        self, page: Page, ocr: OcrPage, treatment: Treatment, result: PageResult
    ) -> PageResult:
        cleaned, treatment, losses = clean_and_audit(
            self.hook, self.settings, page, ocr, treatment, result.prediction
        )
        text = publishable(ocr) if self.publishes_ocr else ocr
        foreign = [FOREIGN_OCR] if page.scan.ocr_path and is_foreign(page.grey, ocr) else []
        return replace(
            result,
            treatment=treatment,
            losses=(*result.losses, *losses),
            derivatives=self.deliver(self.hook, page, text, cleaned),
            warnings=tuple(
                dict.fromkeys([*page.warnings, *ocr.warnings, *text.warnings, *foreign])
            ),
        )


def _source(scan: Scan, ocr: OcrPage) -> str | None:
    if ocr.generated:
        return "tesseract"
    path = scan.path if ocr.format == "pdf" else scan.ocr_path
    return path.name if path and (ocr.lines or not ocr.warnings) else None
