"""Pictures and tints, which keep every tone; and what stays just as it was scanned."""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.imaging.cleaning.ground import Ground
from georges_plugin.imaging.cleaning.paper import SHARES, flatten
from georges_plugin.imaging.cleaning.scan_pixels import ScanPixels
from georges_plugin.imaging.cleaning.sparse_map import SparseMap
from georges_plugin.imaging.layout.hues import TINTED, has_colour, hue_and_chroma, is_brown
from georges_plugin.imaging.measures import LUMA, box_filter, luma, quantile, ramp, sample_values
from georges_plugin.imaging.morphology import (
    Window,
    components,
    dilate,
    erode,
    keep_connected,
    square,
)
from georges_plugin.imaging.polygons import OBLONG
from georges_plugin.imaging.resampling import resize, upsample
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.kinds import PICTURE
from georges_plugin.model.treatment import Treatment

# The lightest grey of a picture. Under white, so that a sky as pale as paper keeps its grain.
LIGHTEST = 250
DEEPEST_BLACK = 0.15  # the share of the paper's grey up to which shadows may be made black
BARE = 0.06  # by this share, a map's own paper varies
STEP = 0.02  # of the paper's grey: the least step at a picture's own edge
FEATHER = 5  # cells, over which the paper beside a picture turns white
FADING = 0.08, 0.03  # the depths between which a picture fades into the bare paper round it
DARKEST_MARGIN, DARKEST_MAP = 0.88, 0.85  # of the paper's grey: where bare paper still lies
BROWNED = 0.2  # the chroma of a map's aged paper


class Picture(NamedTuple):
    """This layer is a picture. It gets one rising curve, the `table`, up to its `white`."""

    weights: SparseMap
    in_colour: bool
    paper: Pixels
    white: Floats | float
    table: Pixels

    def paint(self, part: Pixels, source: ScanPixels, window: Window) -> None:
        flat = flatten(source.pixels(self.in_colour), self.paper, window, self.white)
        weight = self.weights.over(window, source.grey.shape)
        _blend(part, source.in_srgb(cv2.LUT(flat, self.table)), weight)


class Kept(NamedTuple):
    """This layer stays as scanned. With a sharp edge, a bitonal page stays bitonal."""

    weights: SparseMap
    in_colour: bool
    is_sharp: bool = False

    def paint(self, part: Pixels, source: ScanPixels, window: Window) -> None:
        weight = self.weights.over(window, source.grey.shape)
        weight = (weight > 127).view(np.uint8) * 255 if self.is_sharp else weight
        _blend(part, source.in_srgb(source.pixels(self.in_colour)[window]), weight)


def _blend(part: Pixels, over: Pixels, weight: Pixels) -> None:
    over = cv2.cvtColor(over, cv2.COLOR_GRAY2RGB) if over.ndim < part.ndim else over
    rim = np.divmod(np.flatnonzero((weight > 0) & (weight < 255)), weight.shape[1])
    share = (weight[rim] / np.float32(255)).reshape(-1, *[1] * (part.ndim - 2))
    mixed = np.rint(over[rim] * share + part[rim] * (1 - share))
    cv2.copyTo(over, weight, part)
    part[rim] = mixed


def plan_pictures(ground: Ground, treatment: Treatment) -> Iterator[Picture]:
    cover, is_plate = ground.picture_cover, treatment.kind == PICTURE
    has_colours = bool(ground.source.colours)
    for whole, part in components(dilate(ground.pictures, 2)):
        if not (inside := part & ground.pictures[whole]).any():
            continue
        own = np.zeros_like(ground.pictures)
        own[whole] = part
        colours = sample_values(ground.cells[whole], inside)
        white = _choose_white(colours, is_plate and has_colours)
        table = _make_curve(float(np.percentile(colours @ LUMA, 0.2) / np.mean(white)))
        in_colour = has_colours and (
            is_plate
            or treatment.additions.colour == "colour"
            or has_colour(ground.cells[whole], inside)
        )
        paper = ground.paper_in_colour if in_colour else ground.paper
        weights = (cover & resize(own, cover.shape)).view(np.uint8) * 255
        # What an operator or a plugin has named a picture is one to its very edge.
        is_named = treatment.picture_zones or ground.layout.given is not None
        if not (is_named or np.ndim(white)):
            bare = np.zeros(own.shape, np.uint8)
            bare[whole] = _find_bare_paper(ground, whole, inside)
            weights = cv2.subtract(weights, upsample(bare, cover.shape))
        yield Picture(SparseMap.of(weights), in_colour, paper, white, table)


def _find_bare_paper(ground: Ground, window: Window, inside: Mask) -> Pixels:
    """Return, up to 255, how far each cell is bare paper within the outline of a vignette.

    Such paper runs on from outside without a step. Highlights within the picture are none of it.
    """
    none = np.zeros(inside.shape, np.uint8)
    rim = inside & ~erode(np.pad(inside, 1), 2)[1:-1, 1:-1]
    around = dilate(inside, 2) & ~inside & ground.plain[window]
    if np.count_nonzero(around) < np.count_nonzero(rim) / 2:
        return none
    grey, colours = (
        luma(ground.layout.predictions.cells[window]),
        box_filter(ground.cells[window], 3),
    )
    has_edge = quantile(grey[rim], 0.5) < (1 - STEP) * quantile(grey[around], 0.5)
    usual = quantile(colours[rim], 0.6)
    if has_edge or usual @ LUMA < DARKEST_MARGIN:
        return none
    depth = (1 - colours / usual).max(axis=2)
    is_bare = depth < FADING[0]
    # A photograph's sky may be as pale as paper, but not all of its four sides are.
    if inside.mean() > OBLONG and np.mean(depth[rim] < FADING[1]) < OBLONG:
        return none
    weight = ramp(depth, *FADING) * keep_connected(is_bare, ~inside)
    weight = np.minimum(weight, box_filter(cv2.erode(weight, square(FEATHER)), FEATHER))
    return np.asarray(cv2.convertScaleAbs(weight, alpha=255))


def _make_curve(darkest: float) -> Pixels:
    """Return a line from near the darkest tone to the paper, with a shoulder above that."""
    black = min(0.7 * darkest, DEEPEST_BLACK)
    return np.rint(np.interp(SHARES, (black, 1, SHARES[-1]), (0, LIGHTEST, 255))).astype(np.uint8)


def _choose_white(colours: Floats, is_plate: bool) -> Floats | float:
    """Return what to make white in a picture, as a share of the paper around it."""
    lightness = colours @ LUMA
    lightest = float(np.percentile(lightness, 97))
    if is_plate:  # a map has bare paper of its own, which may be browner than its mount
        ground = np.median(colours[lightness >= np.median(lightness)], axis=0)
        hue, chroma = hue_and_chroma(ground[None, None])
        is_aged = chroma.item() < (BROWNED if is_brown(hue).item() else TINTED)
        is_bare = np.mean(np.abs(colours - ground).max(axis=1) < BARE) > 0.4
        if is_aged and is_bare and ground @ LUMA > max(lightest - BARE, DARKEST_MAP):
            return np.asarray(ground, np.float32)
    return max(lightest, 1)  # a print may be lighter than the leaf that it is mounted on
