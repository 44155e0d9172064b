"""Polygons: from a mask, to a mask, and laid on the straight edges of a rectangle."""

from collections.abc import Iterable

import cv2
import numpy as np

from georges_plugin.imaging.morphology import Window
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.regions import Outline

TURNS = np.arange(-3, 3.1, 0.5)  # degrees by which a rectangle may lie askew
EDGE, CLEAR_EDGE, NEARLY_PAPER = 3, 9, 6  # greys: a plain step, a clear one, and paper's variation
OBLONG = 0.86  # the share of its rectangle that an outline fills, to be one; an oval has 0.79
REACH = 0.015  # of the page: how far from its true edge the network may put a side


def trace_outlines(mask: Mask, tolerance: float, window: Window | None = None) -> list[Floats]:
    """Return the outer outline of each component. It runs along the outside of its cells."""
    if not mask.any():
        return []
    fine = cv2.resize(mask.view(np.uint8), None, fx=2, fy=2, interpolation=cv2.INTER_NEAREST)
    corners = cv2.dilate(np.pad(fine, (0, 1)), np.ones((2, 2), np.uint8))
    origin = (window[1].start, window[0].start) if window else (0, 0)
    lines = cv2.findContours(corners, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    polygons = (cv2.approxPolyDP(line, 2 * tolerance, True)[:, 0] for line in lines)
    return [polygon / 2 + origin for polygon in polygons if len(polygon) > 2]


def fill_polygons(polygons: Iterable[Floats], shape: tuple[int, ...]) -> Mask:
    """Return the cells whose middles lie in any of the polygons."""
    mask = np.zeros(shape[:2], np.uint8)
    for polygon in polygons:
        cv2.fillPoly(mask, [np.rint(16 * (polygon - 0.5)).astype(np.int32)], 1, shift=4)
    return mask.view(bool)


def area(outline: Floats) -> float:
    return float(cv2.contourArea(outline.astype(np.float32)))


def fit_rectangle(grey: Pixels, rough: Floats, paper: float = 0) -> tuple[Floats, int]:
    """Return the rectangle on the true edges of a `rough` outline, and how many are plain.

    A side moves further out for as long as the page stays darker than this `paper`, as a sky does.
    """
    reach, middle = max(round(REACH * max(grey.shape)), 2), rough.mean(axis=0)

    def upright(angle: float, margin: int) -> tuple[Pixels, Floats]:
        turn = cv2.getRotationMatrix2D(middle.tolist(), angle, 1)
        points = rough @ turn[:, :2].T + turn[:, 2]
        turn[:, 2] -= np.floor(points.min(axis=0)) - margin
        size = np.ceil(np.ptp(points, axis=0)).astype(int) + 2 * margin
        return cv2.warpAffine(grey, turn, size.tolist(), borderMode=cv2.BORDER_REPLICATE), turn

    def plainness(angle: float) -> float:
        view = upright(angle, reach)[0]
        sides = (np.rot90(view, turns)[: 3 * reach] for turns in range(4))
        return sum(float(_steps(side).max()) for side in sides) - abs(angle) / 4

    margin = 12 * reach if paper else reach
    view, turn = upright(max(TURNS.tolist(), key=plainness), margin)
    found = [
        _find_side(np.rot90(view, n)[:, margin:-margin], margin, reach, paper) for n in range(4)
    ]
    (top, right, bottom, left), are_plain = zip(*found, strict=True)
    right, bottom = view.shape[1] - right, len(view) - bottom
    corners = np.array([(left, top, 1), (right, top, 1), (right, bottom, 1), (left, bottom, 1)])
    return corners @ cv2.invertAffineTransform(turn).T, sum(are_plain)


def find_level_edge(grey: Pixels, row: float) -> float:
    """Return the level edge near this row that best crosses the whole scan, or else the row."""
    reach = round(2 * REACH * max(grey.shape))
    first = max(round(row) - reach, 0)
    rows = cv2.blur(grey[first : round(row) + reach].astype(np.float32), (9, 1))
    if min(row, len(grey) - row) < reach / 3:
        return row
    steps = np.percentile(np.abs(rows[2:] - rows[:-2]), 5, axis=1)
    return first + 1 + int(steps.argmax()) if steps.max() > EDGE else row


def _steps(side: Pixels) -> Floats:
    """Return, for each row, by how much the grey changes across it along most of its length."""
    rows = np.ascontiguousarray(side[:, ::2]).astype(np.float32)
    across = cv2.blur(np.abs(cv2.Sobel(cv2.blur(rows, (5, 1)), -1, 0, 1, ksize=1)), (1, 1))
    return np.asarray(np.median(across, axis=1))


def _find_side(side: Pixels, guess: int, reach: int, paper: float) -> tuple[int, bool]:
    """Return the row at which the rectangle begins, and whether its edge is plain."""
    side = side[: guess + 5 * reach]
    steps, tones = _steps(side), np.percentile(side[:, ::2], 60, axis=1)
    bare = np.flatnonzero(tones[: guess + 1] > paper - EDGE)
    if paper and len(bare) and bare[-1] < guess - reach and steps[bare[-1] :][:4].max() >= EDGE:
        guess = int(bare[-1])
    first = max(guess - reach, 0)
    near = steps[first : guess + reach + reach // 2]
    darkest = np.percentile(side[:, ::2], 8, axis=1)
    if inner := _past_caption(steps, tones, darkest, first, paper):
        return inner, True
    if near.max() < EDGE:  # the outline may have spilt over bare paper, or the bed
        edge = first + int(np.argmax(steps[first:] >= CLEAR_EDGE))
        is_spilt = edge > first and darkest[first:edge].min() > (paper or tones[first]) - CLEAR_EDGE
        return (edge, True) if is_spilt else (guess, False)
    edge = first + int(np.argmax(near >= max(EDGE, near.max() / 3)))
    # A round picture bulges over any straight edge, and must not be cut there.
    clear = np.flatnonzero(darkest[: edge + 1] > 0.7 * tones[first])
    if paper and len(clear) and clear[-1] < edge - EDGE:
        return max(int(clear[-1]), first), False
    return edge, True


def _past_caption(steps: Floats, tones: Floats, darkest: Floats, first: int, paper: float) -> int:
    """Return the row of a plain edge that has only paper and a line of print before it, or 0."""
    is_toned = tones[first:] < paper - CLEAR_EDGE
    for row in first + np.flatnonzero(is_toned[1:] & ~is_toned[:-1]):
        is_bare = darkest[max(row - 4, 0) : row + 1].max() > paper - NEARLY_PAPER
        if paper and is_toned[row + 1 - first :].all() and steps[row : row + 2].max() > CLEAR_EDGE:
            return int(row) if is_bare and np.median(tones[first : row + 1]) > paper - EDGE else 0
    return 0


def convex_hull(mask: Mask) -> Mask:
    """Return the convex hull of all the cells of a mask, which must have some."""
    rims = cv2.findContours(mask.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    return fill_polygons([cv2.convexHull(np.vstack(rims))[:, 0]], mask.shape)


def as_outline(points: Floats, size: tuple[int, int]) -> Outline:
    """Return the points in whole pixels, and within a scan of this size."""
    return tuple(map(tuple, np.rint(points).clip(0, size).astype(int).tolist()))
