"""Telling the scanner's bed from the paper, and from black print at the leaf's edge."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.lettering import FEWEST_CELLS
from georges_plugin.imaging.layout.predictions import COMPANY, SURE, VISIBLE, Predictions
from georges_plugin.imaging.measures import box_filter, luma, quantile, sample_values
from georges_plugin.imaging.morphology import (
    border_mask,
    closing,
    components,
    despeckle,
    dilate,
    erode,
    geodesic_dilate,
    keep_connected,
    opening,
    square,
)
from georges_plugin.imaging.polygons import OBLONG, convex_hull, fill_polygons, trace_outlines
from georges_plugin.model.arrays import Mask
from georges_plugin.model.labels import TONES

BLACK = 0.45  # of the paper's grey
LEAST_SPILL, LIGHTER = 0.002, 1.06  # of the scan; and a light bed's grey over that of the paper
LONGEST_TAB, SQUAT = 0.3, 5  # of the scan's side, and times its breadth
BAY = 8  # cells that stay clear round litter at a leaf's edge
# Shares of the scan's side: how far a leaf's edge may stray from the network's, and well inside.
FRINGE, INLAND = 0.025, 0.05


def find_spills(predictions: Predictions, rough: Mask, lined: Mask) -> Mask:
    """Return the places where the network's outline has run over the leaf's edge onto a light bed.

    A step in the ground, or `lined` cells, part it from the paper. Unlike a margin, it encloses
    no marks.
    """
    ground, spills = luma(predictions.ground), np.zeros_like(rough)
    steps = cv2.erode(ground, square(5)) < VISIBLE * cv2.dilate(ground, square(5))
    fields = opening(~lined & ~steps, 1)
    marked = (predictions.writing > SURE) | (predictions.probability[TONES] > 0.5)
    for window, part in components(
        keep_connected(fields, ~rough) & rough, LEAST_SPILL * rough.size
    ):
        if np.count_nonzero(marked[window] & erode(convex_hull(part), 2)) < FEWEST_CELLS:
            spill = np.zeros_like(rough)
            spill[window] = part
            near = ground[dilate(spill, 2 * BAY) & rough & ~dilate(spill, BAY / 2)]
            if len(near) and np.median(ground[spill]) > LIGHTER * np.median(near):
                spills |= spill
    return dilate(spills, BAY / 2)


def find_bed(predictions: Predictions, rough: Mask) -> Mask:
    """Return the surround up to its true edge, where it is very dark or red like a finger."""
    paper = np.maximum(quantile(sample_values(predictions.cells, rough), 0.75), 1)
    red, green = (
        plane / tone for plane, tone in zip(cv2.split(predictions.cells)[:2], paper, strict=False)
    )
    black = (green < 0.4) & (predictions.marks[0] < SURE)  # bold letters are no bed
    dark = opening(np.pad(black, 3, "edge"), 1) | opening(np.pad(red > 1.2 * green, 3), 3)
    dark = dark[3:-3, 3:-3]
    return geodesic_dilate(dark & ~rough, dark, round(FRINGE * max(dark.shape)))


def find_printed_bays(predictions: Predictions, rough: Mask) -> Mask:
    """Return the black print near the leaf's edge that looks like the bed.

    A panel is dense with marks, and the bars of a frame run on far into the leaf.
    """
    hull = convex_hull(rough)
    dense = box_filter(predictions.marks[:2].max(axis=0) > 0.5, COMPANY) > SURE
    panels = geodesic_dilate(dense & erode(hull, COMPANY / 2) & ~rough, dense, 2 * COMPANY)
    grey = luma(predictions.cells)
    black = despeckle(grey < BLACK * quantile(sample_values(grey, rough), 0.75))
    beyond = ~dilate(hull, BAY) | border_mask(black.shape, 1)
    bars = black & dilate(hull, 1) & ~geodesic_dilate(black & beyond, black, 2 * BAY)
    inland = erode(rough & ~border_mask(rough.shape, 1), INLAND * max(rough.shape))
    frames = keep_connected(closing(bars, 1), inland & (predictions.marks[0] > SURE)) & bars
    return (
        dilate(panels, COMPANY / 2)
        | dilate(frames, 1)
        | _find_tabs(black & dilate(hull, BAY), rough)
    )


def _find_tabs(black: Mask, rough: Mask) -> Mask:
    """Return the black oblongs at the leaf's edge that bear a light letter, as no clip does."""
    tabs = np.zeros_like(black)
    for window, part in components(keep_connected(black, ~rough), (FRINGE * max(black.shape)) ** 2):
        whole = fill_polygons(trace_outlines(part, 0), part.shape)
        letter = whole & ~part
        is_oblong = opening(np.pad(whole, 3), 2).sum() > OBLONG * whole.size
        has_letter = FEWEST_CELLS < np.count_nonzero(letter) < np.count_nonzero(part) / 2
        is_squat = max(part.shape) < min(LONGEST_TAB * max(black.shape), SQUAT * min(part.shape))
        if is_oblong and has_letter and is_squat:
            tabs[window] |= whole
    return tabs | dilate(tabs, BAY) & ~dilate(black & ~tabs, 2)
