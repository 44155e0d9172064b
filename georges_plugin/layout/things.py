"""The outlines of pictures and keepsakes, in the cells of the layout."""

from collections.abc import Iterator

import cv2
import numpy as np

from georges_plugin.layout.bed import FRINGE
from georges_plugin.layout.leaves import SMALLEST_LEAF
from georges_plugin.layout.lettering import lines
from georges_plugin.layout.maps import (
    among,
    closed,
    connected_to,
    frame,
    grown,
    opened,
    parts,
    quantile,
    square,
    window_of,
)
from georges_plugin.layout.outlines import OBLONG, REACH, area, filled, rectangle, seam, traced
from georges_plugin.layout.panels import find_panels
from georges_plugin.layout.sight import MAYBE, SURE, VISIBLE, Sight
from georges_plugin.layout.survey import LUMA, luma
from georges_plugin.layout.views import BROADEST_STROKE
from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.regions import KEPT, PAPER, SURROUND, TONES

SMALLEST_THING = 0.0002  # of the scan
TINTED = 0.85  # of the paper's grey


def find_pictures(sight: Sight) -> Iterator[Floats]:
    """On a leaf, what looks like a chart has tones to keep too, and so has light lettering."""
    on_leaf = ~_beside_leaf(sight)
    odds = sight.regions[TONES] + sight.regions[KEPT] * on_leaf
    shaded = filled(panels := list(find_panels(sight)), odds.shape)
    for outline in _outlines(odds):
        inside = filled([outline], odds.shape)
        if shaded[inside].mean() < 0.5 and not _is_bare(sight, odds, inside):
            yield from _picture(sight, odds, outline)
    yield from _light_lines(sight, on_leaf)
    yield from panels


def _picture(sight: Sight, odds: Floats, outline: Floats) -> list[Floats]:
    """One rectangle, several that have run together, or else a generous free shape."""
    inside, room = filled([outline], odds.shape), REACH * max(odds.shape)
    paper = float(_paper(sight, inside) @ LUMA)
    cores = traced(opened(inside & (odds > SURE), 3 * room), 0.5)
    for pieces in [cores] * (len(cores) > 1) + [[outline], cores]:
        found = [box for piece in pieces if (box := _oblong(sight, piece, paper)) is not None]
        left_out = inside & (odds > SURE) & ~grown(filled(found, odds.shape), room)
        if len(found) == len(pieces) > 0 and left_out.sum() < 0.03 * inside.sum():
            return found
    likely = inside | ((odds > MAYBE / 2) & grown(inside, room))
    likely = connected_to(likely, inside) | _rest_of_tint(sight, inside, paper)
    return traced(grown(closed(likely, 2 * room), 2), 1)


def _rest_of_tint(sight: Sight, inside: Mask, paper: float) -> Mask:
    """Return all of the dark ground that a picture lies on, since it is kept whole or not at all.

    A shadow runs on to the leaf's edge, and is no part of it.
    """
    tinted = opened(luma(sight.ground) < TINTED * paper, 2)
    edge = (sight.leaf < 0.5) & ~grown(inside, 2) & _beside_leaf(sight) | frame(inside.shape, 1)
    return connected_to(tinted & ~connected_to(tinted, edge), inside)


def _oblong(sight: Sight, outline: Floats, paper: float) -> Floats | None:
    corners, plain_sides = rectangle(sight.grey, 2 * outline, paper)
    share = area(outline) / max(area(corners / 2), 1)
    return corners / 2 if share > OBLONG or (plain_sides >= 3 and share > 0.5) else None


def _paper(sight: Sight, inside: Mask) -> Floats:
    """The colour of the bare paper round a place. It is black if there is none."""
    room = REACH * max(inside.shape)
    around = grown(inside, 8 * room) & ~grown(inside, 2 * room)
    around &= (sight.regions[PAPER] > SURE) & (sight.writing < MAYBE)
    return quantile(among(sight.cells, around), 0.6) if around.any() else np.zeros(3)


