"""Pictures and tints, which keep every tone; and what stays just as it was scanned."""

import cv2
import numpy as np

from georges_plugin.cleaning.colour import InSrgb
from georges_plugin.cleaning.ground import Ground
from georges_plugin.cleaning.paper import SHARES, SOLID
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.hues import hue_and_chroma, is_brown
from georges_plugin.layout.lettering import FEWEST_CELLS
from georges_plugin.layout.maps import (
    Window,
    averaged,
    enlarged,
    fitted,
    grown,
    opened,
    parts,
    strips,
)
from georges_plugin.layout.survey import LUMA, luma
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.kinds import PICTURE
from georges_plugin.model.things import KEEPSAKE
from georges_plugin.model.treatment import Treatment

# The lightest grey of a picture. Under white, so that a sky as pale as paper keeps its grain.
LIGHTEST = 250
DEEPEST_BLACK = 0.15  # the share of the paper's grey up to which shadows may be made black
TINTED, COLOURED = 0.05, 0.1  # the chroma of most of a picture, or of a spot; twice that if brown
BARE = 0.06  # by this share, a map's own paper varies


def paint_pictures(
    cleaned: Pixels, scan: Pixels, ground: Ground, treatment: Treatment, in_srgb: InSrgb
) -> Pixels:
    """Each gets one rising curve, from the paper round it."""
    cover, paper, is_plate = ground.picture_cover, ground.paper, treatment.kind == PICTURE
    for whole, part in parts(grown(ground.pictures, 2)):
        if not len(colours := paper.cells[whole][inside := part & ground.pictures[whole]]):
            continue
        own = np.zeros_like(ground.pictures)
        own[whole] = part
        weights = (cover & fitted(own, cover.shape)).astype(np.float32)
        colours = colours[:: len(colours) // 20000 + 1]
        white = _white(colours, is_plate and scan.ndim == 3)
        table = _curve(float(np.percentile(colours @ LUMA, 0.2) / np.mean(white)))
        in_colour = scan.ndim == 3 and (
            is_plate
            or treatment.additions.colour == "colour"
            or _has_colour(paper.cells[whole], inside)
        )
        for window in strips(whole, own.shape, cleaned.shape):
            source = paper.flatten(scan, window, white)
            toned = in_srgb(cv2.LUT(source if in_colour else luma(source), table))
            cleaned = _blended(cleaned, window, toned, enlarged(weights, cleaned.shape, window))
    return cleaned


def _curve(darkest: float) -> Pixels:
    """A straight line from near the darkest tone to the paper, and a shoulder above that."""
    black = min(0.7 * darkest, DEEPEST_BLACK)
    return np.rint(np.interp(SHARES, (black, 1, SHARES[-1]), (0, LIGHTEST, 255))).astype(np.uint8)


def _white(colours: Floats, is_plate: bool) -> Floats | float:
    """What to make white in a picture, as a share of the paper around it."""
    lightness = colours @ LUMA
    lightest = float(np.percentile(lightness, 97))
    if is_plate:  # a map has bare paper of its own, which may be browner than its mount
        ground = np.median(colours[lightness >= np.median(lightness)], axis=0)
        hue, chroma = hue_and_chroma(ground[None, None])
        is_aged = chroma.item() < (2 * COLOURED if is_brown(hue).item() else TINTED)
        is_bare = np.mean(np.abs(colours - ground).max(axis=1) < BARE) > 0.4
        if is_aged and is_bare and ground @ LUMA > max(lightest - BARE, 1 - SOLID / 2):
            return np.asarray(ground, np.float32)
    return max(lightest, 1)  # a print may be lighter than the leaf that it is mounted on


def paint_kept(cleaned: Pixels, scan: Pixels, layout: Layout, in_srgb: InSrgb) -> Pixels:
    if not layout.kept.any():
        return cleaned
    weights = layout.cover(layout.of_sort(KEEPSAKE), layout.copy.shape).astype(np.float32)
    for whole, _ in parts(grown(layout.kept, 1)):
        for window in strips(whole, layout.shape, cleaned.shape):
            weight = enlarged(weights, cleaned.shape, window)
            cleaned = _blended(cleaned, window, in_srgb(scan[window]), weight)
    return cleaned


def _blended(page: Pixels, window: Window, over: Pixels, weight: Floats) -> Pixels:
    """The same page, unless it has to become RGB."""
    if over.ndim > page.ndim:
        page = cv2.cvtColor(page, cv2.COLOR_GRAY2RGB)
    elif over.ndim < page.ndim:
        over = cv2.cvtColor(over, cv2.COLOR_GRAY2RGB)
    page[window] = cv2.blendLinear(over, page[window], weight, 1 - weight)
    return page


def _has_colour(colours: Floats, inside: Mask) -> bool:
    """Whether a picture, once on neutral paper, is tinted all over or coloured anywhere."""
    hue, chroma = hue_and_chroma(averaged(colours, 3))
    spots = opened(inside & (chroma > COLOURED * (1 + is_brown(hue))), 1)
    is_tinted = np.percentile(chroma[inside], 75) > TINTED
    return bool(is_tinted or np.count_nonzero(spots) >= FEWEST_CELLS)
