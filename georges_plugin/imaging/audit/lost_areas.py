"""Colours and tones that the scan has and the cleaned page has not. All is in cells."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.bed import FRINGE
from georges_plugin.imaging.layout.hues import (
    STAIN_CHROMA,
    find_coloured_strokes,
    hue_and_chroma,
    is_brown,
    measure_chroma,
)
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.lettering import LINE_CELLS
from georges_plugin.imaging.layout.predictions import VISIBLE
from georges_plugin.imaging.measures import box_filter, luma, quantile, sample_values
from georges_plugin.imaging.morphology import Window, components, dilate, erode, opening, square
from georges_plugin.model.arrays import Floats, Mask, Pixels

SHALLOW, DEEP = 0.08, 0.2  # under the paper's grey
DETAILED = 0.005  # the change of tone in a cell
NICKED, TORN = 100, 300  # cells that are lost: beside a picture, and anywhere
COVER = 0.45  # darker than this, or with no channel over this share of the lightest, it is no paper
CHANGED = 12  # greys
GREY_CHROMA, BLANK = 8.5, 252  # greys of the cleaned page


def measure_middle_colour(scan: Pixels) -> Floats:
    rows, columns = scan.shape[:2]
    middle = scan[rows // 8 : rows - rows // 8 : 6, columns // 8 : columns - columns // 8 : 6]
    return np.asarray(np.maximum(quantile(middle.reshape(-1, 3), 0.75), 16))


def _mask_inland(layout: Layout) -> Mask:
    return ~dilate(layout.surround, FRINGE * max(layout.shape) / 2)


def find_lost_colours(layout: Layout, cleaned: Pixels, meant: Mask) -> list[Window]:
    """Return the windows round coloured strokes that have come out grey or white."""
    coloured = find_coloured_strokes(
        layout.predictions, _mask_inland(layout) & layout.paper & ~meant
    )
    if cleaned.ndim == 3:
        coloured &= cv2.dilate(measure_chroma(cleaned), square(3)) < GREY_CHROMA
    groups = components(dilate(coloured, 3))
    return [at for at, part in groups if np.count_nonzero(part & coloured[at]) >= LINE_CELLS]


def find_lost_tones(layout: Layout, cleaned: Pixels, meant: Mask) -> list[Window]:
    """Return the dark areas that have turned white, if they are of or beside a picture."""
    scan, paper = layout.predictions.cells, measure_middle_colour(layout.predictions.cells)
    if layout.paper.any():
        paper = np.maximum(quantile(sample_values(scan, layout.paper), 0.75), 16)
    depth = 1 - cv2.GaussianBlur(luma(scan), (0, 0), 1) / luma(paper.astype(np.float32)[None, None])
    white = (luma(cleaned) > BLANK) & ~meant
    gone = opening((depth > DEEP) & white & _mask_inland(layout), 2)
    gone |= opening((depth > SHALLOW) & white & erode(layout.pictures, 1), 1)
    if np.count_nonzero(gone) < NICKED:
        return []
    slopes = (np.abs(cv2.Sobel(depth, cv2.CV_32F, *axis, scale=1 / 8)) for axis in ((1, 0), (0, 1)))
    detail = np.minimum(*(box_filter(slope, 9) for slope in slopes))
    hue, chroma = hue_and_chroma(scan / paper)
    stained, beside = is_brown(hue) & (chroma > STAIN_CHROMA), dilate(layout.pictures, 3)
    stained |= dilate(luma(cleaned) < 128, 6)  # the detail there is that of strokes in a shadow
    found = []
    for at, part in components(gone, NICKED):
        is_busy = np.median(detail[at][part]) > DETAILED and stained[at][part].mean() < 0.5
        if beside[at][part].mean() > 0.1 or (is_busy and np.count_nonzero(part) > TORN):
            found.append(at)
    return found


def is_bleached(scan: Pixels, cleaned: Pixels) -> bool:
    """Return whether a page that is too dark or too vivid for a blank leaf has come out as one."""
    colour = measure_middle_colour(scan) / 255
    is_cover = colour.mean() < COVER or colour.min() < COVER * colour.max()
    return bool(is_cover and np.percentile(luma(cleaned)[::2, ::2], 0.5) > VISIBLE * 255)


def is_changed_in_vain(layout: Layout, cleaned: Pixels) -> bool:
    """Return whether a picture without paper round it has changed, and shows no white."""
    if np.count_nonzero(layout.paper) > np.count_nonzero(layout.pictures) / 8:
        return False
    before, after = (
        np.atleast_3d(page)[layout.pictures] for page in (layout.predictions.cells, cleaned)
    )
    if not len(before):
        return False
    change = np.abs(before[::7].astype(np.int16) - after[::7]).mean()
    return bool(change > CHANGED and np.percentile(after[::7].min(axis=1), 80) < VISIBLE * 255)
