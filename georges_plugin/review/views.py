"""Pictures that explain a cleaned page: what was removed, and what was taken for what."""

import cv2
import numpy as np

from georges_plugin.audit.areas import paper_colour
from georges_plugin.cleaning.page import greys_under_triple, ground_of
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.maps import STRIP, square
from georges_plugin.layout.survey import luma
from georges_plugin.layout.views import shrunk_to
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.choices import WHITE
from georges_plugin.model.kinds import AS_SCANNED
from georges_plugin.pipeline.cleaning import lay_out
from georges_plugin.pipeline.sides import front_of
from georges_plugin.plugins import naming_plugins
from georges_plugin.review.desk import OpenPage
from georges_plugin.sources.page import Page

GAIN, GRAIN = 3, 8  # what went is shown so many times as dark, beyond so many greys
KEPT_INK = 0.26, 0.14, 0  # how much of each channel the ink that stayed takes: a pale blue
# Red, green, blue and opacity. The legend in review.css has the same colours.
PICTURE, KEPT = (235, 140, 0, 100), (140, 60, 200, 100)
SURROUND, MARK = (30, 110, 220, 100), (0, 170, 80, 110)


def reduced(pixels: Pixels, side: int | None) -> Pixels:
    """With no side longer than this."""
    if not side or (scale := side / max(pixels.shape[:2])) >= 1:
        return pixels
    return shrunk_to(pixels, tuple(max(round(n * scale), 1) for n in pixels.shape[:2]))


def removed(scan: Pixels, cleaned: Pixels) -> Pixels:
    """What the scan has beyond its bare paper, and the cleaned page has not, in its own colours."""
    cleaned, shown = shrunk_to(cleaned, scan.shape), np.empty((*scan.shape[:2], 3), np.uint8)
    # The scan is only ever lightened, so a page that stays as scanned shows no loss.
    to_white = np.diag(255 / paper_colour(_in_colour(reduced(scan, 600))))
    for top in range(0, len(scan), STRIP):
        rows, above = np.s_[top : top + STRIP], min(top, 1)
        near = cv2.erode(cleaned[top - above : top + STRIP + 1], square(3))[above : above + STRIP]
        gone = cv2.subtract(_in_colour(near), cv2.transform(_in_colour(scan[rows]), to_white))
        stayed = cv2.transform(~luma(cleaned[rows]), np.array(KEPT_INK)[:, None])
        shown[rows] = cv2.subtract(
            cv2.addWeighted(gone, -GAIN, gone, 0, 255 + GAIN * GRAIN), stayed
        )
    return shown


def _in_colour(pixels: Pixels) -> Pixels:
    return pixels if pixels.ndim == 3 else cv2.cvtColor(pixels, cv2.COLOR_GRAY2RGB)


def greys(opened: OpenPage) -> Pixels:
    """The greys that the triple works on, from which the browser sketches a change at once."""
    front, layout = _laid_out(opened)
    words = opened.ocr.legible_boxes()
    found = greys_under_triple(front.pixels, front.grey, words, layout, opened.treatment).copy()
    for zone in opened.treatment.zones:
        if zone.sort in (WHITE, AS_SCANNED):
            found[zone.box.slices()] = 255
    return found


def layout_overlay(opened: OpenPage) -> Pixels:
    """In RGBA, and in the layout's cells."""
    front, layout = _laid_out(opened)
    treatment = opened.treatment
    if treatment.kind == AS_SCANNED:
        return np.array([[KEPT]], np.uint8)
    words = opened.ocr.legible_boxes()
    if not (ground := ground_of(front.pixels, front.grey, words, layout, treatment)):
        return np.zeros((1, 1, 4), np.uint8)
    overlay = np.zeros((*ground.layout.shape, 4), np.uint8)
    overlay[ground.marks > 0.5] = MARK
    overlay[ground.around], overlay[ground.pictures], overlay[ground.layout.kept] = (
        SURROUND,
        PICTURE,
        KEPT,
    )
    return overlay


def _laid_out(opened: OpenPage) -> tuple[Page, Layout | None]:
    hook, settings, treatment = opened.volume.manager.hook, opened.settings, opened.treatment
    with naming_plugins(hook):
        front = front_of(hook, settings, opened.page) if treatment.other_side else opened.page
        return front, None if treatment.is_plain else lay_out(hook, settings, front, opened.ocr)
