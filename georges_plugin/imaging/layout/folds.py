"""Finding the fold of a leaf or a spread, and what goes with it.

Nobody writes in a fold, but everybody writes at the other edges. So a side is cut only at a line
that runs through the margins at both ends, with paper running on beyond it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from georges_plugin.imaging.layout.hues import hue_and_chroma, is_brown
from georges_plugin.imaging.layout.predictions import Predictions
from georges_plugin.imaging.layout.seams import RULE
from georges_plugin.imaging.layout.strips import (
    LEAD,
    PRINTED,
    SOFT,
    Strip,
    find_blank_channel,
    find_main_valley,
    is_clear,
    is_print,
    mask_up_to,
    runs_across,
)
from georges_plugin.imaging.measures import quantile, sample_values
from georges_plugin.imaging.morphology import bounding_window
from georges_plugin.imaging.polygons import as_outline, trace_outlines
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.labels import KEPT
from georges_plugin.model.regions import LEFT, MIDDLE, RIGHT, Fold

# Shares of the leaf's width: how far in a fold is sought, and between which a spread has its own.
OUTER, CENTRE = 0.16, (0.37, 0.63)
NEAR = 0.07  # of its width: further in, only a blank channel tells a fold from a crease
BED = 0.45  # of the paper's grey
CUT_OFF = 0.04  # of the rows: so many marks at the scan's edge show a page that is cut off there
FEWEST_STROKES = 40  # pixels: fewer are specks
CHART_CHROMA, CHART_SHARE = 0.4, 0.05  # a chart is so vivid over this share of it
RULED = 4  # thin lines from end to end, that show a ruled page


class Crease(NamedTuple):
    """A crease is the line between two leaves, given by its x at the scan's top and bottom.

    It `is_crossed` if print runs over it. If it `is_crisp`, it may be printed itself.
    """

    top: float
    bottom: float
    is_crossed: bool
    is_crisp: bool


class Folds(NamedTuple):
    """Of a page's folds, those that were `found` can be cut, and the others were only `seen`.

    `bound_side` is where the page seems to be bound, if it shows that. A spread has a `crease`,
    even where its fold is too faint to need cutting.
    """

    found: tuple[Fold, ...] = ()
    seen: tuple[Fold, ...] = ()
    bound_side: int = MIDDLE
    crease: Crease | None = None


def find_folds(predictions: Predictions, cells: Mask, size: tuple[int, int]) -> Folds:
    """Return the folds of the leaves that cover these cells, on a scan of this size."""
    if not cells.any():
        return Folds()
    leaf = cells.repeat(2, 0).repeat(2, 1)
    rows, columns = bounding_window(leaf)
    width = columns.stop - columns.start
    middle = Folds()
    if width > rows.stop - rows.start:
        centre = slice(*(columns.start + round(share * width) for share in CENTRE))
        middle = _find_middle_fold(
            Strip.of(predictions.grey, leaf, centre, with_steps=True), predictions, size
        )
    folds = middle if middle.found else _find_side_folds(predictions, leaf, size)
    if folds.found and _is_ruled(predictions.grey, leaf):
        return Folds()
    return folds._replace(seen=middle.seen, crease=middle.crease)


def _find_side_folds(predictions: Predictions, leaf: Mask, size: tuple[int, int]) -> Folds:
    """Return the folds at the leaf's two sides. The right side is sought in the mirror image."""
    grey, (_, columns) = predictions.grey, bounding_window(leaf)
    width, paper = columns.stop - columns.start, float(quantile(sample_values(grey, leaf), 0.75))
    running_on, seamed = [], {}
    for side, start in (LEFT, columns.start), (RIGHT, grey.shape[1] - columns.stop):
        if np.median(grey[:, ::-side][:, :4]) > BED * paper:
            running_on.append(side)
            outer = slice(0, start + max(round(OUTER * width), 1))
            strip = Strip.of(grey[:, ::-side], leaf[:, ::-side], outer)
            seams = [
                s
                for s in strip.seams
                if s.stop < start + NEAR * width or find_blank_channel(strip, s)
            ]
            seams = [seam for seam in seams if not is_print(seam, strip, predictions)]
            if seams := find_main_valley(strip, seams, is_at_side=True):
                seamed[side] = strip, seams
    found, slivers = list[Fold](), []
    for side, (strip, seams) in seamed.items():
        seam, depth = seams[-1], max(seam.depth for seam in seams)
        beyond = seam.straightened(strip.strokes)[strip.rows, : max(seam.start, 0)]
        is_blank = np.count_nonzero(beyond) < FEWEST_STROKES
        is_cut_off = strip.strokes[strip.rows, :4].any(axis=1).mean() > CUT_OFF
        gone = np.zeros(grey.shape, bool)
        gone[:, ::-side][:, : strip.lines.shape[1]] = mask_up_to(strip, seam, len(seamed) == 1)
        is_hollow = is_blank and seam.shadow > SOFT
        # Beyond a faint line, marks that end before the scan does may be notes in the margin.
        if runs_across(strip, seam, seam) or not (is_hollow or is_cut_off or depth > LEAD):
            continue
        # A line of small marks is a border of ornaments, unless a facing page begins there.
        is_border = not is_cut_off and strip.shares(seam)[seam.floor] > PRINTED
        if is_border or _holds_chart(predictions, gone[::2, ::2], leaf[::2, ::2]):
            continue
        is_sure = (is_blank or (is_cut_off and running_on == [side])) and seam.shadow > SOFT
        found += _as_folds(side, gone, size, bool(is_sure))
        if is_cut_off:
            slivers.append(side)
    signs = running_on if len(running_on) == 1 else slivers
    return Folds(tuple(found), (), signs[0] if len(signs) == 1 else MIDDLE)


