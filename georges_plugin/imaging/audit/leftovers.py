"""What should have turned white and has not."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.bed import FRINGE, INLAND
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.predictions import MAYBE, VISIBLE
from georges_plugin.imaging.morphology import (
    Window,
    border_mask,
    components,
    dilate,
    erode,
    keep_connected,
    opening,
    square,
)
from georges_plugin.imaging.resampling import halve
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.regions import LEAF, Region

# In cells. So much of any of these, over the whole page, spoils it.
BLOTCHED, STRIPED, RAGGED = 150, 100, 40
RAG_GREY, BLACK = 200, 100
AT_OUTLINE = 2  # cells
LONG, SLIM = 0.06, 4  # the least length of a strip: of the scan's side, and over its breadth


def find_blotches(layout: Layout, cleaned: Pixels, zoned: Mask) -> list[Window]:
    """Return the broad places outside the pictures that are neither white nor solid ink."""
    darkest = np.minimum.reduce(cv2.split(cleaned))
    broad = opening(darkest < VISIBLE * 255, 3) & ~_mask_toned(layout, zoned)
    inland = erode(~layout.surround & ~border_mask(layout.shape, 1), FRINGE * max(layout.shape))
    for window, part in components(broad):
        is_black = np.median(darkest[window][part]) < BLACK
        is_written = layout.predictions.writing[window][part].mean() > (0.3 if is_black else 0.6)
        if is_written or (is_black and inland[window][part].all()):
            broad[window] &= ~part
    return _group_if_many(broad, BLOTCHED)


def find_rags(layout: Layout, cleaned: Pixels, zoned: Mask) -> list[Window]:
    """Return the dark things at a leaf's outline or beyond it that are none of the print.

    The networks take a leaf's edge and a facing page for writing too, but those are long.
    """
    side, outside = max(layout.shape), layout.surround | border_mask(layout.shape, 1)
    dark = (halve(cleaned) < RAG_GREY) & ~_mask_toned(layout, zoned)
    joined = dilate(dark, 1)
    joined &= ~keep_connected(joined, erode(~outside, INLAND * side))
    dark &= keep_connected(joined, dilate(outside, AT_OUTLINE))
    written = (cv2.dilate(layout.predictions.writing, square(5)) > MAYBE) & ~layout.surround
    strips = np.zeros_like(dark)
    for window, part in components(keep_connected(joined, layout.surround)):
        if max(part.shape) > max(LONG * side, SLIM * min(part.shape)):
            strips[window] |= part & dark[window]
    return _group_if_many(strips, STRIPED) or _group_if_many(dark & ~written, RAGGED)


def find_folds_left(layout: Layout, cleaned: Pixels, zoned: Mask) -> list[Window]:
    """Return the dark places in or beyond a fold that was seen, but not cut."""
    found, seen, bound_side, _ = layout.folds
    likely = (fold for fold in found if fold.is_sure or fold.side == bound_side)
    inside, toned = np.zeros_like(zoned), _mask_toned(layout, zoned)
    for fold in *likely, *seen:
        own = layout.cover([Region(LEAF, fold.outline)], layout.shape)
        # A picture or a band may run across a fold. One that lies beyond it is the facing page's.
        across = keep_connected(toned, ~dilate(own, FRINGE * max(layout.shape)))
        inside |= erode(own, 1) & ~across & ~zoned
    return _group_if_many(inside & (halve(cleaned) < RAG_GREY), RAGGED)


def _mask_toned(layout: Layout, zoned: Mask) -> Mask:
    return dilate(layout.pictures | layout.kept, 2) | zoned


def _group_if_many(found: Mask, least: int) -> list[Window]:
    if np.count_nonzero(found) < least:
        return []
    groups = [(np.count_nonzero(found[at] & part), at) for at, part in components(dilate(found, 4))]
    return [at for count, at in groups if 5 * count >= least]
