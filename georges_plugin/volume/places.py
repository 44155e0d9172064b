"""Carrying a zone from one page to another. It goes only where the same sort of thing lies."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.box import Box
from georges_plugin.model.choices import WHITE, Zone
from georges_plugin.model.lessons import Patch, Place
from georges_plugin.model.profile import Profile
from georges_plugin.volume.miniature import SIDE, Miniature

COVERED = 0.15  # a ground that differs from the paper by this share is something else
SAME_COLOUR = 0.2  # of the paper's, in each channel
SPECK = 1 / SIDE**2  # of the scan: less is as good as nothing
GRAIN = 0.08  # of a zone: so much of it may be covered by chance, as by the leaf's edge
# Another page must have at least the first share of what was in the zone. To be made white, it may
# have at most the second.
LEAST, MOST = 0.3, 1.6
AT_EDGE = 0.01  # of the scan
TRIED = 64  # colours, for the commonest


class Content(NamedTuple):
    """What lies in a box: writing, and the `colours` of its covered cells with their `shares`."""

    marks: float
    colours: Floats
    shares: Floats

    @classmethod
    def of(cls, miniature: Miniature, box: Box) -> "Content":
        """Each cell counts by how much of it lies in the box, which is in shares of the scan."""
        edges, spans = np.arange(SIDE + 1) / SIDE, ((box.y, box.bottom), (box.x, box.right))
        areas = np.outer(*(np.diff(edges.clip(*span)) for span in spans))
        covered = (areas > 0) & (miniature.unlike_paper > COVERED)
        marks = float((areas * miniature.marks).sum())
        return cls(marks, miniature.ground[covered], areas[covered])

    def share_of(self, colour: Sequence[float] | Floats) -> float:
        return float(self.shares[self._have(colour)].sum())

    def without(self, colour: Sequence[float] | Floats) -> "Content":
        others = ~self._have(colour)
        return Content(self.marks, self.colours[others], self.shares[others])

    def _have(self, colour: Sequence[float] | Floats) -> Mask:
        return np.asarray(np.abs(self.colours - colour).max(axis=1) < SAME_COLOUR)


def place_of(zone: Zone, profile: Profile) -> Place:
    whole = Box(0, 0, *profile.size)
    on_scan = _shares(box := _clipped(zone.box, whole), whole)
    left, patches = Content.of(Miniature.unpacked(profile.miniature), on_scan), []
    while len(left.shares):
        colour = max(left.colours[:: len(left.shares) // TRIED + 1], key=left.share_of)
        if (share := left.share_of(colour)) < GRAIN * on_scan.width * on_scan.height:
            break
        patches.append(Patch(round(share, 6), *(round(value, 3) for value in colour.tolist())))
        left = left.without(colour)
    on_leaf = _shares(box, profile.frame)
    return Place(zone.sort, on_scan, on_leaf, round(left.marks, 6), tuple(patches))


def zone_at(place: Place, lean: int, profile: Profile) -> Zone | None:
    """For a place that was taught on a page with this `lean`."""
    whole, miniature = Box(0, 0, *profile.size), Miniature.unpacked(profile.miniature)
    for box in _candidates(place, lean, profile):
        if not box.is_empty and _matches(place, Content.of(miniature, _shares(box, whole))):
            return Zone(place.sort, box)
    return None


def _candidates(place: Place, lean: int, profile: Profile) -> Iterator[Box]:
    """A zone on the leaf moves with the leaf. What is outermost on a recto is so on a verso too."""
    whole, is_turned = Box(0, 0, *profile.size), lean * profile.lean < 0
    anchors = [(place.on_leaf, profile.frame), (place.on_scan, whole)]
    holds_something = place.patches or place.marks > SPECK
    for is_mirrored in [is_turned, not is_turned] if holds_something else [is_turned]:
        edges = _at_edges(_mirrored(place.on_scan) if is_mirrored else place.on_scan)
        for shares, frame in anchors if _is_on_leaf(place) else anchors[::-1]:
            box = _placed(_mirrored(shares) if is_mirrored else shares, frame)
            own, outer = (box.x, box.y, box.right, box.bottom), (0, 0, *profile.size)
            corners = (float(round(side)) for side in np.where(edges, outer, own))
            yield _clipped(Box.from_corners(*corners), whole)


def _is_on_leaf(place: Place) -> bool:
    x, y, width, height = place.on_leaf
    is_inside = 0 < x + width / 2 < 1 and 0 < y + height / 2 < 1
    return is_inside and not any(_at_edges(place.on_scan))


def _at_edges(box: Box) -> list[bool]:
    return [gap < AT_EDGE for gap in (box.x, box.y, 1 - box.right, 1 - box.bottom)]


def _matches(place: Place, found: Content) -> bool:
    """What is kept on a leaf may show anything. What is made white must hold nothing new."""
    covered, is_white = sum(patch.share for patch in place.patches), place.sort == WHITE
    if is_white or not _is_on_leaf(place):
        if any(found.share_of(colour) < LEAST * share for share, *colour in place.patches):
            return False
    elif found.shares.sum() + found.marks < LEAST * covered:
        return False
    if not covered and found.shares.sum() + found.marks < LEAST * place.marks - SPECK / 3:
        return False
    for _, *colour in place.patches:
        found = found.without(colour)
    grain = GRAIN * place.on_scan.width * place.on_scan.height
    is_new = found.shares.sum() > 3 * grain or found.marks > MOST * place.marks + SPECK / 2
    return not (is_white and is_new)


def _shares(box: Box, frame: Box) -> Box:
    width, height = max(frame.width, 1), max(frame.height, 1)
    moved = box.x - frame.x, box.y - frame.y, box.width, box.height
    return Box._make(np.round(np.divide(moved, (width, height) * 2), 6).tolist())


def _placed(shares: Box, frame: Box) -> Box:
    x, y, width, height = np.multiply(shares, frame[2:] * 2).tolist()
    return Box(frame.x + x, frame.y + y, width, height)


def _mirrored(shares: Box) -> Box:
    return shares._replace(x=1 - shares.right)


def _clipped(box: Box, whole: Box) -> Box:
    corners = max(box.x, 0), max(box.y, 0), min(box.right, whole.right)
    return Box.from_corners(*corners, min(box.bottom, whole.bottom))
