"""From the layout of a scan to its leaves: where they part, how they lie, and what is on them."""

import cv2
import numpy as np

from georges_plugin.layout.finding import Layout
from georges_plugin.layout.maps import grown, opened
from georges_plugin.layout.outlines import filled
from georges_plugin.layout.sight import MAYBE
from georges_plugin.model.affine import Affine
from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.box import Box
from georges_plugin.model.choices import Choices
from georges_plugin.model.frames import LEFT, RIGHT, Half, Leaf
from georges_plugin.model.settings import Settings
from georges_plugin.reframing.doubts import MAY_BE_SPREAD, TOO_STEEP, UnclearError
from georges_plugin.reframing.gutter import find_gutter
from georges_plugin.reframing.tilt import LEVEL, STEEPEST, find_tilt

MOST_TURNED = 32_000  # pixels a side: OpenCV turns no larger image
BODY = 0.02  # of the marks, that may lie beside the body of the print
BLOCK = 0.01  # of the leaf: fewer marks make no body


def leaves_of(layout: Layout, settings: Settings, chosen: Choices) -> tuple[Leaf, ...]:
    """From left to right. Raises `UnclearError` where the scan had better stay as it is."""
    marks = (layout.sight.writing > 0.5) & layout.paper | layout.pictures
    gutter = chosen.split if settings.splits else ()
    if gutter is None and (found := find_gutter(layout, marks)):
        if not found.is_sure:
            raise UnclearError(MAY_BE_SPREAD)
        gutter = found.top, found.bottom
    halves = [Half(side, *gutter) for side in (LEFT, RIGHT)] if gutter else [None]
    angles = chosen.angles if len(chosen.angles) == len(halves) else [None] * len(halves)
    can_turn = settings.straightens and max(layout.size) <= MOST_TURNED
    return tuple(
        _leaf(layout, marks, half, angle if can_turn else 0)
        for half, angle in zip(halves, angles, strict=True)
    )


def _leaf(layout: Layout, marks: Mask, half: Half | None, angle: float | None) -> Leaf:
    scale = np.divide(layout.size, layout.shape[::-1])
    own = np.ones(layout.shape, bool)
    if half:
        own = filled([np.array(half.outline(layout.size)) / scale], layout.shape)
    if angle is None:
        angle = find_tilt(layout, own) or 0
        if abs(angle) > STEEPEST:
            raise UnclearError(TOO_STEEP)
        angle = angle if abs(angle) >= LEVEL else 0
    turn = Affine.levelling(angle)

    def points(cells: Mask) -> Floats:
        middles = (np.argwhere(cells & own)[:, ::-1] + 0.5) * scale
        return np.asarray(middles @ np.array([[turn.a, turn.d], [turn.b, turn.e]]))

    def around(cells: Mask) -> Box | None:
        inside = cv2.erode((cells & own).view(np.uint8), None, borderValue=0).view(bool)
        rim = points(cells & ~inside)
        return _box(rim.min(axis=0) - scale / 2, rim.max(axis=0) + scale / 2) if len(rim) else None

    paper = around(~layout.surround & ~layout.kept) or around(own) or Box(0, 0, *layout.size)
    faint = (layout.sight.marks.max(axis=0) > MAYBE) & layout.paper
    body = points(opened(grown(marks, 2), 3) & marks)
    is_printed = len(body) * scale.prod() > BLOCK * paper.width * paper.height
    block = _box(*np.quantile(body, (BODY, 1 - BODY), axis=0)) if is_printed else None
    return Leaf(half, angle, paper, around(faint | layout.pictures | layout.kept), block)


def _box(low: Floats, high: Floats) -> Box:
    return Box.from_corners(*(round(float(value)) for value in (*low, *high)))
