"""Drawing a page with its treatment, and auditing what comes out."""

from dataclasses import replace

import numpy as np
import pluggy

from georges_plugin.cleaning.ground import Ground
from georges_plugin.cleaning.plan import ground_of, plan_page
from georges_plugin.cleaning.zones import paint_zones
from georges_plugin.errors import InputError
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.kinds import AS_SCANNED
from georges_plugin.model.loss import Loss
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.settings import Settings
from georges_plugin.model.treatment import Treatment
from georges_plugin.model.triple import NEUTRAL
from georges_plugin.pipeline.seeing import laid_out
from georges_plugin.plugins import is_extended
from georges_plugin.sources.page import Page


class Easel:
    """A page that may be drawn with one triple after another: its ground is laid once."""

    def __init__(
        self, hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage
    ) -> None:
        self._hook, self._settings, self._page, self._ocr = hook, settings, page, ocr
        self._grounds: dict[Treatment, Ground | None] = {}

    def draw(self, treatment: Treatment, prediction: Prediction) -> Pixels:
        """Return the page as it is published, zones included, but before any reframing.

        The prediction is only passed on to plugins, in step with the treatment.
        """
        prediction = replace(prediction, triple=treatment.triple, curve=treatment.curve)
        page = self._treated(treatment)
        # A plugin may change the page on its way to our cleaning, which then makes its own plan.
        if not (treatment.restored or is_extended(self._hook, ["georges_clean_page"])):
            plan = plan_page(page.source, self.ground(treatment), page.layout, treatment)
            page = replace(page, plan=plan)
        return paint_zones(self._clean(page, prediction), self._page.source, treatment)

    def audit(self, treatment: Treatment, cleaned: Pixels) -> tuple[Loss, ...]:
        """Return what the `cleaned` page has lost, and what is left on it."""
        page, additions = self._treated(treatment), treatment.additions
        is_untouched = treatment.kind == AS_SCANNED and not additions.margins
        if is_untouched or not (additions.pictures and page.layout):
            return ()
        losses = self._hook.georges_audit_page(page=page, cleaned=cleaned, settings=self._settings)
        return tuple(losses or ())

    def ground(self, treatment: Treatment) -> Ground | None:
        if (key := replace(treatment, triple=NEUTRAL)) not in self._grounds:
            page = self._treated(treatment)
            ground = ground_of(page.source, self._ocr.legible_boxes(), page.layout, treatment)
            self._grounds = {key: ground}
        return self._grounds[key]

    def _treated(self, treatment: Treatment) -> Page:
        page = self._page if treatment.other_side else replace(self._page, front=None)
        if not page.layout and (treatment.restored or not treatment.is_plain):
            page = laid_out(self._hook, self._settings, page, self._ocr)
        return replace(page, treatment=treatment)

    def _clean(self, page: Page, prediction: Prediction) -> Pixels:
        assert page.treatment
        cleaned = self._hook.georges_clean_page(
            page=page,
            ocr=self._ocr,
            prediction=prediction,
            tones=page.treatment.tones,
            pictures=page.layout.given if page.layout else None,
            settings=self._settings,
        )
        shapes = page.size[::-1], (*page.size[::-1], 3)
        if (
            isinstance(cleaned, np.ndarray)
            and cleaned.dtype == np.uint8
            and cleaned.shape in shapes
        ):
            return cleaned
        cause = "georges_clean_page must return an 8-bit array of the size of the scan"
        raise InputError(page.scan.path, cause)
