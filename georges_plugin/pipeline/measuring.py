"""From a page to its anchor words, from those to its dirtiness index, and from that to a triple."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pluggy

from georges_plugin.dirtiness.anchors import middling
from georges_plugin.dirtiness.index import DirtinessIndex
from georges_plugin.errors import InputError
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.findings import Decision
from georges_plugin.model.languages import detect_language, known_language
from georges_plugin.model.ocr import OcrPage, Word
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.report import Measurement
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.values import Example
from georges_plugin.reasoning.cases import Cases
from georges_plugin.reasoning.methods import taught_prediction
from georges_plugin.sources.neighbours import borrowed
from georges_plugin.sources.page import Page


@dataclass(frozen=True)
class Anchors:
    """The occurrences of `word`, or of any short words. `basis` says how they were found."""

    found: Sequence[Word]
    word: str | None
    basis: str


@dataclass(frozen=True)
class Measured:
    index: DirtinessIndex
    measurement: Measurement
    anchors: Sequence[Word]


def find_anchors(
    hook: pluggy.HookRelay,
    settings: Settings,
    page: Page,
    ocr: OcrPage,
    word: str | None,
    like: Example | None = None,
) -> Anchors | None:
    """By `word`, as the OCR read it or as it looks `like`; without one, by any short words."""
    given = {"page": page, "ocr": ocr, "word": word, "settings": settings}
    if like:
        example = borrowed(lambda: _cut(Page.of(like.scan, page.master.shelf), like.box))
        is_usable = example is not None and example.size
        found = is_usable and hook.georges_spot_anchor_words(example=example, **given)
        return Anchors(found, word, "spotted_word") if found else None
    if not (found := hook.georges_find_anchor_words(**given)):
        return None
    return Anchors(
        found, word, "anchor_word" if word else "short_words" if found[0].text else "ink_shapes"
    )


def _cut(page: Page, box: Box) -> Pixels:
    """The word's greys. The page is decoded only if they are not on its shelf."""
    key = "example", page.master.key, tuple(box)
    return page.master.shelf.kept(key, lambda: page.grey[box.slices()].copy())


def measure(
    hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage, anchors: Anchors
) -> Measured:
    found = anchors.found
    index = hook.georges_compute_index(page=page, ocr=ocr, anchor_words=found, settings=settings)
    measurement = index.summary(anchors.basis, anchors.word, len(found))
    if anchors.basis == "anchor_word":
        box = Box(*map(float, middling([anchor.box for anchor in found])))
        measurement = replace(measurement, example=box)
        _cut(Page(page.master), box)
    return Measured(index, measurement, found)


def measure_alone(
    hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage
) -> Measured | None:
    """For a page on its own: by the anchor word if it has it, else by any text."""
    text, given = (found.text for found in ocr.words()), (hook, settings, Page(page.master), ocr)
    word = settings.word or (known_language(settings.lang) or detect_language(text)).anchor_word
    anchors = find_anchors(*given, word) or find_anchors(*given, None)
    return measure(hook, settings, page, ocr, anchors) if anchors else None


def was_taught(page: Page, cases: Cases) -> bool:
    return bool(cases.own.any() and page.fingerprint in cases.fingerprints)


def own_decision(
    hook: pluggy.HookRelay, settings: Settings, page: Page, measured: Measured | None, cases: Cases
) -> Decision | None:
    """By its anchor words, or by the case that it was taught as."""
    is_taught = was_taught(page, cases)
    if not measured:
        prediction = taught_prediction(settings.method, page.fingerprint, cases)
        measurement = Measurement(basis="case")
    elif not is_taught and settings.audits and _are_ghosts(page, measured.anchors):
        return None
    else:
        prediction = hook.georges_predict_triple(
            page=Page(page.master), index=measured.index, cases=cases, settings=settings
        )
        if not isinstance(prediction, Prediction):
            raise InputError(page.scan.path, "georges_predict_triple must return a Prediction")
        measurement = measured.measurement
    if prediction is None:
        return None
    if is_taught and prediction.method == "taught":
        measurement = replace(measurement, tones=cases.taught_tones(page.fingerprint))
    elif measurement.basis == "ink_shapes":
        prediction = prediction.doubted(0.7, "the OCR has no word to measure", settings.audits)
    return Decision(prediction, measurement)


def _are_ghosts(page: Page, anchors: Sequence[Word]) -> bool:
    """Words that only show through from the other side would be made black."""
    boxes = [word.box for word in anchors]
    return bool(page.layout and not page.layout.is_written(boxes, page.size[::-1]))
