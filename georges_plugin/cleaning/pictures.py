"""Pictures and tints, which keep every tone; and what stays just as it was scanned."""

import cv2
import numpy as np

from georges_plugin.cleaning.colour import InSrgb
from georges_plugin.cleaning.paper import PAPER_GREY, SHARES, Paper
from georges_plugin.layout.hues import hue_and_chroma, is_brown
from georges_plugin.layout.maps import Window, averaged, enlarged, grown, opened, parts, strips
from georges_plugin.layout.survey import LUMA, luma
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.kinds import PICTURE
from georges_plugin.model.treatment import Treatment

# The paper's grey inside a picture. Under white, so that a sky as pale as paper keeps its grain.
PAPER_IN_PICTURE = 251
DEEPEST_BLACK = 0.15  # the share of the paper's grey up to which shadows may be made black
REACH, FEATHER = 3, 5  # cells by which a picture is widened, and over which it fades out
TINTED, COLOURED, COLOURED_BROWN = 0.07, 0.1, 0.22  # chroma
TINTED_SHARE, FEWEST_COLOURED = 0.25, 6  # of a picture, and in cells
GRAIN = 1.04  # how much lighter than the paper its lightest grain is
BARE_SPREAD, BARE_SHARE, DARKEST_BARE = 0.06, 0.4, 0.8  # of the paper, the picture and the paper


def tone_table(flat: Pixels) -> Pixels:
    """A straight line from the darkest of these flattened pixels to the paper."""
    black = min(0.85 * float(np.percentile(flat[::4, ::4], 0.2)) / PAPER_GREY, DEEPEST_BLACK)
    return np.rint(PAPER_IN_PICTURE * (SHARES - black) / (1 - black)).clip(0, 255).astype(np.uint8)


def paint_tones(
    cleaned: Pixels,
    scan: Pixels,
    flat: Pixels,
    paper: Paper,
    pictures: Mask,
    around: Mask,
    treatment: Treatment,
    in_srgb: InSrgb,
) -> Pixels:
    if not pictures.any():
        return cleaned
    weights, table = averaged(grown(pictures, REACH), FEATHER) * ~around, tone_table(flat)
    is_plate = treatment.kind == PICTURE
    for whole, part in parts(weights > 0.001):
        own = np.zeros_like(weights)
        own[whole] = weights[whole] * part
        colours = paper.cells[whole][part & pictures[whole]]
        if not len(colours):
            continue
        white = _white(colours[:: len(colours) // 20000 + 1], is_plate and scan.ndim == 3)
        in_colour = scan.ndim == 3 and (
            is_plate
            or treatment.additions.colour == "colour"
            or _has_colour(paper.cells[whole], part & pictures[whole])
        )
        for window in strips(whole, weights.shape, cleaned.shape):
            source = paper.flatten(scan, window, white)
            toned = cv2.LUT(source if in_colour else luma(source), table)
            cleaned = _blended(
                cleaned, window, in_srgb(toned), enlarged(own, cleaned.shape, window)
            )
    return cleaned


def _white(colours: Floats, is_plate: bool) -> Floats | float:
    """What to make white in a picture, as a share of the paper around it."""
    lightness = colours @ LUMA
    lightest = float(np.percentile(lightness, 97))
    if is_plate:  # a map has bare paper of its own, which may be browner than its mount
        ground = np.median(colours[lightness >= np.percentile(lightness, 50)], axis=0)
        hue, chroma = hue_and_chroma(ground[None, None])
        is_aged = chroma.item() < 0.04 or (is_brown(hue).item() and chroma.item() < COLOURED_BROWN)
        is_bare = np.mean(np.abs(colours - ground).max(axis=1) < BARE_SPREAD) > BARE_SHARE
        if is_aged and is_bare and ground @ LUMA > max(lightest - BARE_SPREAD, DARKEST_BARE):
            return np.asarray(ground * PAPER_IN_PICTURE / 257, np.float32)
    return max(lightest / GRAIN, 1)  # a print may be lighter than the leaf that it is mounted on


def paint_kept(cleaned: Pixels, scan: Pixels, kept: Mask, in_srgb: InSrgb) -> Pixels:
    weights = kept.astype(np.float32)
    for whole, _ in parts(grown(kept, 1)):
        for window in strips(whole, kept.shape, cleaned.shape):
            cleaned = _blended(
                cleaned, window, in_srgb(scan[window]), enlarged(weights, cleaned.shape, window)
            )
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
    tinted = np.count_nonzero(inside & (chroma > TINTED)) > TINTED_SHARE * np.count_nonzero(inside)
    spots = opened(inside & (chroma > np.where(is_brown(hue), COLOURED_BROWN, COLOURED)), 1)
    return bool(tinted or np.count_nonzero(spots) >= FEWEST_COLOURED)
