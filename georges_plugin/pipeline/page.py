"""One page through the hooks: OCR, anchor words, index, triple, cleaning, delivery."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pluggy

from georges_plugin.arrays import Pixels
from georges_plugin.box import Box
from georges_plugin.dirtiness.anchors import middling
from georges_plugin.dirtiness.index import DirtinessIndex
from georges_plugin.documents.model import Page, Scan
from georges_plugin.errors import DiskFullError, FileError, InputError, explain
from georges_plugin.languages import detect_language, known_language
from georges_plugin.ocr.agreement import is_foreign
from georges_plugin.ocr.legibility import publishable
from georges_plugin.ocr.model import OcrPage, Word
from georges_plugin.pipeline.journal import file_digest
from georges_plugin.pipeline.reuse import Memory, Reuse
from georges_plugin.plugins import naming_plugins
from georges_plugin.prediction import Prediction
from georges_plugin.reasoning.cases import Cases
from georges_plugin.report import Derivatives, Measurement, PageFailure, PageResult
from georges_plugin.settings import Settings
from georges_plugin.tones import USUAL_TONES, Tones

Deliver = Callable[[pluggy.HookRelay, Page, OcrPage, Pixels], Derivatives | None]
Measured = tuple[DirtinessIndex, Measurement, Sequence[Word]]
FOREIGN_OCR = "the OCR's words do not lie on the ink: it may belong to another page"


class Decision(NamedTuple):
    prediction: Prediction
    measurement: Measurement


class Example(NamedTuple):
    """Where another page has the anchor word."""

    scan: Scan
    box: Box


@dataclass(frozen=True)
class Task:
    """A page to do: with the `decision` if there is one, else by measuring `word`.

    With an `example`, the word is sought by its image.
    """

    scan: Scan
    ocr: OcrPage | None = None
    word: str | None = None
    decision: Decision | None = None
    example: Example | None = None

    def question(self) -> object:
        """What the page is asked to do, to compare with an earlier run."""
        if self.example:
            scan, box = self.example
            return self.word, box, file_digest(scan.path), scan.frame
        return self.decision or self.word


@dataclass(frozen=True)
class Context:
    """What is the same for every page of a document."""

    settings: Settings
    cases: Cases | None
    deliver: Deliver
    publishes_ocr: bool = True
    reuse: Reuse | None = None


def read_page(hook: pluggy.HookRelay, context: Context, task: Task) -> OcrPage | PageFailure:
    try:
        with naming_plugins(hook):
            reuse = None if task.scan.ocr_path else context.reuse
            memory = reuse.recall(task.scan, None) if reuse else None
            return read_or_recall(hook, context.settings, Page(task.scan), memory)
    except Exception as error:
        return failure(task.scan, error)


def read_or_recall(
    hook: pluggy.HookRelay, settings: Settings, page: Page, memory: Memory | None
) -> OcrPage:
    earlier = memory.recognised() if memory else None
    ocr: OcrPage = earlier or hook.georges_read_ocr(page=page, settings=settings)
    return ocr


def do_page(
    hook: pluggy.HookRelay, context: Context, task: Task
) -> PageResult | PageFailure | Task:
    """Clean and deliver a page. One without anchor words comes back as a task, to wait."""
    try:
        with naming_plugins(hook):
            return _do_page(hook, context, task)
    except DiskFullError:
        raise
    except Exception as error:
        return failure(task.scan, error)


def _do_page(hook: pluggy.HookRelay, context: Context, task: Task) -> PageResult | Task:
    scan, settings = task.scan, context.settings
    memory = context.reuse.recall(scan, task.question()) if context.reuse else None
    if memory and (earlier := memory.unchanged()):
        return earlier

    page, ocr = Page(scan), task.ocr or OcrPage()
    if task.ocr is None and (context.publishes_ocr or not settings.triple):
        ocr = read_or_recall(hook, context.settings, page, memory)
    decision = task.decision or _decide(hook, context, page, ocr, task)
    if decision is None:
        return Task(scan, ocr if ocr.generated or ocr.warnings else None)
    text = publishable(ocr) if context.publishes_ocr else ocr
    foreign = [FOREIGN_OCR] if scan.ocr_path and is_foreign(page.grey, ocr) else []
    warnings = tuple(dict.fromkeys([*ocr.warnings, *text.warnings, *foreign]))
    result = PageResult(scan, *decision, _source(scan, ocr), warnings=warnings)

    if memory and (same := memory.with_same_pixels(result)):
        result = same
    else:
        tones = result.measurement.tones or USUAL_TONES
        cleaned = clean(hook, settings, page, ocr, result.prediction, tones)
        result = replace(result, derivatives=context.deliver(hook, page, text, cleaned))
    if memory:
        memory.keep(result, ocr)
    return result


def _source(scan: Scan, ocr: OcrPage) -> str | None:
    if ocr.generated:
        return "tesseract"
    if ocr.warnings and not ocr.lines:
        return None
    path = scan.path if ocr.format == "pdf" else scan.ocr_path
    return path.name if path else None


def measure(
    hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage, word: str | None
) -> Measured | None:
    """The page's index by `word`, or by any short words; None if it has none."""
    found: Sequence[Word] = hook.georges_find_anchor_words(
        page=page, ocr=ocr, word=word, settings=settings
    )
    if not found:
        return None
    index = hook.georges_compute_index(page=page, ocr=ocr, anchor_words=found, settings=settings)
    basis = "anchor_word" if word else "short_words" if found[0].text else "ink_shapes"
    example = Box(*map(float, middling([anchor.box for anchor in found]))) if word else None
    return index, replace(Measurement.of(index, basis, word, len(found)), example=example), found


