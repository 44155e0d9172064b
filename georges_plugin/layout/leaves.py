"""The outlines of the leaves, in the cells of the layout."""

import cv2
import numpy as np

from georges_plugin.layout.bed import BAY, BLACK, FRINGE, find_bed, find_spills, printed_bays
from georges_plugin.layout.lettering import FEWEST_CELLS, is_lettered, lines
from georges_plugin.layout.maps import (
    Window,
    among,
    closed,
    connected_to,
    frame,
    grown,
    opened,
    parts,
    quantile,
    shrunk,
)
from georges_plugin.layout.margins import stray_print
from georges_plugin.layout.outlines import REACH, area, filled, traced
from georges_plugin.layout.sight import COMPANY, INK, MAYBE, SURE, VISIBLE, Sight
from georges_plugin.layout.survey import luma
from georges_plugin.layout.views import PAPER_LEVEL
from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.regions import KEPT, SURROUND

SMALLEST_LEAF = 0.015  # of the scan
WORD_SPACE = 9  # cells


def find_leaves(sight: Sight) -> list[Floats]:
    """Each outline runs just inside the leaf's edge, but outside all that is written on it."""
    shape, least = sight.leaf.shape, SMALLEST_LEAF * sight.leaf.size
    rough = filled((o for o in traced(opened(sight.leaf > 0.5, 2), 0) if area(o) > least), shape)
    rough, side = rough | ~rough.any(), max(shape)
    dark = sight.darkest < VISIBLE * PAPER_LEVEL
    spills = find_spills(sight, rough, dark)
    rough &= ~spills | spills[rough].all()
    bed = find_bed(sight, rough)
    beyond = ~shrunk(rough, REACH * side / 3) | bed
    fringe = grown(beyond | frame(shape, 1), FRINGE * side)
    dark |= sight.regions[SURROUND] > MAYBE
    edges = connected_to(dark & fringe | beyond, beyond | frame(shape, 2))
    written = _writing_at_edge(sight, grown(fringe, 3), grown(bed | spills, 2))
    leaf = opened(~grown(edges, 1), 2) | written
    leaf = connected_to(closed(leaf, 3) & ~bed | printed_bays(sight, rough), shrunk(rough, 2))
    sheets = (line for line in traced(leaf, 0) if area(line) > least / 2)
    leaf = np.zeros_like(leaf)
    for sheet in sheets:
        leaf |= _straightened(sight, sheet, bed)
    outlines = traced(leaf | stray_print(sight, leaf), 1) if leaf.any() else []
    return outlines + _lone_words(sight, ~filled(outlines, shape) & ~grown(bed, 2))


def _straightened(sight: Sight, outline: Floats, bed: Mask) -> Mask:
    """Return the leaf with its bays filled, so that its sides run straight or bulge gently.

    The network's outline bites into printed frames and margins. A bay stays open only round what
    comes in from outside, such as a finger, a clip or the leaf's own edge.
    """
    leaf = filled([outline], bed.shape)
    hull = filled([cv2.convexHull(outline.astype(np.float32))[:, 0]], bed.shape) | leaf
    bays, outside = hull & ~leaf, ~hull | frame(hull.shape, 1)
    darkest = sight.darkest
    paper = float(quantile(among(luma(sight.ground), leaf), 0.75))
    broad = luma(sight.ground) < INK * paper
    dark = ((darkest < INK * PAPER_LEVEL) | broad | bed) & ~leaf
    intruding = connected_to(dark | outside, outside)
    own = connected_to(
        dark & ~intruding, (sight.writing > 0.5) | (darkest < BLACK * PAPER_LEVEL) | bed
    )
    visible = dark | (darkest < VISIBLE**2 * PAPER_LEVEL) | (sight.writing > MAYBE)
    litter = visible & bays & ~grown(own, 3)
    clear = bays & ~grown(litter, BAY) & ~grown(dark & outside, 3)
    added = opened(clear | leaf, 1) | grown(own, 3) & ~grown(intruding, 1)
    whole = connected_to(leaf | added & hull, leaf)
    # An outline has no holes, so litter must not be closed in.
    closed_in = filled(traced(whole, 0), whole.shape) & ~whole & litter
    return connected_to(whole & ~(connected_to(bays, closed_in) & ~grown(own, 3)), leaf)


def _writing_at_edge(sight: Sight, fringe: Mask, bed: Mask) -> Mask:
    """With the paper round it. A word belongs to the leaf if it may lie there, or ends a line.

    A mere line must lie well inside, or it is the leaf's own edge.
    """
    written = (sight.writing > 0.5) & fringe & ~bed
    found = grown(written & (sight.leaf > 0.95), 2)
    spaced = cv2.dilate((sight.writing > SURE).view(np.uint8), np.ones((3, WORD_SPACE), np.uint8))
    in_line = connected_to(spaced > 0, ~fringe & (sight.leaf > SURE))
    for window, word in parts(grown(written, 2)):
        is_sure = np.count_nonzero(sight.writing[window][word] > SURE) >= FEWEST_CELLS
        is_word = is_sure and is_lettered(sight, window, word & ~bed[window])
        odds = sight.leaf[window][word].mean()
        ends_a_line = len(word) < 2 * COMPANY and in_line[window][word].mean() > MAYBE
        if odds > 0.9 or (is_word and (odds > MAYBE or ends_a_line)):
            found[window] |= word
    return grown(found, 1) & ~bed


def _lone_words(sight: Sight, beside: Mask) -> list[Floats]:
    """A shelfmark or a credit line beside the leaf. A column of words is the facing page."""
    marks, taken, found = sight.marks[0] * beside, np.zeros_like(beside), []
    words = list(lines(sight, marks * (sight.regions[KEPT] < 0.5)))
    for window in words:
        taken[window] = True
    for window in words:
        written = (marks[:, window[1]] > SURE).sum(axis=1) > 2
        count = np.count_nonzero(written[1:] > written[:-1])
        is_alone = count < FEWEST_CELLS and taken[:, window[1]].any(axis=1).mean() < 0.12
        if is_alone and not _is_corner(sight, window):
            found += traced(taken[window], 0, window)
    return found


def _is_corner(sight: Sight, window: Window) -> bool:
    """Return whether most strokes in a window belong to lines that run on far beyond it."""
    wider = tuple(slice(max(span.start - COMPANY, 0), span.stop + COMPANY) for span in window)
    dark = sight.darkest[wider] < VISIBLE * PAPER_LEVEL
    inner = np.zeros_like(sight.leaf, bool)
    inner[window] = True
    strokes = dark & inner[wider]
    running = connected_to(dark, frame(dark.shape, 1) & ~frame(inner.shape, 1)[wider])
    return bool(2 * np.count_nonzero(strokes & running) > np.count_nonzero(strokes))
