"""The one function from a scan, its OCR and its treatment to the cleaned page."""

from dataclasses import replace

import numpy as np
import pluggy

from georges_plugin.errors import InputError
from georges_plugin.layout.finding import Layout
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.settings import Settings
from georges_plugin.model.treatment import Treatment
from georges_plugin.sources.page import Page


def lay_out(hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage) -> Layout:
    """Give the page its layout, unless it has it."""
    if page.layout:
        return page.layout
    layout: Layout = hook.georges_find_layout(page=page, settings=settings)
    page.layout = layout
    if settings.additions.pictures:
        pictures = hook.georges_find_pictures(page=page, ocr=ocr, settings=settings)
        if pictures is not None:
            if (pictures := np.asarray(pictures, bool)).shape != page.size[::-1]:
                page.layout = None
                cause = "georges_find_pictures must return an array of the size of the scan"
                raise InputError(page.scan.path, cause)
            page.layout = layout = layout.with_pictures(pictures)
    return layout


def clean(
    hook: pluggy.HookRelay,
    settings: Settings,
    page: Page,
    ocr: OcrPage,
    treatment: Treatment,
    prediction: Prediction,
) -> Pixels:
    """The settings and the prediction are only passed on to plugins, in step with the treatment."""
    shape = page.size[::-1]
    if treatment.restored or not treatment.is_plain:
        lay_out(hook, settings, page, ocr)
    cleaned = hook.georges_clean_page(
        page=page.treated(treatment),
        ocr=ocr,
        prediction=replace(prediction, triple=treatment.triple, curve=treatment.curve),
        tones=treatment.tones,
        pictures=page.layout.given if page.layout else None,
        settings=settings,
    )
    if not (
        isinstance(cleaned, np.ndarray)
        and cleaned.dtype == np.uint8
        and cleaned.shape in (shape, (*shape, 3))
    ):
        cause = "georges_clean_page must return an 8-bit array of the size of the scan"
        raise InputError(page.scan.path, cause)
    return cleaned
