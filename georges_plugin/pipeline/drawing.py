"""Drawing a page. It is rehearsed and audited on a small copy, and mended where something went."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pluggy

from georges_plugin.audit.reasons import COLOUR, ONLY_DOUBTS, STROKES
from georges_plugin.cleaning.drawing import draw
from georges_plugin.cleaning.ground import Ground
from georges_plugin.cleaning.plan import ground_of, plan_page
from georges_plugin.cleaning.zones import paint_zones
from georges_plugin.errors import InputError
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.kinds import AS_SCANNED, PICTURE
from georges_plugin.model.loss import Loss
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.settings import Settings
from georges_plugin.model.things import Thing
from georges_plugin.model.treatment import Treatment
from georges_plugin.model.triple import NEUTRAL
from georges_plugin.pipeline.seeing import laid_out
from georges_plugin.plugins import is_extended
from georges_plugin.sources.page import Page

# Where more than this share of a page had to be mended, it was misread, and doubt remains.
MOST_MENDED = 0.03
MARKS = STROKES, COLOUR


class Drawn(NamedTuple):
    pixels: Pixels
    treatment: Treatment
    losses: tuple[Loss, ...]


class Trial(NamedTuple):
    """The page with its treatment, and what that loses. It has `pixels` if they were drawn."""

    page: Page
    losses: tuple[Loss, ...]
    pixels: Pixels | None


class Easel:
    """A page that may be drawn with one triple after another: its ground is laid once."""

    def __init__(
        self, hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage
    ) -> None:
        self._hook, self._settings, self._page, self._ocr = hook, settings, page, ocr
        self._grounds: dict[Treatment, Ground | None] = {}

    def draw(self, treatment: Treatment, prediction: Prediction) -> Drawn:
        """The prediction is only passed on to plugins, in step with the treatment."""
        prediction = replace(prediction, triple=treatment.triple, curve=treatment.curve)
        first = last = self._try(treatment, prediction)
        if mendable := [loss for loss in first.losses if loss.reason not in ONLY_DOUBTS]:
            last = self._try(treatment := _gentler(treatment, mendable), prediction)
        pixels = self._clean(last.page, prediction) if last.pixels is None else last.pixels
        return Drawn(
            paint_zones(pixels, self._page.source, treatment),
            treatment,
            (*_mended(mendable, last.losses, self._page.size), *last.losses),
        )

    def ground(self, treatment: Treatment) -> Ground | None:
        if (key := replace(treatment, triple=NEUTRAL)) not in self._grounds:
            page = self._treated(treatment)
            ground = ground_of(page.source, self._ocr.legible_boxes(), page.layout, treatment)
            self._grounds = dict([*self._grounds.items()][:1]) | {key: ground}
        return self._grounds[key]

    def _treated(self, treatment: Treatment) -> Page:
        page = self._page if treatment.other_side else replace(self._page, front=None)
        if not page.layout and (treatment.restored or not treatment.is_plain):
            page = laid_out(self._hook, self._settings, page, self._ocr)
        return replace(page, treatment=treatment)

    def _try(self, treatment: Treatment, prediction: Prediction) -> Trial:
        """Plugins were promised the page at its full size, and so is the deep prior."""
        page, additions, pixels = self._treated(treatment), treatment.additions, None
        if treatment.restored or is_extended(
            self._hook, ["georges_clean_page", "georges_audit_page"]
        ):
            pixels = self._clean(page, prediction)
        else:
            plan = plan_page(page.source, self.ground(treatment), page.layout, treatment)
            page = replace(page, plan=plan)
        is_untouched = treatment.kind == AS_SCANNED and not additions.margins
        if is_untouched or not (additions.pictures and page.layout):
            return Trial(page, (), pixels)
        shown = (
            draw(page.plan, page.source.sampled(page.layout.copy.shape)) if page.plan else pixels
        )
        losses = self._hook.georges_audit_page(page=page, cleaned=shown, settings=self._settings)
        return Trial(page, tuple(losses or ()), pixels)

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


def _gentler(treatment: Treatment, losses: Sequence[Loss]) -> Treatment:
    """Lost marks come back without the dirt round them. Anything else is kept as a picture."""
    marks = [box for loss in losses if loss.reason in MARKS for box in loss.boxes]
    others = [box for loss in losses if loss.reason not in MARKS for box in loss.boxes]
    things = (*(treatment.things or ()), *(Thing.of_box(PICTURE, box) for box in others))
    return replace(treatment, spared=(*treatment.spared, *marks), things=things)


def _mended(losses: Sequence[Loss], left: Sequence[Loss], size: tuple[int, int]) -> list[Loss]:
    """What to report of the `losses` that a gentler treatment answered."""
    area = sum(box.width * box.height for loss in losses for box in loss.boxes)
    is_small, remaining = area < MOST_MENDED * size[0] * size[1], {loss.reason for loss in left}
    # A picture that was missed comes back as a box, which may well not be the whole of it.
    told = (loss._replace(mended=is_small and loss.reason in MARKS) for loss in losses)
    return [loss for loss in told if loss.mended or loss.reason not in remaining]