def _measure_spotted(
    hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage, word: str, like: Example
) -> Measured | None:
    try:
        example = Page(like.scan).grey[like.box.slices()].copy()
    except InputError:
        return None  # another page's fault must not fail this one
    if not example.size:
        return None
    found: Sequence[Word] = hook.georges_spot_anchor_words(
        page=page, ocr=ocr, word=word, example=example, settings=settings
    )
    if not found:
        return None
    index = hook.georges_compute_index(page=page, ocr=ocr, anchor_words=found, settings=settings)
    return index, Measurement.of(index, "spotted_word", word, len(found)), found


def measure_somehow(
    hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage
) -> Measured | None:
    """For a page on its own: by the anchor word if it has it, else by any text."""
    word = settings.word
    if not word:
        text = (found.text for found in ocr.words())
        word = (known_language(settings.lang) or detect_language(text)).anchor_word
    return measure(hook, settings, page, ocr, word) or measure(hook, settings, page, ocr, None)


def _decide(
    hook: pluggy.HookRelay, context: Context, page: Page, ocr: OcrPage, task: Task
) -> Decision | None:
    if task.word and task.example:
        measured = _measure_spotted(hook, context.settings, page, ocr, task.word, task.example)
    else:
        measured = measure(hook, context.settings, page, ocr, task.word)
    cases = context.cases
    is_unread = not ocr.lines and not ocr.format
    if measured is None and (
        is_unread or (cases and cases.own.any() and page.fingerprint in cases.fingerprints)
    ):
        measured = measure(hook, context.settings, page, ocr, None)  # it need borrow nothing
    if measured is None:
        return None
    index, measurement, _ = measured
    prediction = hook.georges_predict_triple(
        page=page, index=index, cases=context.cases, settings=context.settings
    )
    if not isinstance(prediction, Prediction):
        raise InputError(page.scan.path, "georges_predict_triple must return a Prediction")
    if measurement.basis == "ink_shapes" and prediction.method != "taught":
        prediction = prediction.doubted(0.7, "the OCR has no word to measure")
    return Decision(prediction, measurement)


def clean(
    hook: pluggy.HookRelay,
    settings: Settings,
    page: Page,
    ocr: OcrPage,
    prediction: Prediction,
    tones: Tones,
) -> Pixels:
    shape, pictures = page.size[::-1], None
    if settings.additions.pictures:
        pictures = hook.georges_find_pictures(page=page, ocr=ocr, settings=settings)
    if pictures is not None and (pictures := np.asarray(pictures, bool)).shape != shape:
        cause = "georges_find_pictures must return an array of the size of the scan"
        raise InputError(page.scan.path, cause)
    cleaned = hook.georges_clean_page(
        page=page, ocr=ocr, prediction=prediction, tones=tones, pictures=pictures, settings=settings
    )
    if not (
        isinstance(cleaned, np.ndarray)
        and cleaned.dtype == np.uint8
        and cleaned.shape in (shape, (*shape, 3))
    ):
        cause = "georges_clean_page must return an 8-bit array of the size of the scan"
        raise InputError(page.scan.path, cause)
    return cleaned


def failure(scan: Scan, error: Exception) -> PageFailure:
    named = isinstance(error, FileError)
    message = explain(error) if named else f"{scan.path}: {explain(error)}"
    if scan.path.suffix.lower() == ".pdf" and named:
        message += f" (page {scan.frame + 1})"
    return PageFailure(scan, scan.shown(message))
