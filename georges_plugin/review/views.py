"""Pictures that explain a cleaned page: what was removed, and what was taken for what."""

import cv2
import numpy as np

from georges_plugin.imaging.audit.lost_areas import measure_middle_colour
from georges_plugin.imaging.cleaning.marks import find_dirt
from georges_plugin.imaging.cleaning.paper import PAPER_GREY, flatten
from georges_plugin.imaging.measures import luma
from georges_plugin.imaging.morphology import square
from georges_plugin.imaging.resampling import downsample, upsample
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.decision import WHITE
from georges_plugin.model.kinds import AS_SCANNED, TEXT
from georges_plugin.review.open_page import OpenPage

STRIP = 512  # rows
GAIN, GRAIN = 3, 8  # what went is shown so many times as dark, beyond so many greys
KEPT_INK = 0.26, 0.14, 0  # how much of each channel the ink that stayed takes: a pale blue
# Red, green, blue and opacity. The legend in review.css has the same colours.
PICTURE, KEPT = (235, 140, 0, 100), (140, 60, 200, 100)
SURROUND, MARK = (30, 110, 220, 100), (0, 170, 80, 110)
PARTING = 6  # pixels


def reduce_to(pixels: Pixels, side: int | None) -> Pixels:
    """Return the image with no side longer than this."""
    if not side or (scale := side / max(pixels.shape[:2])) >= 1:
        return pixels
    return downsample(pixels, tuple(max(round(n * scale), 1) for n in pixels.shape[:2]))


def show_removed(scan: Pixels, cleaned: Pixels) -> Pixels:
    """Return, in its own colours, what the scan has and the cleaned page has lost."""
    cleaned, shown = downsample(cleaned, scan.shape), np.empty((*scan.shape[:2], 3), np.uint8)
    # The scan is only ever lightened, so a page that stays as scanned shows no loss.
    to_white = np.diag(255 / measure_middle_colour(_in_colour(reduce_to(scan, 600))))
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


def show_greys(opened: OpenPage) -> Pixels:
    """Return the greys that the triple works on, from which the browser sketches a change.

    They are 255 wherever it has no say.
    """
    grey, treatment = opened.page.grey, opened.treatment
    if treatment.kind != TEXT:
        return np.full_like(grey, 255)
    if ground := opened.find_ground():
        found = flatten(grey, ground.paper, white=PAPER_GREY / max(255 * treatment.tones.paper, 1))
        aside = cv2.max(find_dirt(ground), (~ground.plain).view(np.uint8) * 255)
        cv2.max(found, upsample(aside, grey.shape), dst=found)
    else:
        found = grey.copy()
    for zone in treatment.zones:
        if zone.sort in (WHITE, AS_SCANNED):
            found[zone.box.slices()] = 255
    return found


def show_layout(opened: OpenPage) -> Pixels:
    """Return the regions and marks as an RGBA image, in the layout's cells."""
    if opened.treatment.kind == AS_SCANNED:
        return np.array([[KEPT]], np.uint8)
    if not (ground := opened.find_ground()):
        return np.zeros((1, 1, 4), np.uint8)
    overlay = np.zeros((*ground.layout.shape, 4), np.uint8)
    overlay[ground.marks > 0.5] = MARK
    overlay[ground.around], overlay[ground.pictures], overlay[ground.layout.kept] = (
        SURROUND,
        PICTURE,
        KEPT,
    )
    return overlay


def join_side_by_side(pages: list[Pixels]) -> Pixels:
    """Return the pages in one image, with a grey line between them."""
    height, row = max(map(len, pages)), list[Pixels]()
    for page in pages:
        rgb = cv2.cvtColor(page, cv2.COLOR_GRAY2RGB) if page.ndim == 2 else page
        room = (0, height - len(page)), (PARTING * bool(row), 0), (0, 0)
        row.append(np.pad(rgb, room, constant_values=128))
    return np.hstack(row) if len(pages) > 1 else pages[0]