def _holds_chart(predictions: Predictions, beyond: Mask, leaf: Mask) -> bool:
    """Return whether a colour chart lies in these cells, which are then the bed."""
    kept = beyond & (predictions.probability[KEPT] > 0.5)
    if not kept.any():
        return False
    paper = np.maximum(quantile(sample_values(predictions.cells, leaf), 0.75), 1)
    hue, chroma = hue_and_chroma((predictions.cells[kept] / paper)[None])
    return bool(np.mean((chroma > CHART_CHROMA) & ~is_brown(hue)) > CHART_SHARE)


def _is_ruled(grey: Pixels, leaf: Mask) -> bool:
    """Return whether the page is ruled from end to end, as a ledger is."""
    strip = Strip.of(
        grey, leaf, slice(*np.rint(np.multiply((OUTER, 1 - OUTER), grey.shape[1])).astype(int))
    )
    return sum(seam.stop - seam.start <= RULE for seam in strip.seams) >= RULED


def _find_middle_fold(strip: Strip, predictions: Predictions, size: tuple[int, int]) -> Folds:
    """Return the shadow between two leaves, with any stub that lies there."""
    clear = (s for s in strip.seams if s.depth > LEAD or is_clear(strip, s))
    seams = [seam for seam in clear if not is_print(seam, strip, predictions)]
    seams = find_main_valley(strip, seams, is_at_side=False)
    if not seams:
        return Folds()
    left, right, columns = seams[0], max(seams, key=lambda seam: seam.stop), strip.lines.shape[1]
    main, is_crossed = max(seams, key=lambda seam: seam.shadow), runs_across(strip, left, right)
    rows = np.arange(len(strip.lines))
    course = np.polyfit(rows[strip.rows], strip.first + main.floor + main.shifts[strip.rows], 1)
    top, bottom = np.polyval(course, (0, len(rows))) * size[0] / predictions.grey.shape[1]
    crease = Crease(top, bottom, is_crossed, main.shadow <= SOFT and main.depth > LEAD)
    if main.shadow <= SOFT:
        return Folds(crease=crease)
    mirrored = strip._replace(lines=strip.lines[:, ::-1], strokes=strip.strokes[:, ::-1])
    other = left.mirrored(columns)
    band = np.zeros(predictions.grey.shape, bool)
    band[:, strip.first : strip.first + columns] = (
        mask_up_to(strip, right, True) & mask_up_to(mirrored, other, True)[:, ::-1]
    )
    folds = tuple(_as_folds(MIDDLE, band, size, True))
    if is_crossed or not (find_blank_channel(strip, right) or find_blank_channel(mirrored, other)):
        return Folds(seen=folds, crease=crease)
    return Folds(folds, crease=crease)


def _as_folds(side: int, gone: Mask, size: tuple[int, int], is_sure: bool) -> Iterator[Fold]:
    scale = np.divide(size, gone.shape[::-1])
    for line in trace_outlines(gone, 0.5):
        yield Fold(side, as_outline(line * scale, size), is_sure)
