"""Taking out of a scan what the ink on the other side of the leaf explains."""

from collections.abc import Mapping
from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.imaging.layout.hues import measure_chroma
from georges_plugin.imaging.layout.predictions import Predictions
from georges_plugin.imaging.measures import luma, ramp
from georges_plugin.imaging.morphology import despeckle, dilate, geodesic_dilate, square
from georges_plugin.imaging.resampling import GAIN_UNIT, halve, resize, upsample
from georges_plugin.imaging.showthrough.ghosts import (
    SAMPLE,
    STRONGEST,
    estimate_ghost_colour,
    fit_ghost,
)
from georges_plugin.imaging.showthrough.matching import Match
from georges_plugin.imaging.showthrough.sides import (
    GRAIN,
    PALEST_INK,
    Half,
    Side,
    measure_paper_grey,
)
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.labels import TONES

# Ink soaks through unevenly. This percentile of what the fit misses still counts as explained,
# but no less and no more than these shares of the ghost.
COVERED, SLACK = 90, (0.05, 0.6)
# A stroke that is so many times as dark as that is followed so many pixels into the ghost.
BEYOND_DOUBT, FOLLOWED = 1.5, 8
OWN = 0.45, 0.7  # shares of the ink's darkness: from what is left so dark, nothing is taken
COLOURED = 0.07, 0.12  # chromas
LEAST_PAPER = 0.25  # of the page; with less, the ghost's strength is fitted in the pictures too
FAINTEST_GHOST, PALE_STROKE = 0.02, 0.08  # darknesses


class Front(NamedTuple):
    """The `gains` take the show-through out of a scan. The `predictions` are for what is left."""

    gains: Pixels
    predictions: Predictions


Back = tuple[Side, Match]
"""The other side of a leaf, and how it lies."""


def make_front(
    predictions: Predictions, side: Side, backs: Mapping[Half | None, Back | None]
) -> Front:
    """Return a scan's front. `backs` has one for the whole scan, or one for each half."""
    parts = (_fit_leaf(predictions, side, half, back) for half, back in backs.items())
    gains, is_blank = (np.hstack(maps) for maps in zip(*parts, strict=True))
    return Front(gains, predictions.of_front(apply_gains(predictions.copy, gains), is_blank))


def _fit_leaf(
    predictions: Predictions, side: Side, half: Half | None, back: Back | None
) -> tuple[Pixels, Mask]:
    """Return one leaf's gains, and the cells where its other side is known to be blank."""
    own, levelled = side.part(half), side.cut(predictions.levelled, half)
    if not back:
        return np.full_like(levelled, GAIN_UNIT), np.zeros(own.cells.shape[:2], bool)
    other, match = back
    gains = _fit_gains(
        own, levelled, other, match, side.cut(predictions.probability[TONES] > 0.5, half)
    )
    return gains, match.behind(halve(other.darkness), own.cells.shape[:2]) < other.depth / 4


def apply_gains(pixels: Pixels, gains: Pixels) -> Pixels:
    """Return the pixels without their show-through. They are read-only, as the scan is."""
    front = upsample(gains if pixels.ndim == 3 else luma(gains), pixels.shape)
    cv2.multiply(pixels, front, dst=front, scale=1 / GAIN_UNIT)
    front.flags.writeable = False
    return front


def _fit_gains(side: Side, levelled: Pixels, other: Side, match: Match, pictures: Mask) -> Pixels:
    """Return gains that divide the ghost out, and on bare paper what it nearly explains."""
    own = side.darkness
    clear = ~side.inked(max(side.depth, other.depth))
    bare = clear & ~resize(pictures, own.shape)
    known = bare if bare.mean() > LEAST_PAPER else clear
    ghost = fit_ghost(side, other, match, known)
    colour = estimate_ghost_colour(ghost, side, other, match, known)
    left = 1 - (1 - own) / (1 - ghost)
    depth = max(side.depth, PALEST_INK)
    unowned = ramp(left, depth * OWN[1], depth * OWN[0])
    protected = resize(
        np.maximum(_find_own_colour(side, other, match, ghost, colour), pictures), own.shape
    )
    shares = _share_explained(own, ghost, left, bare) * unowned * (1 - protected)
    ghost *= unowned * protected

    gains = []
    for channel, tint in zip(cv2.split(levelled), cv2.split(colour), strict=True):
        shortfall = np.maximum(measure_paper_grey(channel) / np.maximum(np.arange(256), 1) - 1, 0)
        gain = 1 + shares * cv2.LUT(channel, shortfall.astype(np.float32))
        gain /= 1 - np.minimum(ghost * resize(tint, own.shape), STRONGEST)
        gains.append(cv2.convertScaleAbs(gain, alpha=GAIN_UNIT))
    return np.asarray(cv2.merge(gains))


def _find_own_colour(
    side: Side, other: Side, match: Match, ghost: Floats, colour: Floats
) -> Floats:
    """Return, from 0 to 1, where a colour is neither the ghost's nor that of the ink behind."""
    left = side.colours - colour * cv2.merge([halve(ghost)] * 3)
    behind = cv2.dilate(match.behind(measure_chroma(other.colours), left.shape[:2]), square(5))
    return ramp(cv2.dilate(measure_chroma(left) - behind / 2, np.ones((2, 2), np.uint8)), *COLOURED)


def _share_explained(own: Floats, ghost: Floats, left: Floats, bare: Mask) -> Floats:
    """Return the share of each pixel's darkness that is the ghost's, in every channel alike."""
    reach = cv2.GaussianBlur(cv2.dilate(ghost, square(3)), (0, 0), 1)
    inside = (reach[SAMPLE] > GRAIN) & bare[SAMPLE]
    misses = np.append(left[SAMPLE][inside] / reach[SAMPLE][inside], [0])
    doubt = np.float32(np.clip(np.percentile(misses, COVERED), *SLACK)) * reach + 1e-4
    # A stroke that is there beside the ghost runs on through it.
    pale = (left > PALE_STROKE) & bare
    strokes = dilate(
        geodesic_dilate(despeckle(pale & (left > BEYOND_DOUBT * doubt + GRAIN)), pale, FOLLOWED), 1
    )
    kept = np.maximum(left, 0) * np.maximum(ramp(left / doubt, 1, 2), strokes)
    return np.asarray(
        np.maximum(1 - kept / np.maximum(own, 1e-3), 0) * ramp(reach, 0, FAINTEST_GHOST)
    )
