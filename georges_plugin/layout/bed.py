"""Telling the scanner's bed from the paper, and from black print at the leaf's edge."""

import cv2
import numpy as np

from georges_plugin.layout.lettering import FEWEST_CELLS
from georges_plugin.layout.maps import (
    among,
    averaged,
    closed,
    connected_to,
    frame,
    grown,
    opened,
    parts,
    quantile,
    shrunk,
    spread,
    square,
    unspeckled,
)
from georges_plugin.layout.outlines import OBLONG, filled, hull_of, traced
from georges_plugin.layout.sight import COMPANY, SURE, VISIBLE, Sight
from georges_plugin.layout.survey import luma
from georges_plugin.model.arrays import Mask
from georges_plugin.model.regions import TONES

BLACK = 0.45  # of the paper's grey
LEAST_SPILL, LIGHTER = 0.002, 1.06  # of the scan; and a light bed's grey over that of the paper
LONGEST_TAB, SQUAT = 0.3, 5  # of the scan's side, and times its breadth
BAY = 8  # cells that stay clear round litter at a leaf's edge
FRINGE = 0.025  # of the scan's side: how far in from the network's outline a leaf's edge may stray


def find_spills(sight: Sight, rough: Mask, lined: Mask) -> Mask:
    """Return the places where the network's outline has run over the leaf's edge onto a light bed.

    A step in the ground, or `lined` cells, part it from the paper. Unlike a margin, it encloses
    no marks.
    """
    ground, spills = luma(sight.ground), np.zeros_like(rough)
    steps = cv2.erode(ground, square(5)) < VISIBLE * cv2.dilate(ground, square(5))
    fields = opened(~lined & ~steps, 1)
    marked = (sight.writing > SURE) | (sight.regions[TONES] > 0.5)
    for window, part in parts(connected_to(fields, ~rough) & rough, LEAST_SPILL * rough.size):
        if np.count_nonzero(marked[window] & shrunk(hull_of(part), 2)) < FEWEST_CELLS:
            spill = np.zeros_like(rough)
            spill[window] = part
            near = ground[grown(spill, 2 * BAY) & rough & ~grown(spill, BAY / 2)]
            if len(near) and np.median(ground[spill]) > LIGHTER * np.median(near):
                spills |= spill
    return grown(spills, BAY / 2)


def find_bed(sight: Sight, rough: Mask) -> Mask:
    """The surround up to its true edge, where it is far darker than paper, or red like a finger."""
    paper = np.maximum(quantile(among(sight.cells, rough), 0.75), 1)
    red, green = (
        plane / tone for plane, tone in zip(cv2.split(sight.cells)[:2], paper, strict=False)
    )
    black = (green < 0.4) & (sight.marks[0] < SURE)  # bold letters are no bed
    dark = opened(np.pad(black, 3, "edge"), 1) | opened(np.pad(red > 1.2 * green, 3), 3)
    dark = dark[3:-3, 3:-3]
    return spread(dark & ~rough, dark, round(FRINGE * max(dark.shape)))


def printed_bays(sight: Sight, rough: Mask) -> Mask:
    """Return the black print near the leaf's edge that looks like the bed.

    A panel is dense with marks, and the bars of a frame run on far into the leaf.
    """
    hull = hull_of(rough)
    dense = averaged(sight.marks[:2].max(axis=0) > 0.5, COMPANY) > SURE
    panels = spread(dense & shrunk(hull, COMPANY / 2) & ~rough, dense, 2 * COMPANY)
    grey = luma(sight.cells)
    black = unspeckled(grey < BLACK * quantile(among(grey, rough), 0.75))
    beyond = ~grown(hull, BAY) | frame(black.shape, 1)
    bars = black & grown(hull, 1) & ~spread(black & beyond, black, 2 * BAY)
    inland = shrunk(rough & ~frame(rough.shape, 1), 2 * FRINGE * max(rough.shape))
    frames = connected_to(closed(bars, 1), inland & (sight.marks[0] > SURE)) & bars
    return grown(panels, COMPANY / 2) | grown(frames, 1) | _tabs(black & grown(hull, BAY), rough)


def _tabs(black: Mask, rough: Mask) -> Mask:
    """Return the black oblongs at the leaf's edge that bear a light letter, as no clip does."""
    tabs = np.zeros_like(black)
    for window, part in parts(connected_to(black, ~rough), (FRINGE * max(black.shape)) ** 2):
        whole = filled(traced(part, 0), part.shape)
        letter = whole & ~part
        is_oblong = opened(np.pad(whole, 3), 2).sum() > OBLONG * whole.size
        has_letter = FEWEST_CELLS < np.count_nonzero(letter) < np.count_nonzero(part) / 2
        is_squat = max(part.shape) < min(LONGEST_TAB * max(black.shape), SQUAT * min(part.shape))
        if is_oblong and has_letter and is_squat:
            tabs[window] |= whole
    return tabs | grown(tabs, BAY) & ~grown(black & ~tabs, 2)