def _is_bare(sight: Sight, odds: Floats, inside: Mask) -> bool:
    """Whether it is paper, or black strokes on it as in a woodcut. The overview cannot tell."""
    dark, _, coloured = (plane[inside].mean() for plane in sight.marks)
    is_weak = not is_sure(odds[inside])
    if coloured >= MAYBE / 5 or not (dark > MAYBE or is_weak):
        return False
    # A weak one may be just the densest spot of a woodcut, so what lies round it counts too.
    around = grown(inside, REACH * max(odds.shape))
    return not has_tones(sight, inside) or (is_weak and not has_tones(sight, around))


def is_sure(odds: Floats) -> bool:
    """Whether the network is sure of more than a spot of a thing."""
    return bool(np.percentile(odds, 80) > SURE)


def has_tones(sight: Sight, inside: Mask) -> bool:
    """Whether a place differs from the paper round it, once its fine strokes are closed over."""
    rows, columns = window = window_of(inside)
    fine = sight.copy[2 * rows.start : 2 * rows.stop, 2 * columns.start : 2 * columns.stop]
    ground = cv2.morphologyEx(cv2.blur(fine, (2, 2)), cv2.MORPH_CLOSE, square(BROADEST_STROKE))
    relative = ground[::2, ::2][inside[window]] / np.maximum(_paper(sight, inside), 1)
    allowed = np.where(sight.marks[0][inside] > MAYBE, MAYBE, 1.2 * (1 - VISIBLE))
    return bool(np.mean(np.abs(relative - 1).max(axis=1) > allowed) > 0.12)


def find_keepsakes(sight: Sight) -> Iterator[Floats]:
    """Bands, charts and labels, and any line of light words on the bed."""
    odds, grey = sight.regions[KEPT] * _beside_leaf(sight), sight.grey
    size, near = np.array(odds.shape[::-1]), REACH * max(odds.shape)
    for (rows, _), _ in parts(np.mean(odds > 0.5, axis=1, keepdims=True) > 0.5):
        if rows.start < 2 * near or rows.stop > size[1] - 2 * near:  # a library's band
            top, bottom = (seam(grey, 2 * row) / 2 for row in (rows.start, rows.stop))
            yield _to_edges(
                np.array([(0, top), (size[0], top), (size[0], bottom), (0, bottom)]), size
            )
            odds[max(round(rows.start - near), 0) : round(rows.stop + near)] = 0
    for outline in _outlines(odds):
        inside, (width, height) = filled([outline], odds.shape), np.ptp(outline, axis=0)
        if height > width and not is_sure(odds[inside] - 0.1):  # a sliver of the facing page
            continue
        # A small one with no lettering is a clip or a corner of the bed.
        marks = sight.marks[:2].max(axis=0) * inside
        if area(outline) > SMALLEST_LEAF * odds.size or any(lines(sight, marks)):
            yield _to_edges(rectangle(grey, 2 * outline)[0] / 2, size)
    yield from _light_lines(sight, sight.regions[SURROUND] > 0.5)


def _to_edges(corners: Floats, size: Floats) -> Floats:
    """What ends close to the scan's edge runs on to it."""
    near = REACH * size.max()
    return np.where(corners < near, 0, np.where(corners > size - near, size, corners))


def _beside_leaf(sight: Sight) -> Mask:
    leaf = sight.leaf > 0.5
    return connected_to(~leaf, frame(leaf.shape, max(round(FRINGE * max(leaf.shape)), 1)))


def _outlines(odds: Floats) -> Iterator[Floats]:
    likely = connected_to(odds > 0.4, odds > SURE)
    return (line for line in traced(likely, 0.5) if area(line) > SMALLEST_THING * odds.size)


def _light_lines(sight: Sight, within: Mask) -> Iterator[Floats]:
    """A box round each line of light letters on a dark ground."""
    for window in lines(sight, sight.marks[1] * within):
        grey, letters = luma(sight.cells[window]), sight.marks[1][window] > SURE
        # The gaps in bold print look like light letters too, but have paper above and below.
        is_light = np.percentile(grey[[0, -1]], 75) < VISIBLE * np.percentile(grey[letters], 75)
        if is_light and grey.shape[1] > 2 * len(grey):
            yield from traced(np.ones_like(letters), 0, window)
