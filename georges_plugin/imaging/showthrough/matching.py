"""Laying the other side of a leaf over this one, if it is the other side."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from georges_plugin.imaging.resampling import halve, resize
from georges_plugin.imaging.showthrough.searching import BLOCK, SCALES, find_bends, find_best_fit
from georges_plugin.imaging.showthrough.sides import Side
from georges_plugin.model.arrays import Floats

# Lengths are in pixels of the page, when it is reduced to one of these long sides.
SEARCH_SIDE, BENT_SIDE = 400, 600
ALONG = 9  # lines of text match any other page's, so only changes within this length count
REACHES = 6, 2  # how far a part of the page may move, in one round after the other
GRID = 64, 48  # the rows and columns of a match
# On the reference scans, pages of different sheets stay under one or both of these.
SHARP, CORRELATED = 10, 0.08


@dataclass(frozen=True, eq=False)
class Match:
    """The `moves` go from each place of the mirrored page to the same one on the other side.

    They are x and y, as shares of that side's width and height.
    """

    moves: Floats
    correlation: float = 0

    def behind(self, other: Floats, shape: tuple[int, ...]) -> Floats:
        """Return a map of the other side as it shows through. Beyond its edges it is 0."""
        height, width = other.shape[:2]
        x, y = resize(self.moves[..., 0] * width, shape), resize(self.moves[..., 1] * height, shape)
        x += _centres(shape[1])[::-1] * width - 0.5
        y += _centres(shape[0])[:, None] * height - 0.5
        return np.asarray(cv2.remap(other, x, y, cv2.INTER_LINEAR))


def match_sides(side: Side, other: Side) -> Match | None:
    """Return how `other` lies behind `side`, or None unless its ink clearly shows through."""
    if min(*side.grey.shape, *other.grey.shape) < 2 * BLOCK:
        return None
    bare = (~side.inked(max(side.depth, other.depth))).view(np.uint8) * 255
    seen, clear, ink = (
        _reduce(halve(greys) * np.float32(1 / unit), BENT_SIDE)
        for greys, unit in (
            (side.darker_than(0) & bare, side.paper),
            (bare, 255),
            (other.darker_than(other.depth / 5), other.paper),
        )
    )
    ghost = _remove_lines(_reduce(seen, SEARCH_SIDE), _reduce(clear, SEARCH_SIDE))
    tried = [(*_search(ghost, ink, span), span) for span in _list_spans(side, other)]
    sharpness, found, span = max(tried, key=lambda attempt: attempt[0])
    if sharpness < SHARP:
        return None
    ghost, shape = _remove_lines(seen, clear), seen.shape
    for reach in REACHES:
        moves = find_bends(ghost, _remove_lines(found.behind(ink, shape)), reach)
        moves = cv2.resize(moves, GRID[::-1], interpolation=cv2.INTER_CUBIC)
        found = Match(found.moves + moves / (span * np.array([-shape[1], shape[0]], np.float32)))
    expected = _remove_lines(found.behind(ink, shape) * clear, clear)
    scale = cv2.norm(expected) * cv2.norm(ghost)
    correlation = float((expected * ghost).sum() / max(scale, 1e-9))
    return Match(found.moves, correlation) if correlation > CORRELATED else None


def _list_spans(side: Side, other: Side) -> Iterator[Floats]:
    """Yield how many times as wide and high as this side the other may be."""
    at_one_resolution = np.divide(other.size, side.size, dtype=np.float32)
    yield at_one_resolution
    if abs(at_one_resolution[1] - 1) > SCALES[-1]:
        yield at_one_resolution / at_one_resolution[1]


def _search(ghost: Floats, ink: Floats, span: Floats) -> tuple[float, Match]:
    own = np.array(ghost.shape[::-1])
    size = np.maximum(np.rint(span * own), 1).astype(int)
    mirrored = _remove_lines(cv2.flip(cv2.resize(ink, size, interpolation=cv2.INTER_AREA), 1))
    corner = (own - size) // 2
    fit = find_best_fit(ghost, mirrored, corner)
    shares = np.dstack(np.meshgrid(_centres(GRID[1]), _centres(GRID[0])))
    places = shares * own + ((shares - 0.5) * own) @ fit.change.T + fit.shift - corner
    return fit.sharpness, Match(((places / size - shares) * (-1, 1)).astype(np.float32))


def _centres(count: int) -> Floats:
    return (np.arange(count, dtype=np.float32) + 0.5) / count


def _reduce(values: Floats, side: int) -> Floats:
    size = [max(round(n * side / max(values.shape)), 1) for n in values.shape[::-1]]
    return np.asarray(cv2.resize(values, size, interpolation=cv2.INTER_AREA))


def _remove_lines(weighted: Floats, weights: Floats | None = None) -> Floats:
    """Return the map without what is even along a row or a column, as rules and edges are."""
    for run in (ALONG, 1), (1, ALONG):
        level = cv2.blur(weighted, run)
        if weights is not None:
            level *= weights / (cv2.blur(weights, run) + 1e-3)
        weighted = weighted - level
    return weighted
