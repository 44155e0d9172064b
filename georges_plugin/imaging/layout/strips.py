"""A strip of the scan in which a fold may lie, and how its seams stand to the print."""

from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.imaging.layout.predictions import Predictions
from georges_plugin.imaging.layout.seams import END, RULE, Seam, find_seams, remove_letters
from georges_plugin.imaging.measures import quantile
from georges_plugin.imaging.morphology import components, dilate
from georges_plugin.model.arrays import Mask, Pixels

# Shares of its height: how far a sewing hole and a stub reach, and print that runs across a fold.
HOLE, STUB, ACROSS = 0.012, 0.04, 0.02
STROKE = 0.72  # of the grey above and below it: a letter's stroke is darker than this
# Shares of the rows: that have strokes in a blank channel, in a column of print, and in no margin.
BLANK, PRINTED, CROWDED = 0.03, 0.08, 0.24
MOST_CUT = 4  # marks, such as threads and creases, that may lie over a fold
# Depths: of the faintest shadow, of the darkest ruling in lead, and of a pale and a black rule.
SOFT, LEAD, INKED, BLACK = 0.05, 0.15, 0.3, 0.5
FADED = 0.6  # of its depth, where a rule has ended


class Strip(NamedTuple):
    """A strip is some columns of the working copy, from `first` on. The leaf has its `rows`.

    `lines` is their grey without letters, and `strokes` are those letters.
    """

    first: int
    rows: slice
    lines: Pixels
    strokes: Mask
    seams: list[Seam]

    @classmethod
    def of(cls, grey: Pixels, leaf: Mask, columns: slice, with_steps: bool = False) -> "Strip":
        part = np.ascontiguousarray(grey[:, columns])
        widths = np.count_nonzero(leaf[:, columns], axis=1)
        inside = np.flatnonzero(widths >= widths.max() / 3)
        rows = slice(int(inside[0]), int(inside[-1]) + 1)
        lines = remove_letters(part, rows.stop - rows.start)
        strokes = part < cv2.convertScaleAbs(lines, alpha=STROKE)
        strokes[: rows.start] = strokes[rows.stop :] = False
        return cls(columns.start, rows, lines, strokes, find_seams(lines, rows, with_steps))

    @property
    def length(self) -> int:
        return int(self.rows.stop - self.rows.start)

    def shares(self, seam: Seam) -> np.ndarray:
        """Return the share of the rows that have a stroke, for each column along a seam."""
        return np.asarray(seam.straightened(self.strokes)[self.rows].mean(axis=0))


def find_main_valley(strip: Strip, seams: list[Seam], is_at_side: bool) -> list[Seam]:
    """Return the most marked seam, with those beside it that no print parts from it: a stub."""
    if not seams:
        return []
    main = max(seams, key=lambda seam: seam.depth * (seam.stop - seam.start))
    shares = strip.shares(main)
    return [
        seam
        for seam in seams
        if abs(seam.start - main.start) < STUB * strip.length
        if seam is main or not is_at_side or _is_beside(seam, main, strip.rows)
        if seam is main or seam.depth > LEAD or (seam.shadow > SOFT and is_clear(strip, seam))
        if (shares[min(seam.stop, main.stop) : max(seam.start, main.start, 0)] < PRINTED).all()
    ]


def is_clear(strip: Strip, seam: Seam) -> bool:
    return bool(strip.shares(seam)[seam.floor] < BLANK)


def _is_beside(seam: Seam, other: Seam, rows: slice) -> bool:
    """Return whether two seams keep apart. Two that cross are two guesses at the same line."""
    gaps = (seam.floor + seam.shifts - other.floor - other.shifts)[rows]
    return bool(gaps.min() >= -RULE / 2 or gaps.max() <= RULE / 2)


