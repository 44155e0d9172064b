"""The built-in stages of a page."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from georges_plugin import Derivatives, Frame, OcrPage, Prediction, Settings, Word, hookimpl
from georges_plugin.imaging.audit.checks import audit
from georges_plugin.imaging.cleaning.plan import plan_page
from georges_plugin.imaging.cleaning.rendering import render_plan
from georges_plugin.imaging.dirtiness.anchors import (
    ENOUGH_WORDS,
    find_anchor_words,
    find_any_text,
    is_anchor,
)
from georges_plugin.imaging.dirtiness.index import DirtinessIndex, compute_index
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.reframing.cutting import mask_marks, widen
from georges_plugin.imaging.spotting.search import spot_anchor_words
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.reasons import Loss
from georges_plugin.model.tones import Tones
from georges_plugin.model.treatment import Treatment
from georges_plugin.outputs.iiif.derivatives import write_derivatives
from georges_plugin.pipeline.stages.other_side import find_other_side
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.recognition import read_best_ocr
from georges_plugin.pipeline.stages.render import find_ground
from georges_plugin.reasoning.cases import Cases
from georges_plugin.reasoning.confidence import with_confidence
from georges_plugin.reasoning.methods import predict, taught_prediction


@hookimpl(trylast=True)
def georges_read_ocr(page: Page, settings: Settings) -> OcrPage:
    return read_best_ocr(page, settings)


def _find_any_text(page: Page, ocr: OcrPage, settings: Settings) -> list[Word]:
    """Return words or letters to measure, but not those of a library's band beside the leaf."""
    return find_any_text(
        page.grey, ocr, lambda: page.predictions.leaf > 0.5 if settings.audits else None
    )


@hookimpl(trylast=True)
def georges_find_anchor_words(
    page: Page, ocr: OcrPage, word: str | None, settings: Settings
) -> list[Word]:
    if word is None:
        return _find_any_text(page, ocr, settings)
    if not any(is_anchor(candidate, word) for candidate in ocr.words()):
        return []  # without decoding the scan
    return find_anchor_words(page.grey, ocr, word)


@hookimpl(trylast=True)
def georges_spot_anchor_words(page: Page, ocr: OcrPage, word: str, example: Pixels) -> list[Word]:
    return spot_anchor_words(page.grey, ocr, word, example)


@hookimpl(trylast=True)
def georges_find_other_side(
    page: Page, before: Sequence[Page], after: Sequence[Page]
) -> Page | None:
    return find_other_side(page, before, after)


@hookimpl(trylast=True)
def georges_compute_index(
    page: Page, ocr: OcrPage, anchor_words: Sequence[Word], settings: Settings
) -> DirtinessIndex:
    others = _find_any_text(page, ocr, settings) if len(anchor_words) < ENOUGH_WORDS else []
    return compute_index(
        page.grey, [word.box for word in anchor_words], [word.box for word in others]
    )


@hookimpl(trylast=True)
def georges_predict_triple(
    page: Page, index: DirtinessIndex, cases: Cases, settings: Settings
) -> Prediction:
    if cases.own.any() and (taught := taught_prediction(settings.method, page.fingerprint, cases)):
        return taught
    return with_confidence(predict(settings.method, index, cases), index, cases, settings.audits)


@hookimpl(trylast=True)
def georges_find_layout(page: Page) -> Layout:
    return Layout(page.predictions, page.size)


@hookimpl(trylast=True)
def georges_find_pictures(page: Page, settings: Settings) -> Mask | None:
    if not settings.texture:
        return None
    from georges_plugin.imaging.segmentation.labelling import find_pictures

    return find_pictures(page.pixels, page.layout)


@hookimpl(trylast=True)
def georges_clean_page(
    page: Page,
    ocr: OcrPage,
    prediction: Prediction,
    tones: Tones,
    pictures: Mask | None,
    settings: Settings,
) -> Pixels:
    treatment = page.treatment
    if treatment is None:  # a plugin has called the hook itself
        treatment = Treatment.of(page.name, prediction, tones, settings)
        layout = georges_find_layout(page)
        layout = layout if pictures is None else layout.with_pictures(pictures)
        page = replace(page, treatment=treatment, layout=layout)
    plan = plan_page(page.source, find_ground(page, ocr), page.layout, treatment)
    return render_plan(plan, page.source, page.master.spare_colours if page.is_expendable else None)


@hookimpl(trylast=True)
def georges_audit_page(page: Page, cleaned: Pixels, settings: Settings) -> list[Loss]:
    layout, treatment = page.layout or georges_find_layout(page), page.treatment
    layout = layout.with_regions(treatment.things if treatment else None)
    if not treatment:
        return audit(layout, cleaned, settings.additions)
    return audit(layout, cleaned, treatment.additions, treatment.zones)


@hookimpl(trylast=True)
def georges_reframe_page(page: Page, cleaned: Pixels, frames: Sequence[Frame]) -> list[Frame]:
    """Widen the frames, so that a page with whitened margins loses nothing that is not white."""
    is_whitened = page.treatment and page.treatment.additions.margins
    if not is_whitened or all(frame.is_whole or frame.by_hand for frame in frames):
        return list(frames)
    marked = mask_marks(cleaned)
    return [frame if frame.by_hand else widen(frame, marked) for frame in frames]


@hookimpl(trylast=True)
def georges_emit_derivatives(
    page: Page, ocr: OcrPage, cleaned: Pixels, output: Path, settings: Settings
) -> Derivatives:
    return write_derivatives(page, ocr, cleaned, output, settings)
