"""The outlines of the leaves, in the cells of the layout."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.bed import (
    BAY,
    BLACK,
    FRINGE,
    find_bed,
    find_printed_bays,
    find_spills,
)
from georges_plugin.imaging.layout.lettering import FEWEST_CELLS, find_text_lines, is_lettered
from georges_plugin.imaging.layout.margins import find_stray_print
from georges_plugin.imaging.layout.predictions import (
    COMPANY,
    INK,
    MAYBE,
    PLAIN_STROKE,
    SURE,
    VISIBLE,
    Predictions,
)
from georges_plugin.imaging.layout.views import PAPER_LEVEL
from georges_plugin.imaging.measures import luma, quantile, sample_values
from georges_plugin.imaging.morphology import (
    Window,
    border_mask,
    closing,
    components,
    dilate,
    erode,
    keep_connected,
    opening,
)
from georges_plugin.imaging.polygons import REACH, area, fill_polygons, trace_outlines
from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.labels import KEPT, SURROUND

SMALLEST_LEAF = 0.015  # of the scan
WORD_SPACE = 9  # cells


def find_leaves(predictions: Predictions) -> list[Floats]:
    """Return outlines that run just inside each leaf's edge, but outside all its writing."""
    shape, least = predictions.leaf.shape, SMALLEST_LEAF * predictions.leaf.size
    rough = fill_polygons(
        (o for o in trace_outlines(opening(predictions.leaf > 0.5, 2), 0) if area(o) > least), shape
    )
    rough, side = rough | ~rough.any(), max(shape)
    dark = predictions.darkest < VISIBLE * PAPER_LEVEL
    spills = find_spills(predictions, rough, dark)
    rough &= ~spills | spills[rough].all()
    bed = find_bed(predictions, rough)
    beyond = ~erode(rough, REACH * side / 3) | bed
    fringe = dilate(beyond | border_mask(shape, 1), FRINGE * side)
    dark |= predictions.probability[SURROUND] > MAYBE
    edges = keep_connected(dark & fringe | beyond, beyond | border_mask(shape, 2))
    written = _find_edge_writing(predictions, dilate(fringe, 3), dilate(bed | spills, 2))
    leaf = opening(~dilate(edges, 1), 2) | written
    leaf = keep_connected(
        closing(leaf, 3) & ~bed | find_printed_bays(predictions, rough), erode(rough, 2)
    )
    sheets = (line for line in trace_outlines(leaf, 0) if area(line) > least / 2)
    leaf = np.zeros_like(leaf)
    for sheet in sheets:
        leaf |= _straighten(predictions, sheet, bed)
    outlines = trace_outlines(leaf | find_stray_print(predictions, leaf), 1) if leaf.any() else []
    return outlines + _find_lone_words(
        predictions, ~fill_polygons(outlines, shape) & ~dilate(bed, 2)
    )


def _straighten(predictions: Predictions, outline: Floats, bed: Mask) -> Mask:
    """Return the leaf with its bays filled, so that its sides run straight or bulge gently.

    The network's outline bites into printed frames and margins. A bay stays open only round what
    comes in from outside, such as a finger, a clip or the leaf's own edge.
    """
    leaf = fill_polygons([outline], bed.shape)
    hull = fill_polygons([cv2.convexHull(outline.astype(np.float32))[:, 0]], bed.shape) | leaf
    bays, outside = hull & ~leaf, ~hull | border_mask(hull.shape, 1)
    darkest = predictions.darkest
    paper = float(quantile(sample_values(luma(predictions.ground), leaf), 0.75))
    broad = luma(predictions.ground) < INK * paper
    dark = ((darkest < INK * PAPER_LEVEL) | broad | bed) & ~leaf
    intruding = keep_connected(dark | outside, outside)
    own = keep_connected(
        dark & ~intruding, (predictions.writing > 0.5) | (darkest < BLACK * PAPER_LEVEL) | bed
    )
    visible = dark | (darkest < PLAIN_STROKE * PAPER_LEVEL) | (predictions.writing > MAYBE)
    litter = visible & bays & ~dilate(own, 3)
    clear = bays & ~dilate(litter, BAY) & ~dilate(dark & outside, 3)
    added = opening(clear | leaf, 1) | dilate(own, 3) & ~dilate(intruding, 1)
    whole = keep_connected(leaf | added & hull, leaf)
    # An outline has no holes, so litter must not be closed in.
    closed_in = fill_polygons(trace_outlines(whole, 0), whole.shape) & ~whole & litter
    return keep_connected(whole & ~(keep_connected(bays, closed_in) & ~dilate(own, 3)), leaf)


def _find_edge_writing(predictions: Predictions, fringe: Mask, bed: Mask) -> Mask:
    """Return the words at the leaf's edge that may lie on it or end a line, with their paper.

    A mere line must lie well inside, or it is the leaf's own edge.
    """
    written = (predictions.writing > 0.5) & fringe & ~bed
    found = dilate(written & (predictions.leaf > 0.95), 2)
    spaced = cv2.dilate(
        (predictions.writing > SURE).view(np.uint8), np.ones((3, WORD_SPACE), np.uint8)
    )
    in_line = keep_connected(spaced > 0, ~fringe & (predictions.leaf > SURE))
    for window, word in components(dilate(written, 2)):
        is_sure = np.count_nonzero(predictions.writing[window][word] > SURE) >= FEWEST_CELLS
        is_word = is_sure and is_lettered(predictions, window, word & ~bed[window])
        probability = predictions.leaf[window][word].mean()
        ends_a_line = len(word) < 2 * COMPANY and in_line[window][word].mean() > MAYBE
        if probability > 0.9 or (is_word and (probability > MAYBE or ends_a_line)):
            found[window] |= word
    return dilate(found, 1) & ~bed


def _find_lone_words(predictions: Predictions, beside: Mask) -> list[Floats]:
    """Return any shelfmark or credit beside the leaf. A column of words is the facing page."""
    marks, taken, found = predictions.marks[0] * beside, np.zeros_like(beside), []
    words = list(find_text_lines(predictions, marks * (predictions.probability[KEPT] < 0.5)))
    for window in words:
        taken[window] = True
    for window in words:
        written = (marks[:, window[1]] > SURE).sum(axis=1) > 2
        count = np.count_nonzero(written[1:] > written[:-1])
        is_alone = count < FEWEST_CELLS and taken[:, window[1]].any(axis=1).mean() < 0.12
        if is_alone and not _is_corner(predictions, window):
            found += trace_outlines(taken[window], 0, window)
    return found


def _is_corner(predictions: Predictions, window: Window) -> bool:
    """Return whether most strokes in a window belong to lines that run on far beyond it."""
    wider = tuple(slice(max(span.start - COMPANY, 0), span.stop + COMPANY) for span in window)
    dark = predictions.darkest[wider] < VISIBLE * PAPER_LEVEL
    inner = np.zeros_like(predictions.leaf, bool)
    inner[window] = True
    strokes = dark & inner[wider]
    running = keep_connected(dark, border_mask(dark.shape, 1) & ~border_mask(inner.shape, 1)[wider])
    return bool(2 * np.count_nonzero(strokes & running) > np.count_nonzero(strokes))
