"""Colours and tones that the scan has and the cleaned page has not."""

import cv2
import numpy as np

from georges_plugin.layout.hues import hue_and_chroma, is_brown
from georges_plugin.layout.maps import (
    Window,
    averaged,
    connected_to,
    frame,
    grown,
    opened,
    parts,
    square,
)
from georges_plugin.layout.survey import luma
from georges_plugin.model.arrays import Floats, Mask, Pixels

# Lengths are in cells of two pixels of the working copy.
COLOURED, COLOURLESS, TOO_DARK = 0.14, 0.03, 0.3  # two chromas, and a lightness
FEWEST_COLOURED, FEWEST_TONED = 14, 500  # cells
BED, BINDING = 0.4, 0.03  # of the paper's grey; and how far from it, as a share of the page
EDGE_ZONE = 0.03  # of the page; what lies or reaches there may be the bed or the binding
DEEP, BLACK = 0.22, 0.85  # under the paper's grey; what is black is a bed or a border
NEAR_WHITE, STAINED = 250, 0.07  # a grey, and a brown chroma
DETAILED = 0.005  # the change of tone in a cell
BLEACHED, DARK_COVER, VIVID_COVER = 0.995, 0.45, 0.55  # share of white; lightness; saturation
CHANGED, PAPER_WHITE, LEAST_PAPER = 10, 230, 0.2  # two greys, and a share of the page


def _middle(page: Pixels) -> Pixels:
    rows, columns = page.shape[:2]
    return page[rows // 8 : rows - rows // 8 : 3, columns // 8 : columns - columns // 8 : 3]


def paper_colour(scan: Pixels) -> Floats:
    return np.maximum(np.percentile(_middle(scan), 75, axis=(0, 1)), 16).astype(np.float32)


def _off_the_edge(mask: Mask) -> Mask:
    edge = frame(mask.shape, max(round(EDGE_ZONE * max(mask.shape)), 1))
    return mask & ~connected_to(mask, edge)


def lost_colours(scan: Pixels, cleaned: Pixels) -> list[Window]:
    """A colour counts if it is no brown, either as it is or against the paper."""
    coloured, smooth = np.ones(scan.shape[:2], bool), cv2.blur(scan, (2, 2))
    paper = paper_colour(scan)
    for white in paper, np.full(3, 255, np.float32):
        relative = cv2.transform(smooth.astype(np.float32), np.diag(1 / white))
        hue, chroma = hue_and_chroma(relative)
        coloured &= (chroma > COLOURED) & ~is_brown(hue) & (luma(relative) > TOO_DARK)
    bed = opened(luma(smooth) < BED * luma(paper[None, None]).item(), 3)
    coloured &= ~grown(connected_to(bed, frame(bed.shape, 2)), BINDING * max(bed.shape))
    if cleaned.ndim == 3:
        left = cv2.dilate(hue_and_chroma(cleaned / np.float32(255))[1], square(3))
        coloured &= left < COLOURLESS
    groups = parts(_off_the_edge(grown(coloured, 3)))
    return [at for at, group in groups if np.count_nonzero(group & coloured[at]) >= FEWEST_COLOURED]


def lost_tones(scan: Pixels, cleaned: Pixels) -> list[Window]:
    """Dark areas with detail in both directions, which have turned white. Stains aside."""
    paper = paper_colour(scan)
    depth = 1 - cv2.GaussianBlur(luma(scan), (0, 0), 1) / luma(paper[None, None])
    dark = _off_the_edge(opened(depth > DEEP, 1)) & (depth < BLACK)
    gone = opened(dark & (luma(cleaned) >= NEAR_WHITE), 2)
    if np.count_nonzero(gone) < FEWEST_TONED:
        return []
    across, down = (
        np.abs(cv2.Sobel(depth, cv2.CV_32F, *axis, scale=1 / 8)) for axis in ((1, 0), (0, 1))
    )
    detail = np.minimum(averaged(across, 9), averaged(down, 9))
    hue, chroma = hue_and_chroma(scan / paper)
    stained = is_brown(hue) & (chroma > STAINED)
    return [
        at
        for at, part in parts(gone, FEWEST_TONED)
        if np.median(detail[at][part]) > DETAILED and stained[at][part].mean() < 0.5
    ]


def is_bleached(scan: Pixels, cleaned: Pixels) -> bool:
    """Whether a page that is too dark or too vivid for a blank leaf has come out as one."""
    colour = paper_colour(scan) / 255
    is_cover = colour.mean() < DARK_COVER or np.ptp(colour) > VIVID_COVER * colour.max()
    return bool(is_cover and np.mean(luma(cleaned) > 200) > BLEACHED)


def is_changed_in_vain(scan: Pixels, cleaned: Pixels) -> bool:
    """Whether the page has other tones now, and yet shows hardly any white paper for it."""
    before, after = (np.atleast_3d(_middle(page)) for page in (scan, cleaned))
    change = np.abs(before.astype(np.int16) - after).mean()
    return bool(change > CHANGED and np.mean(after.min(axis=2) >= PAPER_WHITE) < LEAST_PAPER)
