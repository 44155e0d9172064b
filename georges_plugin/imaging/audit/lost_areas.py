"""Colours and tones that the scan has and the cleaned page has not. All is in cells."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.bed import FRINGE
from georges_plugin.imaging.layout.hues import (
    INK_CHROMA,
    chroma_of,
    coloured_strokes,
    hue_and_chroma,
    is_brown,
)
from georges_plugin.imaging.layout.kinds import WHITE
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.lettering import FEWEST_CELLS
from georges_plugin.imaging.layout.predictions import VISIBLE
from georges_plugin.imaging.measures import box_filter, luma, quantile, sample_values
from georges_plugin.imaging.morphology import Window, components, dilate, erode, opening, square
from georges_plugin.model.arrays import Floats, Mask, Pixels

DEEP = 0.2  # under the paper's grey
DETAILED = 0.005  # the change of tone in a cell
TORN = 300  # cells
COVER = 0.45  # darker than this, or with no channel over this share of the lightest, it is no paper
CHANGED = 12  # greys


def paper_colour(scan: Pixels) -> Floats:
    rows, columns = scan.shape[:2]
    middle = scan[rows // 8 : rows - rows // 8 : 6, columns // 8 : columns - columns // 8 : 6]
    return np.asarray(np.maximum(quantile(middle.reshape(-1, 3), 0.75), 16))


def _inland(layout: Layout) -> Mask:
    return ~dilate(layout.surround, FRINGE * max(layout.shape) / 2)


def lost_colours(layout: Layout, cleaned: Pixels, meant: Mask) -> list[Window]:
    """Return the windows round coloured strokes that have come out grey or white."""
    coloured = coloured_strokes(layout.predictions, _inland(layout) & layout.paper & ~meant)
    if cleaned.ndim == 3:
        coloured &= cv2.dilate(chroma_of(cleaned), square(3)) < 255 * INK_CHROMA / 3
    groups = components(dilate(coloured, 3))
    return [at for at, part in groups if np.count_nonzero(part & coloured[at]) >= 4 * FEWEST_CELLS]


def lost_tones(layout: Layout, cleaned: Pixels, meant: Mask) -> list[Window]:
    """Dark areas that have turned white, in or beside a picture, or with a picture's detail."""
    scan, paper = layout.predictions.cells, paper_colour(layout.predictions.cells)
    if layout.paper.any():
        paper = np.maximum(quantile(sample_values(scan, layout.paper), 0.75), 16)
    depth = 1 - cv2.GaussianBlur(luma(scan), (0, 0), 1) / luma(paper.astype(np.float32)[None, None])
    white = (luma(cleaned) > WHITE + 2) & ~meant
    gone = opening((depth > DEEP) & white & _inland(layout), 2)
    gone |= opening((depth > 1 - VISIBLE) & white & erode(layout.pictures, 1), 1)
    if np.count_nonzero(gone) < TORN / 3:
        return []
    slopes = (np.abs(cv2.Sobel(depth, cv2.CV_32F, *axis, scale=1 / 8)) for axis in ((1, 0), (0, 1)))
    detail = np.minimum(*(box_filter(slope, 9) for slope in slopes))
    hue, chroma = hue_and_chroma(scan / paper)
    stained, beside = is_brown(hue) & (chroma > INK_CHROMA / 2), dilate(layout.pictures, 3)
    stained |= dilate(luma(cleaned) < 128, 6)  # the detail there is that of strokes in a shadow
    found = []
    for at, part in components(gone, TORN / 3):
        is_busy = np.median(detail[at][part]) > DETAILED and stained[at][part].mean() < 0.5
        if beside[at][part].mean() > 0.1 or (is_busy and np.count_nonzero(part) > TORN):
            found.append(at)
    return found


def is_bleached(scan: Pixels, cleaned: Pixels) -> bool:
    """Whether a page that is too dark or too vivid for a blank leaf has come out as one."""
    colour = paper_colour(scan) / 255
    is_cover = colour.mean() < COVER or colour.min() < COVER * colour.max()
    return bool(is_cover and np.percentile(luma(cleaned)[::2, ::2], 0.5) > VISIBLE * 255)


def is_changed_in_vain(layout: Layout, cleaned: Pixels) -> bool:
    """Whether a picture with no paper round it has other tones now, and shows none of its own."""
    if np.count_nonzero(layout.paper) > np.count_nonzero(layout.pictures) / 8:
        return False
    before, after = (
        np.atleast_3d(page)[layout.pictures] for page in (layout.predictions.cells, cleaned)
    )
    if not len(before):
        return False
    change = np.abs(before[::7].astype(np.int16) - after[::7]).mean()
    return bool(change > CHANGED and np.percentile(after[::7].min(axis=1), 80) < VISIBLE * 255)
