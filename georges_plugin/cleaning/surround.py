"""What lies around the leaf and goes, and the writing there that stays."""

import cv2
import numpy as np

from georges_plugin.layout.finding import Layout
from georges_plugin.layout.maps import (
    averaged,
    connected_to,
    fitted,
    frame,
    grown,
    parts,
    square,
    variety,
)
from georges_plugin.layout.survey import Survey
from georges_plugin.layout.views import BROADEST_STROKE
from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.regions import SURROUND

RIM, FRINGE = 0.004, 0.025  # shares of the page: the leaf's outline, and where its edges stray
MAYBE_WRITING, SURELY_WRITING = 0.25, 0.8  # odds
FEWEST_CELLS = 10  # of sure writing in one group
EDGE_SLENDERNESS = 12  # an upright line this many times as long as wide is an edge
RULED = 0.5  # unless this share of it is sure: then it is a printed frame
BESIDE, LONG_RULE = 0.01, 0.15  # shares of the page
CALM, RULE_DARKNESS, LONE = 0.1, 0.45, 0.4  # two shares of the paper's grey, and one of the cells
LEVELS = 200  # of the paper's grey: in 8 bits, its changes are found much faster
ONE_WAY = 0.12  # a `variety`
DARK_BED = 90  # a grey
BEDLIKE, BARELY_WRITTEN, MOSTLY_FOUND = 0.35, 0.15, 0.9  # odds, and two shares of a black strip
VISIBLE = 0.08  # darkness
SURELY_LIGHT, PLAINLY_LIGHT, FEWEST_LIGHT_CELLS = 0.7, 0.95, 25


def clutter(layout: Layout, darkness: Floats) -> Mask:
    """The cells to make white: the surround and what strays from it, but no writing."""
    side, surround = max(layout.shape), layout.surround
    marks = layout.marks.copy()
    ground = cv2.morphologyEx(layout.cells[..., 1], cv2.MORPH_CLOSE, square(BROADEST_STROKE))
    marks[surround & (ground < DARK_BED)] = 0  # nobody writes in dark ink on that
    outside = grown(surround, RIM * side)
    fringe = grown(surround | frame(layout.shape, 1), FRINGE * side)
    stray = fringe & (darkness > VISIBLE) & ~grown(marks > MAYBE_WRITING, 2)
    stray = grown(connected_to(stray, outside | frame(layout.shape, 2)), 1)
    writing = np.zeros_like(surround)
    for window, group in parts(grown((marks > MAYBE_WRITING) & fringe, 2)):
        odds, outlying = marks[window][group], outside[window][group].mean()
        sure = np.count_nonzero(odds > SURELY_WRITING)
        is_edge = len(group) > EDGE_SLENDERNESS * np.count_nonzero(group) / len(group)
        is_rule = sure > RULED * np.sum(odds > MAYBE_WRITING)
        is_edge &= not is_rule
        if outlying > 0.3 and variety(layout.cells[window][..., 1], group) < ONE_WAY:
            continue
        is_inside = not is_edge and outlying < 0.3
        if is_inside or (sure >= FEWEST_CELLS and not (is_edge and outlying > 0.5)):
            writing[window] |= group
    return np.asarray(((outside | stray) & ~writing) | _black_borders(layout))


def _black_borders(layout: Layout) -> Mask:
    """Long black strips that look more like the bed than like print. They go whole."""
    found = np.zeros(layout.shape, bool)
    for window, part in parts(layout.cells[..., 1] < DARK_BED, LONG_RULE * max(layout.shape)):
        is_bed = layout.odds[SURROUND][window][part].mean() > BEDLIKE
        is_unwritten = np.mean(layout.marks[window][part] > SURELY_WRITING) < BARELY_WRITTEN
        if is_bed and is_unwritten and not layout.surround[window][part].mean() > MOSTLY_FOUND:
            found[window] |= part & (max(part.shape) > LONG_RULE * max(layout.shape))
    return grown(found, 1)


def lone_rules(survey: Survey, darkness: Floats) -> Mask:
    """Long, dark lines with the same paper on both sides. They are printed, and no leaf's edge."""
    shape, side = darkness.shape, max(darkness.shape)
    relative = cv2.convertScaleAbs(survey.relative, alpha=LEVELS)
    reach = square(2 * BESIDE * max(survey.depth.shape))
    change = np.atleast_3d(cv2.morphologyEx(relative, cv2.MORPH_GRADIENT, reach))
    on_paper = (np.maximum.reduce(cv2.split(change)) < CALM * LEVELS) & (
        np.abs(survey.depth) < CALM
    )
    dark, found = darkness > RULE_DARKNESS, np.zeros(shape, bool)
    lone = dark & fitted(on_paper, shape) & (averaged(dark, 4 * BESIDE * side) < LONE)
    for window, part in parts(lone & ~frame(shape, max(round(BESIDE * side), 1)), LONG_RULE * side):
        found[window] |= part & (max(part.shape) > LONG_RULE * side)
    return grown(found, 2 * BESIDE * side) & grown(dark, 1)


def lettering_on_dark(layout: Layout, where: Mask) -> Mask:
    """A box around each line of light letters. They need their ground to be seen."""
    letters, found = (layout.light_marks > SURELY_LIGHT) & where, np.zeros(layout.shape, bool)
    lines = cv2.dilate((averaged(letters, 3) > 0.3).view(np.uint8), np.ones((7, 15), np.uint8))
    for window, line in parts(lines.view(bool)):
        odds = layout.light_marks[window][line & letters[window]]
        is_plain = np.count_nonzero(odds > PLAINLY_LIGHT) >= FEWEST_CELLS
        found[window] |= is_plain and len(odds) >= FEWEST_LIGHT_CELLS
    return found
