"""One page through the hooks: OCR, anchor words, index, triple, cleaning, delivery."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pluggy

from georges_plugin.arrays import Pixels
from georges_plugin.dirtiness.index import DirtinessIndex
from georges_plugin.documents.model import Page, Scan
from georges_plugin.errors import FileError, InputError, explain
from georges_plugin.ocr.model import OcrPage, Word
from georges_plugin.prediction import Prediction
from georges_plugin.reasoning.cases import Cases
from georges_plugin.report import Derivatives, Measurement, PageFailure, PageResult
from georges_plugin.settings import Settings
from georges_plugin.tones import USUAL_TONES

Deliver = Callable[[pluggy.HookRelay, Page, OcrPage, Pixels], Derivatives | None]


class Decision(NamedTuple):
    prediction: Prediction
    measurement: Measurement


@dataclass(frozen=True)
class Task:
    """A page to do: with the `decision` if there is one, else by measuring `word`."""

    scan: Scan
    ocr: OcrPage | None = None
    word: str | None = None
    decision: Decision | None = None


@dataclass(frozen=True)
class Context:
    """What is the same for every page of a document."""

    settings: Settings
    cases: Cases | None
    deliver: Deliver
    needs_ocr: bool = True


def read_page(hook: pluggy.HookRelay, context: Context, task: Task) -> OcrPage | PageFailure:
    try:
        ocr: OcrPage = hook.georges_read_ocr(page=Page(task.scan), settings=context.settings)
    except Exception as error:
        return failure(task.scan, error)
    return ocr


def do_page(
    hook: pluggy.HookRelay, context: Context, task: Task
) -> PageResult | PageFailure | Task:
    """Clean and deliver a page. One without anchor words comes back as a task, to wait."""
    page, settings = Page(task.scan), context.settings
    try:
        ocr = task.ocr or OcrPage()
        if task.ocr is None and context.needs_ocr:
            ocr = hook.georges_read_ocr(page=page, settings=settings)
        decision = task.decision or _decide(hook, context, page, ocr, task.word)
        if decision is None:
            return Task(task.scan, ocr if ocr.generated else None)
        prediction, measurement = decision
        cleaned = hook.georges_clean_page(
            page=page,
            ocr=ocr,
            prediction=prediction,
            tones=measurement.tones or USUAL_TONES,
            settings=settings,
        )
        _check_cleaned(page, cleaned)
        derivatives = context.deliver(hook, page, ocr, cleaned)
    except Exception as error:
        return failure(task.scan, error)
    ocr_file = task.scan.ocr_path.name if task.scan.ocr_path else None
    source = "tesseract" if ocr.generated else ocr_file
    return PageResult(task.scan, prediction, measurement, source, derivatives)


def measure(
    hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage, word: str | None
) -> tuple[DirtinessIndex, Measurement] | None:
    """The page's index by `word`, or by any short words; None if it has none."""
    found: Sequence[Word] = hook.georges_find_anchor_words(
        page=page, ocr=ocr, word=word, settings=settings
    )
    if not found:
        return None
    index = hook.georges_compute_index(page=page, ocr=ocr, anchor_words=found, settings=settings)
    basis = "anchor_word" if word else "short_words" if found[0].text else "ink_shapes"
    return index, Measurement.of(index, basis, word, len(found))


def _decide(
    hook: pluggy.HookRelay, context: Context, page: Page, ocr: OcrPage, word: str | None
) -> Decision | None:
    measured = measure(hook, context.settings, page, ocr, word)
    if measured is None:
        return None
    index, measurement = measured
    prediction = hook.georges_predict_triple(
        page=page, index=index, cases=context.cases, settings=context.settings
    )
    if not isinstance(prediction, Prediction):
        raise InputError(page.scan.path, "georges_predict_triple must return a Prediction")
    if measurement.basis == "ink_shapes":
        prediction = prediction.doubted(0.7, "the OCR has no word to measure")
    return Decision(prediction, measurement)


def _check_cleaned(page: Page, cleaned: object) -> None:
    shape = page.size[::-1]
    if not (
        isinstance(cleaned, np.ndarray)
        and cleaned.dtype == np.uint8
        and cleaned.shape in (shape, (*shape, 3))
    ):
        cause = "georges_clean_page must return an 8-bit array of the size of the scan"
        raise InputError(page.scan.path, cause)


def failure(scan: Scan, error: Exception) -> PageFailure:
    named = isinstance(error, FileError)
    return PageFailure(scan, explain(error) if named else f"{scan.path}: {explain(error)}")
