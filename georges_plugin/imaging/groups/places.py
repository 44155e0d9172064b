"""Carrying a zone from one page to another. It goes only where the same sort of thing lies."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from georges_plugin.imaging.groups.miniature import SIDE, Miniature
from georges_plugin.imaging.morphology import components, dilate, keep_connected
from georges_plugin.imaging.resampling import rasterise_boxes
from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.box import Box
from georges_plugin.model.decision import WHITE, Zone
from georges_plugin.model.lessons import ColourShare, TaughtZone
from georges_plugin.model.profile import Profile

COVERED = 0.15  # a ground that differs from the paper by this share is something else
SAME_COLOUR = 0.2  # of the paper's, in each channel
SPECK = 1 / SIDE**2  # of the scan: less is as good as nothing
GRAIN = 0.08  # of a zone: so much of it may be covered by chance, as by the leaf's edge
# Another page must have at least the first share of what was in the zone. To be made white, it may
# have at most the second.
LEAST, MOST = 0.3, 1.6
AT_EDGE = 0.01  # of the scan
MARKED = 0.18  # of a cell: less may be the miniature's noise
STRAYED = 1.3  # of a zone's side: a mark that is larger is not the one that was in it
TRIED = 64  # colours, for the commonest
FEWER_MARKS, MORE_MARKS = 3.6e-5, 5.4e-5  # of the scan: by so much a zone's writing may differ


class Content(NamedTuple):
    """A box holds writing, and covered cells of these `colours`, which take these `shares`."""

    marks: float
    colours: Floats
    shares: Floats

    @classmethod
    def of(cls, miniature: Miniature, box: Box) -> "Content":
        """Return what lies in a box, which is in shares of the scan."""
        edges, spans = np.arange(SIDE + 1) / SIDE, ((box.y, box.bottom), (box.x, box.right))
        areas = np.outer(*(np.diff(edges.clip(*span)) for span in spans))
        covered = miniature.unlike_paper > COVERED
        marks = float((areas * miniature.marks)[~dilate(covered, 1)].sum())  # edges are no writing
        covered &= areas > 0
        return cls(marks, miniature.ground[covered], areas[covered])

    def share_of(self, colour: Sequence[float] | Floats) -> float:
        return float(self.shares[_have(self.colours, colour)].sum())

    def without(self, colour: Sequence[float] | Floats) -> "Content":
        others = ~_have(self.colours, colour)
        return Content(self.marks, self.colours[others], self.shares[others])


def describe_zone(zone: Zone, profile: Profile) -> TaughtZone:
    whole, miniature = Box(0, 0, *profile.size), Miniature.unpacked(profile.miniature)
    on_scan = _to_shares(box := _clip(zone.box, whole), whole)
    left, patches = Content.of(miniature, _trim_to_leaf(box, profile)), []
    while len(left.shares):
        colour = max(left.colours[:: len(left.shares) // TRIED + 1], key=left.share_of)
        if (share := left.share_of(colour)) < GRAIN * on_scan.width * on_scan.height:
            break
        patches.append(
            ColourShare(round(share, 6), *(round(value, 3) for value in colour.tolist()))
        )
        left = left.without(colour)
    on_leaf = _to_shares(box, profile.frame)
    middle = _find_middle(miniature, on_scan, patches[0]) if patches else None
    return TaughtZone(zone.sort, on_scan, on_leaf, round(left.marks, 6), tuple(patches), middle)


def transfer_zone(place: TaughtZone, lean: int, profile: Profile) -> Zone | None:
    """Return a taught zone as it lies on this page, or None if nothing here is like it.

    What is outermost on a recto is so on a verso too, so the zone may be mirrored.
    """
    miniature, is_turned = Miniature.unpacked(profile.miniature), lean * profile.lean < 0
    holds_something = place.patches or place.marks > SPECK
    for is_mirrored in [is_turned, not is_turned] if holds_something else [is_turned]:
        for box in _list_candidates(_mirror(place) if is_mirrored else place, profile, miniature):
            if place.sort == WHITE and place.marks > SPECK:
                box = _grow_round_marks(box, profile, miniature)
            if not box.is_empty and _matches(
                place, Content.of(miniature, _trim_to_leaf(box, profile))
            ):
                return Zone(place.sort, box)
    return None


def _list_candidates(place: TaughtZone, profile: Profile, miniature: Miniature) -> Iterator[Box]:
    """Yield where the zone may lie. It moves with the leaf, and follows what is in it."""
    whole = Box(0, 0, *profile.size)
    boxes = [_place(place.on_leaf, profile.frame), _place(place.on_scan, whole)]
    for box in boxes if _is_on_leaf(place) else boxes[::-1]:
        if place.middle and (
            found := _find_middle(miniature, _to_shares(box, whole), place.patches[0])
        ):
            box = _place(Box(found[0] - place.middle[0], found[1] - place.middle[1], 1, 1), box)
        own, outer = (box.x, box.y, box.right, box.bottom), (0, 0, *profile.size)
        corners = (float(round(side)) for side in np.where(_at_edges(place.on_scan), outer, own))
        yield _clip(Box.from_corners(*corners), whole)


def _grow_round_marks(box: Box, profile: Profile, miniature: Miniature) -> Box:
    """Return the box, grown to hold the marks that lie mostly in it: a stamp may have moved."""
    whole = Box(0, 0, *profile.size)
    inside = rasterise_boxes([_to_shares(box, whole)], (1, 1), (SIDE, SIDE))
    for (rows, columns), mark in components(miniature.marks > MARKED):
        cells = Box.from_corners(columns.start, rows.start, columns.stop, rows.stop)
        own = _place(Box._make(side / SIDE for side in cells), whole)
        fits = own.width < STRAYED * box.width and own.height < STRAYED * box.height
        if fits and inside[rows, columns][mark].mean() > 0.5:
            around = Box.around([box, own.grown(whole.width / SIDE / 3, whole.height / SIDE / 3)])
            around = _clip(around, whole)
            corners = around.x, around.y, around.right, around.bottom
            box = Box.from_corners(*(float(round(side)) for side in corners))
    return box


def _find_middle(miniature: Miniature, box: Box, patch: ColourShare) -> tuple[float, float] | None:
    """Return the middle of what has that colour in the box, as shares of it, if it fits."""
    seeds = rasterise_boxes([box], (1, 1), (SIDE, SIDE))
    rows, columns = np.nonzero(keep_connected(_have(miniature.ground, patch[1:]), seeds))
    if not len(rows) or np.ptp(columns) > SIDE * box.width or np.ptp(rows) > SIDE * box.height:
        return None
    x, y = ((float(cells.mean()) + 0.5) / SIDE for cells in (columns, rows))
    return round((x - box.x) / box.width, 3), round((y - box.y) / box.height, 3)


def _have(colours: Floats, colour: Sequence[float] | Floats) -> Mask:
    is_covered = np.abs(colours - 1).max(axis=-1) > COVERED
    return np.asarray(is_covered & (np.abs(colours - colour).max(axis=-1) < SAME_COLOUR))


def _trim_to_leaf(box: Box, profile: Profile) -> Box:
    """Return the box in shares of the scan, and without the bed if it reaches onto the leaf."""
    whole = Box(0, 0, *profile.size)
    inside = _clip(box, profile.frame.grown(-whole.width / SIDE, -whole.height / SIDE))
    share = 0 if inside.is_empty else inside.width * inside.height / (box.width * box.height)
    return _to_shares(inside if share > LEAST else box, whole)


def _is_on_leaf(place: TaughtZone) -> bool:
    x, y, width, height = place.on_leaf
    is_inside = 0 < x + width / 2 < 1 and 0 < y + height / 2 < 1
    return is_inside and not any(_at_edges(place.on_scan))


def _at_edges(box: Box) -> list[bool]:
    return [gap < AT_EDGE for gap in (box.x, box.y, 1 - box.right, 1 - box.bottom)]


def _matches(place: TaughtZone, found: Content) -> bool:
    """Return whether the zone suits what was `found`. What turns white must hold nothing new."""
    covered, is_white = sum(patch.share for patch in place.patches), place.sort == WHITE
    if is_white or not _is_on_leaf(place):
        main = (patch for patch in place.patches if patch.share > LEAST * covered)
        if any(found.share_of(colour) < LEAST * share for share, *colour in main):
            return False
    elif found.shares.sum() + found.marks < LEAST * covered:
        return False
    if not covered and found.shares.sum() + found.marks < LEAST * place.marks - FEWER_MARKS:
        return False
    for _, *colour in place.patches:
        found = found.without(colour)
    grain = GRAIN * place.on_scan.width * place.on_scan.height
    is_new = found.shares.sum() > 3 * grain or found.marks > MOST * place.marks + MORE_MARKS
    return not (is_white and is_new)


def _to_shares(box: Box, frame: Box) -> Box:
    width, height = max(frame.width, 1), max(frame.height, 1)
    moved = box.x - frame.x, box.y - frame.y, box.width, box.height
    return Box._make(np.round(np.divide(moved, (width, height) * 2), 6).tolist())


def _place(shares: Box, frame: Box) -> Box:
    x, y, width, height = np.multiply(shares, frame[2:] * 2).tolist()
    return Box(frame.x + x, frame.y + y, width, height)


def _mirror(place: TaughtZone) -> TaughtZone:
    on_scan, on_leaf = (box._replace(x=1 - box.right) for box in (place.on_scan, place.on_leaf))
    middle = place.middle and (1 - place.middle[0], place.middle[1])
    return place._replace(on_scan=on_scan, on_leaf=on_leaf, middle=middle)


def _clip(box: Box, whole: Box) -> Box:
    corners = max(box.x, whole.x), max(box.y, whole.y), min(box.right, whole.right)
    return Box.from_corners(*corners, min(box.bottom, whole.bottom))