def is_print(seam: Seam, strip: Strip, predictions: Predictions) -> bool:
    """Return whether a line may be the page's own: the haze of a column of letters, or a rule.

    A rule is thin and dark. It fades in a margin, or else the page has no margins to tell by.
    """
    if seam.shadow < SOFT and strip.shares(seam)[seam.floor] > PRINTED:
        return True
    around = seam.straightened(strip.lines)[:, max(seam.floor - RULE, 0) : seam.floor + RULE + 1]
    depths = 1 - around.min(axis=1) / (around.max(axis=1) + 1.0)
    usual, rows, end = float(np.median(depths[strip.rows])), strip.rows, round(END * strip.length)
    ends = depths[max(rows.start - end, 0) : rows.start + end], depths[rows.stop - end :][: 2 * end]
    fades = min(quantile(at_end, 0.3) for at_end in ends) < FADED * usual
    if usual > BLACK and seam.shadow < usual / 2 and fades:
        return True
    written = (predictions.writing[rows.start // 2 : rows.stop // 2] > 0.5).mean(axis=1)
    has_no_margins = min(written[: end // 2 + 1].max(), written[-end // 2 :].max()) > CROWDED
    return bool(has_no_margins and seam.stop - seam.start <= RULE and seam.depth > INKED)


def find_blank_channel(strip: Strip, seam: Seam) -> int | None:
    """Return the first column to the right of a seam's floor where no print lies, if it is near."""
    first, last = seam.floor, seam.stop + round(HOLE * strip.length)
    shares = strip.shares(seam)[max(first, 0) : last]
    blank = np.flatnonzero(np.maximum(shares[1:], shares[:-1]) < BLANK)
    return max(first, 0) + int(blank[0]) if len(blank) else None


def runs_across(strip: Strip, left: Seam, right: Seam) -> bool:
    """Return whether several words run over these seams, or one line runs far across them."""
    if max(_count_words_over(strip, left), _count_words_over(strip, right)) > MOST_CUT:
        return True
    reach = round(ACROSS * strip.length)
    if left.start < reach or right.stop + reach > strip.lines.shape[1]:
        return False
    span = left.straightened(strip.strokes)[strip.rows, left.start - reach : right.stop + reach]
    joined = cv2.morphologyEx(span.view(np.uint8), cv2.MORPH_CLOSE, np.ones((3, 7), np.uint8))
    end = round(END * strip.length)
    marks = components(cv2.dilate(joined, np.ones((3, 1), np.uint8))[end:-end] > 0)
    return any(mark.shape[1] == span.shape[1] for _, mark in marks)


def _count_words_over(strip: Strip, seam: Seam) -> int:
    """Return how many marks go on from the right of a seam to well beyond its floor."""
    reach = max(round(HOLE * strip.length / 2), 2)
    if seam.floor < reach:
        return 0
    span = seam.straightened(strip.strokes)[strip.rows, seam.floor - reach : seam.stop + reach]
    return sum(mark.shape[1] == span.shape[1] for _, mark in components(np.ascontiguousarray(span)))


def mask_up_to(strip: Strip, seam: Seam, with_holes: bool) -> Mask:
    """Return all to the left of a seam's far bank, short of the print.

    A hand may write right into the shadow, and then the cut runs along the seam's floor. Small
    marks that lie on the floor are sewing holes, and go `with_holes`.
    """
    width, channel = strip.lines.shape[1], find_blank_channel(strip, seam)
    at_floor = seam.before(seam.floor + 1, width)
    if channel is None:
        return at_floor
    printed = np.flatnonzero(strip.shares(seam)[channel:] > PRINTED)
    edge = min(max(seam.stop + 2, channel + 1), channel + printed[0] - 2 if len(printed) else width)
    limits, reach = np.full(len(strip.lines), max(edge, channel)), round(HOLE * strip.length)
    holes, words, start = limits.copy(), 0, max(seam.start, 0)
    for (rows, columns), _ in components(dilate(seam.straightened(strip.strokes), 2)[:, start:]):
        first, last = start + columns.start, start + columns.stop
        is_on_floor = first < seam.floor - 1 and last <= seam.floor + reach + 2
        if is_on_floor and with_holes:
            holes[rows] = np.maximum(holes[rows], last)
        elif not is_on_floor and first < edge and min(last - first, rows.stop - rows.start) > RULE:
            limits[rows] = np.minimum(limits[rows], max(first, seam.floor + 1))
            words += last > edge + 2 and first > seam.floor - reach
    if words > MOST_CUT:
        return at_floor
    return seam.before(np.where(limits < edge, limits, holes), width)
