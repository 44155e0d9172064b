"""The ghost: how the ink on the other side of the leaf should look from this one."""

import cv2
import numpy as np

from georges_plugin.imaging.measures import luma, ramp
from georges_plugin.imaging.morphology import square
from georges_plugin.imaging.resampling import halve, resize
from georges_plugin.imaging.showthrough.matching import Match
from georges_plugin.imaging.showthrough.sides import GRAIN, Side
from georges_plugin.model.arrays import Floats, Mask

# Lengths are in pixels of the working copy.
BLURS = 1, 2.5  # paper scatters light: a ghost is a sum of the ink and of these blurs of it
DARKER = 1.0, 1.25  # ink shows through only where it is so many times as dark as this side
PATCH, NEAR, FAR = 12, 2, 10  # the paper's porosity is judged over so many patches of this side
STRONGEST = 0.7  # of the light, no ghost takes more
SAMPLE = np.s_[::3, ::3]


def fit_ghost(side: Side, other: Side, match: Match, bare: Mask) -> Floats:
    """Return the ghost's darkness, fitted on the `bare` pixels, where this side has no ink."""
    own = side.darkness
    behind = match.behind(other.darkness, own.shape)
    # Where this side is the darker, the other shows our ink: that must not be taken from us.
    ink = np.maximum(behind - GRAIN, 0)
    ink *= ramp(cv2.dilate(behind, square(3)) / np.maximum(own, GRAIN), *DARKER)
    terms = [ink, *(cv2.GaussianBlur(ink, (0, 0), blur) for blur in BLURS)]
    sample = np.stack([term[SAMPLE][bare[SAMPLE]] for term in terms])
    shares = np.linalg.lstsq(sample @ sample.T, sample @ own[SAMPLE][bare[SAMPLE]], rcond=1e-5)[0]
    ghost = np.maximum(cv2.transform(cv2.merge(terms), shares[None]), 0)
    return np.asarray(np.minimum(ghost * _estimate_porosity(own, ghost, bare), STRONGEST))


def _estimate_porosity(own: Floats, ghost: Floats, bare: Mask) -> Floats:
    """Return how many times the usual share of the ink each part of the leaf lets through."""

    def nearby(values: Floats) -> Floats:
        patches = [max(side // PATCH, 1) for side in own.shape[::-1]]
        means = cv2.resize(values, patches, interpolation=cv2.INTER_AREA)
        near, far = (cv2.GaussianBlur(means, (0, 0), reach) for reach in (NEAR, FAR))
        return np.asarray(near + far / FAR)

    weights = ghost * bare
    # Marks of the page's own must not pass for a stronger ghost.
    seen, expected = nearby(weights * np.minimum(own, 2 * ghost + GRAIN)), nearby(weights * ghost)
    prior = np.float32(expected.mean() / 100 + 1e-9)
    return resize(np.maximum(seen + prior, 0) / (expected + prior), own.shape)


def estimate_ghost_colour(
    ghost: Floats, side: Side, other: Side, match: Match, bare: Mask
) -> Floats:
    """Return each channel's darkness over the ghost's, at half the size.

    It is the colour of the ink behind, changed by that of the paper between.
    """
    ink = cv2.blur(match.behind(other.colours, side.colours.shape[:2]), (3, 3)).clip(0) + GRAIN
    colour = ink / cv2.merge([luma(ink)] * 3)
    weights = halve(ghost * bare)[SAMPLE]
    expected = colour[SAMPLE] * halve(ghost)[SAMPLE][..., None]
    seen, due = (np.tensordot(weights, part, 2) + 1e-6 for part in (side.colours[SAMPLE], expected))
    change = (seen / due).clip(0.5, 1.5).astype(np.float32)
    return np.asarray(cv2.transform(colour, np.diag(change / luma(change[None, None]).item())))
