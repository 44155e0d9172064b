"""From the shapes in a label file to the region of each pixel."""

from collections import defaultdict
from collections.abc import Sequence

import cv2
import numpy as np

from georges_plugin.imaging.morphology import dilate, erode, square
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.labels import COVER, KEPT, PAPER, SURROUND, TONES, UNKNOWN
from georges_plugin.research.synthesis.scenes.scene import REGION

Corners = tuple[float, ...]
"""In shares of the scan: left, top, right and bottom, or else x and y of a polygon's points."""
Shapes = defaultdict[str, list[Corners]]

SLACK = 0.012  # of the page: how far off the edge of a labelled box may be
NO_LEAF = {"as-scanned", "cover", "photograph"}
INKED = 28  # greys by which a vignette differs from its paper


def inside(shape: tuple[int, ...], shapes: Sequence[Corners], slack: float = 0) -> Mask:
    """Return the mask of some shapes. Boxes gain the `slack`, except at the scan's border."""
    mask = np.zeros(shape[:2], np.uint8)
    for corners in shapes:
        if len(corners) > 4:
            points = np.reshape(corners, (-1, 2)) * shape[1::-1]
            cv2.fillPoly(mask, [np.rint(points).astype(np.int32)], 1)
            continue
        left, top, right, bottom = corners
        rows, columns = (
            slice(
                max(round((start - slack * (start > 0)) * side), 0),
                round((end + slack * (end < 1)) * side),
            )
            for start, end, side in ((top, bottom, shape[0]), (left, right, shape[1]))
        )
        mask[rows, columns] = 1
    return mask.view(bool)


def region_labels(pixels: Pixels, shapes: Shapes) -> Pixels:
    """Return three planes, of which only the region is known, and not along the outlines."""
    shape, labels = pixels.shape, np.full(pixels.shape, UNKNOWN, np.uint8)
    region, given = labels[..., REGION], defaultdict(list, shapes)
    if any(given[kind] for kind in NO_LEAF):
        region[:] = COVER
        return labels
    region[_beyond(shape, given["leaf"])] = SURROUND
    region[leaf := _within(shape, given["leaf"])] = PAPER
    if given["map"]:
        region[leaf] = UNKNOWN
        region[erode(np.pad(leaf, 1), 0.05 * max(shape))[1:-1, 1:-1]] = TONES
    vague = given["unsure"] + given["tones"] + given["kept"] + given["vignette"]
    region[inside(shape, vague, SLACK / 2 if given["print-only"] else SLACK)] = UNKNOWN
    region[inside(shape, given["tones"], -SLACK / 2)] = TONES
    for box in given["vignette"]:
        region[_vignette(pixels, inside(shape, [box]))] = TONES
    region[inside(shape, given["kept"] + given["lettering"])] = KEPT
    region[inside(shape, given["white"]) & (region == TONES)] = PAPER
    return labels


def _beyond(shape: tuple[int, ...], leaves: Sequence[Corners]) -> Mask:
    return ~dilate(inside(shape, leaves or [(0, 0, 1, 1)]), SLACK / 4 * max(shape))


def _within(shape: tuple[int, ...], leaves: Sequence[Corners]) -> Mask:
    """Return where the leaves are. A polygon follows the edge closely, and a box roughly."""
    polygons, boxes = (
        [s for s in leaves if (len(s) > 4) == is_close] for is_close in (True, False)
    )
    rough = np.pad(inside(shape, boxes if leaves else [(0, 0, 1, 1)]), 1)
    close = erode(inside(shape, polygons), SLACK / 3 * max(shape))
    return np.asarray(close | erode(rough, 1.2 * SLACK * max(shape))[1:-1, 1:-1])


def _vignette(pixels: Pixels, box: Mask) -> Mask:
    """Return the broad parts of the box that are not like the paper round it."""
    rim = dilate(box, 3) & ~erode(box, 3)
    paper = np.percentile(pixels[rim if rim.any() else box], 70, axis=0)
    inked = (np.abs(cv2.blur(pixels, (5, 5)) - paper).max(axis=2) > INKED) & box
    closed = cv2.morphologyEx(inked.view(np.uint8), cv2.MORPH_CLOSE, square(13))
    return np.asarray(cv2.morphologyEx(closed, cv2.MORPH_OPEN, square(7)) > 0)
