"""The third stage: from a scan and its treatment to the cleaned image, and what the audit finds."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pluggy

from georges_plugin.errors import InputError
from georges_plugin.imaging.cleaning.ground import Ground
from georges_plugin.imaging.cleaning.plan import make_ground
from georges_plugin.imaging.cleaning.zones import paint_zones
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.kinds import AS_SCANNED
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.reasons import Loss
from georges_plugin.model.settings import Settings
from georges_plugin.model.treatment import Treatment
from georges_plugin.model.triple import NEUTRAL
from georges_plugin.pipeline.plugins import is_extended
from georges_plugin.pipeline.stages.analyse import find_layout, prepare_page
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.values import Context, PageState


class Rendering(NamedTuple):
    """The `image` has the operator's zones, but is not yet reframed."""

    page: Page
    image: Pixels
    findings: tuple[Loss, ...]


def render(context: Context, page: Page, ocr: OcrPage, state: PageState) -> Rendering:
    """Clean the page by its plan, once, and audit that very image."""
    hook, plan, decision = context.hook, state.plan, state.taught_decision
    assert plan and plan.treatment
    settings = decision.over(context.settings)
    page = prepare_page(hook, settings, page, ocr, state.request.neighbours, decision)
    page = with_treatment(hook, settings, page, ocr, plan.treatment)
    # A plugin may still hold the scan's colours when our cleaning is done with them.
    is_expendable = not is_extended(hook, ["georges_clean_page"])
    image = clean(hook, settings, replace(page, is_expendable=is_expendable), ocr, plan.prediction)
    page.grounds.clear()
    findings, additions = None, plan.treatment.additions
    is_untouched = plan.treatment.kind == AS_SCANNED and not additions.margins
    if additions.pictures and page.layout and not is_untouched:
        findings = hook.georges_audit_page(page=page, cleaned=image, settings=settings)
    page.master.free_colours()
    return Rendering(replace(page, front=None, other_sides=()), image, tuple(findings or ()))


def with_treatment(
    hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage, treatment: Treatment
) -> Page:
    """Return a prepared page with this treatment, and with a layout if that needs one."""
    page = replace(page, front=page.front if treatment.other_side else None)
    if not page.layout and (treatment.restored or not treatment.is_plain):
        page = replace(page, layout=find_layout(hook, settings, page, ocr))
    return replace(page, treatment=treatment)


def clean(
    hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage, prediction: Prediction
) -> Pixels:
    """Return the image of a page that has its treatment. Only plugins use the prediction."""
    treatment = page.treatment
    assert treatment
    image = hook.georges_clean_page(
        page=page,
        ocr=ocr,
        prediction=replace(prediction, triple=treatment.triple, curve=treatment.curve),
        tones=treatment.tones,
        pictures=page.layout.given if page.layout else None,
        settings=settings,
    )
    shapes = page.size[::-1], (*page.size[::-1], 3)
    if not (isinstance(image, np.ndarray) and image.dtype == np.uint8 and image.shape in shapes):
        cause = "georges_clean_page must return an 8-bit array of the size of the scan"
        raise InputError(page.scan.path, cause)
    return paint_zones(image, page.source, treatment)


def find_ground(page: Page, ocr: OcrPage) -> Ground | None:
    """Return all that the cleaning of a page knows before its triple. The page keeps the last."""
    assert page.treatment
    key = replace(page.treatment, triple=NEUTRAL), page.layout, page.front is None, id(ocr)
    if key not in page.grounds:
        page.grounds.clear()
        page.grounds[key] = make_ground(
            page.source, ocr.legible_boxes(), page.layout, page.treatment
        )
    return page.grounds[key]
