"""Cleaning a page, and cleaning it again more gently where the audit finds that something went."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import pluggy

from georges_plugin.audit.reasons import COLOUR, ONLY_DOUBTS, STROKES
from georges_plugin.cleaning.zones import paint_zones
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.kinds import AS_SCANNED, PICTURE
from georges_plugin.model.loss import Loss
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.settings import Settings
from georges_plugin.model.things import Thing
from georges_plugin.model.treatment import Treatment
from georges_plugin.pipeline.cleaning import clean
from georges_plugin.pipeline.sides import front_of
from georges_plugin.sources.page import Page

# Where more than this share of a page had to be mended, it was misread, and doubt remains.
MOST_MENDED = 0.03
MARKS = STROKES, COLOUR


class Audited(NamedTuple):
    pixels: Pixels
    treatment: Treatment
    losses: tuple[Loss, ...] = ()


def clean_and_audit(
    hook: pluggy.HookRelay,
    settings: Settings,
    page: Page,
    ocr: OcrPage,
    treatment: Treatment,
    prediction: Prediction,
) -> Audited:
    front = front_of(hook, settings, page) if treatment.other_side else page

    def attempt(treatment: Treatment) -> Audited:
        cleaned = clean(hook, settings, front, ocr, treatment, prediction)
        additions = treatment.additions
        if not additions.pictures or (treatment.kind == AS_SCANNED and not additions.margins):
            return Audited(cleaned, treatment)
        audited = front.treated(treatment)
        losses = hook.georges_audit_page(page=audited, cleaned=cleaned, settings=settings)
        return Audited(cleaned, treatment, tuple(losses or ()))

    first = last = attempt(treatment)
    mendable = [loss for loss in first.losses if loss.reason not in ONLY_DOUBTS]
    if mendable:
        last = attempt(_gentler(treatment, mendable))
    area = sum(box.width * box.height for loss in mendable for box in loss.boxes)
    is_small, remaining = area < MOST_MENDED * page.grey.size, {loss.reason for loss in last.losses}
    # A picture that was missed comes back as a box, which may well not be the whole of it.
    earlier = [loss._replace(mended=is_small and loss.reason in MARKS) for loss in mendable]
    earlier = [loss for loss in earlier if loss.mended or loss.reason not in remaining]
    scan = page.grey if treatment.additions.colour == "grey" else page.pixels
    pixels = paint_zones(last.pixels, scan, treatment.zones, page.in_srgb)
    return Audited(pixels, last.treatment, (*earlier, *last.losses))


def _gentler(treatment: Treatment, losses: Sequence[Loss]) -> Treatment:
    """Lost marks come back without the dirt round them. Anything else is kept as a picture."""
    marks = [box for loss in losses if loss.reason in MARKS for box in loss.boxes]
    others = [box for loss in losses if loss.reason not in MARKS for box in loss.boxes]
    things = (*(treatment.things or ()), *(Thing.of_box(PICTURE, box) for box in others))
    return replace(treatment, spared=(*treatment.spared, *marks), things=things)
