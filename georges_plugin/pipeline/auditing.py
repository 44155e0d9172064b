"""Cleaning a page, and cleaning it again more gently where the audit finds that something went."""

from dataclasses import replace
from typing import NamedTuple

import pluggy

from georges_plugin.audit.losses import COLOUR, NO_PAPER
from georges_plugin.cleaning.zones import paint_zones
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.kinds import AS_SCANNED
from georges_plugin.model.loss import Loss
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.settings import Settings
from georges_plugin.model.treatment import Treatment
from georges_plugin.pipeline.cleaning import clean
from georges_plugin.pipeline.sides import front_of
from georges_plugin.sources.page import Page

# Where more than this share of a page had to be spared, it was misread, and doubt remains.
MOST_MENDED = 0.03
FEW = 3  # a colour that went in more places is that of the ink, so all ink gets its colour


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
        losses = hook.georges_audit_page(page=front, cleaned=cleaned, settings=settings)
        return Audited(cleaned, treatment, tuple(losses or ()))

    first = last = attempt(treatment)
    tinged = [loss for loss in first.losses if loss.reason == COLOUR and len(loss.boxes) > FEW]
    if tinged and treatment.additions.colour == "auto":
        last = attempt(replace(treatment, additions=treatment.additions._replace(colour="colour")))
    if boxes := [box for loss in last.losses if loss.reason != NO_PAPER for box in loss.boxes]:
        last = attempt(replace(last.treatment, spared=(*treatment.spared, *boxes)))
    is_small = sum(box.width * box.height for box in boxes) < MOST_MENDED * page.grey.size
    remaining = {loss.reason for loss in last.losses}
    earlier = (
        loss._replace(mended=is_small)
        for loss in first.losses
        if loss.reason != NO_PAPER and (is_small or loss.reason not in remaining)
    )
    scan = page.grey if treatment.additions.colour == "grey" else page.pixels
    pixels = paint_zones(last.pixels, scan, treatment.zones, page.in_srgb)
    return Audited(pixels, last.treatment, (*earlier, *last.losses))
