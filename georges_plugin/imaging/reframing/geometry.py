"""From the layout of a scan to its leaves: where they part, how they lie, and what is on them."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.predictions import MAYBE
from georges_plugin.imaging.morphology import dilate, opening
from georges_plugin.imaging.polygons import fill_polygons
from georges_plugin.imaging.reframing.gutter import find_gutter
from georges_plugin.imaging.reframing.tilt import LEVEL, STEEPEST, find_tilt
from georges_plugin.model.affine import Affine
from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.box import Box
from georges_plugin.model.decision import Decision
from georges_plugin.model.frames import LEFT, RIGHT, Half, Leaf
from georges_plugin.model.reasons import MAY_BE_SPREAD, TOO_STEEP
from georges_plugin.model.settings import Settings

MOST_TURNED = 32_000  # pixels a side: OpenCV turns no larger image
BODY = 0.02  # of the marks, that may lie beside the body of the print
BLOCK = 0.01  # of the leaf: fewer marks make no body


def measure_leaves(
    layout: Layout, settings: Settings, chosen: Decision
) -> tuple[tuple[Leaf, ...], str | None]:
    """Return the leaves from left to right; or none, and why the scan should stay as it is.

    Once the operator has set a part of its frame, whatever is in doubt is merely left undone.
    """
    marks = (layout.predictions.writing > 0.5) & layout.paper | layout.pictures
    gutter = chosen.split if settings.splits else ()
    if gutter is None and (found := find_gutter(layout, marks)):
        if not (found.is_sure or chosen.is_framed):
            return (), MAY_BE_SPREAD
        gutter = (found.top, found.bottom) if found.is_sure else ()
    halves = [Half(side, *gutter) for side in (LEFT, RIGHT)] if gutter else [None]
    angles = chosen.angles if len(chosen.angles) == len(halves) else [None] * len(halves)
    leaves = []
    for half, angle in zip(halves, angles, strict=True):
        own = _mask_half(half, layout)
        if not settings.straightens or max(layout.size) > MOST_TURNED:
            angle = 0
        elif angle is None:
            tilt = find_tilt(layout, own) or 0
            if abs(tilt) > STEEPEST and not chosen.is_framed:
                return (), TOO_STEEP
            angle = tilt if LEVEL <= abs(tilt) <= STEEPEST else 0
        leaves.append(_measure_leaf(layout, marks, own, half, angle))
    return tuple(leaves), None


def _mask_half(half: Half | None, layout: Layout) -> Mask:
    outline = half.outline(layout.size) if half else Box(0, 0, *layout.size).corners
    return fill_polygons([np.divide(outline, layout.size) * layout.shape[::-1]], layout.shape)


def _measure_leaf(layout: Layout, marks: Mask, own: Mask, half: Half | None, angle: float) -> Leaf:
    scale = np.divide(layout.size, layout.shape[::-1])
    turn = Affine.levelling(angle)

    def points(cells: Mask) -> Floats:
        middles = (np.argwhere(cells & own)[:, ::-1] + 0.5) * scale
        return np.asarray(middles @ np.array([[turn.a, turn.d], [turn.b, turn.e]]))

    def around(cells: Mask) -> Box | None:
        inside = cv2.erode((cells & own).view(np.uint8), None, borderValue=0).view(bool)
        rim = points(cells & ~inside)
        return _box(rim.min(axis=0) - scale / 2, rim.max(axis=0) + scale / 2) if len(rim) else None

    paper = around(~layout.surround & ~layout.kept) or around(own) or Box(0, 0, *layout.size)
    faint = (layout.predictions.marks.max(axis=0) > MAYBE) & layout.paper
    body = points(opening(dilate(marks, 2), 3) & marks)
    is_printed = len(body) * scale.prod() > BLOCK * paper.width * paper.height
    block = _box(*np.quantile(body, (BODY, 1 - BODY), axis=0)) if is_printed else None
    return Leaf(half, angle, paper, around(faint | layout.pictures | layout.kept), block)


def _box(low: Floats, high: Floats) -> Box:
    return Box.from_corners(*(round(float(value)) for value in (*low, *high)))
