"""Naming clusters paper, text or picture, by what most of each shows."""

import cv2
import numpy as np
from scipy.ndimage import binary_fill_holes

from georges_plugin.imaging.layout.kinds import classify_page
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.survey import Survey
from georges_plugin.imaging.morphology import components, dilate, keep_connected, opening, square
from georges_plugin.imaging.resampling import resize
from georges_plugin.imaging.segmentation.names import PAPER, PICTURE, TEXT
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.kinds import AS_SCANNED, Verdict

MARKED, STROKE = 0.3, 0.95  # a mark's probability, and its grey as a share of its paper's
CORE = 0.7  # paler than this, the lines of close text run together
MIN_PICTURE = 20  # square letters
DRAWING = 4  # letters, in both directions


def name_clusters(clusters: np.ndarray, survey: Survey, layout: Layout) -> Pixels:
    """Return a label for each cell of the survey, given the number of its cluster."""
    letter, shape = survey.letter, clusters.shape
    marked = resize(cv2.dilate(layout.dark_marks, square(3)), shape) > MARKED
    strokes = marked & (survey.tone < STROKE * (1 - survey.depth))
    cores = strokes & (survey.tone < CORE * (1 - survey.depth))
    is_whole = classify_page(layout) == Verdict(AS_SCANNED)
    toned = resize(layout.pictures | layout.kept | is_whole, shape)
    pictorial = toned | _find_drawings(cores, letter)
    written = dilate(strokes, letter / 4) & ~pictorial

    sizes = np.maximum(np.bincount(clusters.ravel()), 1)
    pictured, inked = (
        np.bincount(clusters.ravel(), cue.ravel()) / sizes for cue in (pictorial, written)
    )
    # Clusters also hold what only looks like them: the edge of a leaf, a title as dark as a photo.
    is_picture = (pictured > 0.2) & (pictured > inked / 2)
    text = written | ((is_picture | (inked > 0.15))[clusters] & dilate(strokes, 0.75 * letter))
    labels = np.where(text, TEXT, PAPER).astype(np.uint8)
    # A sky is clustered with the paper, so a picture is filled out to its outline.
    claimed = keep_connected(
        pictorial | (is_picture[clusters] & dilate(pictorial, letter / 2)), pictorial
    )
    for window, part in components(claimed, MIN_PICTURE * letter**2):
        if (pictured > 0.1)[clusters[window][part]].mean() > 0.2:
            labels[window][part] = PICTURE
    labels[toned] = PICTURE
    return labels


def _find_drawings(strokes: Mask, letter: float) -> Mask:
    """Return woodcuts and ornaments: strokes that are larger than letters, denser than rules."""
    found = np.zeros_like(strokes)
    for window, part in components(strokes, 2 * letter**2):
        if min(part.shape) > DRAWING * letter:
            # Without the lone lines that join it to a border, or to the text beside it.
            body = opening(np.pad(binary_fill_holes(dilate(part, letter / 4)), 1), letter)[
                1:-1, 1:-1
            ]
            if body.any() and part[body].mean() > 0.12:
                found[window] |= body
    return found
