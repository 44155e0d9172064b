"""The angle at which a leaf lies: the one at which its marks fall into the sharpest rows."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.views import PAPER_LEVEL
from georges_plugin.imaging.morphology import border_mask, dilate, erode
from georges_plugin.imaging.resampling import halve
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.kinds import PICTURE

# Degrees: under which a leaf is level, up to which it is straightened, and how far it is sought.
LEVEL, STEEPEST, SOUGHT = 0.12, 5.5, 8
COARSE, FINE = 0.4, 0.04
MOST_POINTS, FEWEST_POINTS = 30_000, 200
SHORTEST = 0.2  # of the leaf's side: shorter lines do not tell the angle closely enough
CLEAR = 2.0  # how many times sharper the rows are at the true angle than at most others
# Words that cover less than this share of the leaf may be written at a slant, and are taken to be
# so if they are off its pictures or edges by so many degrees.
FEW_WORDS, ASKEW = 0.06, 1.5
LONGEST_WORD, SLIMMEST = 0.15, 7  # of the leaf's side; and a word's length over its height
AGREED = 1  # degree: rules that lie so close to the letters' angle tell it more exactly
RIM = 12  # cells: a leaf's outline runs up to so far inside its edge
DARKER = 25  # greys under the paper, from which a pixel is on a stroke or an edge


def find_tilt(layout: Layout, leaf: Mask) -> float | None:
    """Return the tilt in degrees clockwise, by the letters, the rules, pictures or edges.

    `leaf` is in the layout's cells. None if nothing tells.
    """
    predictions = layout.predictions
    written = dilate(layout.dark_marks > 0.5, 1) & layout.paper & leaf
    strokes = cv2.subtract(np.full_like(predictions.flat, PAPER_LEVEL), predictions.flat)
    side = np.sqrt(4 * np.count_nonzero(leaf & ~layout.surround))
    lettered = _find_letters(strokes > DARKER, side) & written
    angle = _find_sharpest_angle(strokes, lettered, side)
    ruled = _find_sharpest_angle(strokes, written, side)
    if angle is None or (ruled is not None and abs(ruled - angle) < AGREED):
        angle, lettered = ruled, written
    if angle is not None and 4 * np.count_nonzero(lettered) > FEW_WORDS * side**2:
        return angle
    edges = cv2.morphologyEx(predictions.grey, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8))
    oblongs = (picture for picture in layout.of_type(PICTURE) if len(picture.outline) == 4)
    for region in layout.cover(oblongs, layout.shape), ~layout.surround:
        rim = dilate(region, RIM) & ~erode(region, 4) & leaf & ~border_mask(leaf.shape, 2)
        if (other := _find_sharpest_angle(edges, rim, side)) is not None:
            return angle if angle is not None and abs(angle - other) < ASKEW else other
    return angle


def _find_letters(strokes: Mask, side: float) -> Mask:
    """Return the cells of marks that have the shape of a letter or a word, as hatching has not."""
    _, labels, boxes, _ = cv2.connectedComponentsWithStats(strokes.view(np.uint8))
    shorter, longer = np.sort(boxes[:, [cv2.CC_STAT_WIDTH, cv2.CC_STAT_HEIGHT]], axis=1).T
    is_letter = (longer < LONGEST_WORD * side) & (longer < SLIMMEST * shorter) & (shorter > 2)
    is_letter[0] = False
    return halve(is_letter[labels].view(np.uint8) * 4) > 0


def _find_sharpest_angle(depths: Pixels, cells: Mask, side: float) -> float | None:
    """Return the angle of the lines, across or down. `depths` are on the working copy."""
    where = cells.repeat(2, 0).repeat(2, 1) & (depths > DARKER)
    if (count := np.count_nonzero(where)) < FEWEST_POINTS:
        return None
    places, dice = np.flatnonzero(where), np.random.default_rng(0)
    places = dice.choice(places, MOST_POINTS) if count > MOST_POINTS else places
    weights = depths.ravel()[places].astype(float)
    # On their grid, pixels fall into the sharpest rows at no angle at all.
    ys, xs = (np.array(np.divmod(places, where.shape[1])) + dice.random((2, len(places)))).astype(
        np.float32
    )
    coarse, found = np.arange(-SOUGHT, SOUGHT + COARSE / 2, COARSE), []
    for along, across in (xs, ys), (ys, -xs):
        if np.ptp(np.quantile(along, (0.02, 0.98))) > SHORTEST * side:
            scores = _sharpness(along, across, weights, coarse)
            found.append((scores.max() / np.median(scores), coarse[scores.argmax()], along, across))
    if not found or (best := max(found, key=lambda way: way[0]))[0] < CLEAR:
        return None
    _, rough, along, across = best
    fine = rough + np.arange(-1.5 * COARSE, 1.5 * COARSE + FINE / 2, FINE)
    scores = _sharpness(along, across, weights, fine)
    peak = np.maximum(scores - 0.9 * scores.max(), 0)
    return round(float(np.average(fine, weights=peak)), 2)


def _sharpness(along: Floats, across: Floats, weights: Floats, angles: Floats) -> Floats:
    """Return, for each angle, how much the ink changes from one row to the next but one."""
    scores = []
    for slope in np.tan(np.radians(angles)).tolist():
        rows = across - slope * along
        profile = np.bincount((rows - rows.min()).astype(np.intp), weights)
        steps = np.convolve(profile, (1, 2, 1, -1, -2, -1))
        scores.append(steps @ steps)
    return np.array(scores)
