"""What should have turned white and has not."""

import cv2
import numpy as np

from georges_plugin.layout.finding import Layout
from georges_plugin.layout.leaves import FRINGE
from georges_plugin.layout.maps import Window, frame, grown, opened, parts, square
from georges_plugin.layout.sight import MAYBE, VISIBLE
from georges_plugin.layout.views import halved
from georges_plugin.model.arrays import Mask, Pixels

# In cells. So much of either, over the whole page, spoils it.
BLOTCHED, RAGGED = 150, 40
RAG_GREY = 200


def blotches(layout: Layout, cleaned: Pixels) -> list[Window]:
    """Broad places that are not white, outside the pictures. Those of solid ink are marks."""
    darkest = np.minimum.reduce(cv2.split(cleaned))
    broad = opened(darkest < VISIBLE * 255, 3) & ~grown(layout.pictures | layout.kept, 2)
    for window, part in parts(broad):
        is_black = np.median(darkest[window][part]) < 100
        broad[window] &= ~part | (layout.sight.writing[window][part].mean() < 0.6 - 0.3 * is_black)
    return _if_many(broad, BLOTCHED)


def rags(layout: Layout, cleaned: Pixels) -> list[Window]:
    """Dark things beyond the leaves or along their edges that nobody wrote."""
    side = max(layout.shape)
    margin = grown(layout.surround | frame(layout.shape, 1), FRINGE * side)
    written = (cv2.dilate(layout.sight.writing, square(5)) > MAYBE) & ~layout.surround
    dark = halved(cleaned) < RAG_GREY
    return _if_many(dark & margin & ~written & ~grown(layout.pictures | layout.kept, 2), RAGGED)


def _if_many(found: Mask, least: int) -> list[Window]:
    if np.count_nonzero(found) < least:
        return []
    groups = [(np.count_nonzero(found[at] & part), at) for at, part in parts(grown(found, 4))]
    return [at for count, at in groups if 5 * count >= least]
