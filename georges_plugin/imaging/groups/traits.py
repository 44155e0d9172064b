"""Measuring how a page is laid out. It must not matter whether the page was taken for a cover."""

import math

import cv2
import numpy as np

from georges_plugin.imaging.layout.predictions import SURE, Predictions
from georges_plugin.imaging.layout.views import PAPER_LEVEL
from georges_plugin.imaging.measures import LUMA, quantile, sample_values
from georges_plugin.imaging.morphology import border_mask, dilate, keep_connected, opening, square
from georges_plugin.imaging.resampling import downsample, resize
from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.labels import KEPT, PAPER, TONES
from georges_plugin.model.profile import Traits

TINTED, TONED, BED = 0.15, 0.3, 0.6  # by these shares a ground differs from the paper
RIM, INLAND, PALE_PICTURE = 4, 14, 12  # cells of the overview
STRAY = 0.008  # of a scan: so much of an edge or a clip may pass for a keepsake
HALF_WRITTEN = 0.06  # the share of marks on a page that counts as half way from blank to full
USUAL_INK = 0.3
DRAWING = 0.05  # of the page: marks that run unbroken so far both ways are no lines of text


def measure_traits(predictions: Predictions, size: tuple[int, int], paper: Floats) -> Traits:
    probability = predictions.raw_probability
    grid = probability.shape[1:]
    change = np.abs(downsample(predictions.ground, grid) / paper - 1).max(axis=2)
    toned, rim = change > TONED, border_mask(grid, 2)
    # What paper runs all round is a picture, whatever the network made of it.
    broad = toned | opening(change > TINTED, PALE_PICTURE)
    framed = broad & ~keep_connected(broad, rim) | toned & ~keep_connected(toned, rim)
    inland, kept = ~border_mask(grid, INLAND), (probability[KEPT] > 0.6) & ~dilate(framed, 2)
    pictures = opening(
        (probability[TONES] > 0.6) | framed | (toned & inland & (_leaf(probability) > 0.5)), 2
    )
    leaf = (_leaf(probability) > 0.5) & (change < BED) | pictures | ~(toned | kept)
    bare = resize(leaf & ~pictures & ~border_mask(grid, RIM), predictions.marks.shape[1:])
    marks = (predictions.marks[0] > 0.5) & bare
    written = _share(marks) / (_share(marks) + HALF_WRITTEN)
    grey = float(paper @ LUMA)
    found = Traits(
        shape=math.log(size[0] / size[1]),
        leaf=_share(leaf),
        bed=_share(toned[border_mask(grid, RIM)]),
        pictures=_share(pictures) ** 0.5,
        drawings=_share(_find_drawings(marks)) ** 0.5,
        keepsakes=max(_share(opening(kept, 1)) - STRAY, 0) ** 0.5,
        marks=written,
        coloured=_share((predictions.marks[2] > SURE) & bare) ** 0.5,
        paper=grey / 255,
        redness=float(paper[0] - paper[1]) / grey,
        yellowness=float(paper[1] - paper[2]) / grey,
        ink=USUAL_INK + (measure_ink(predictions, marks) - USUAL_INK) * min(2 * written, 1),
    )
    return Traits._make(round(value, 3) for value in found)


def measure_paper(predictions: Predictions) -> Floats:
    """Return the colour of the cleaner part of the paper, or else of the scan's lighter part."""
    probability = predictions.raw_probability
    bare = probability[PAPER] > SURE
    colours = downsample(predictions.ground, bare.shape)[bare if bare.mean() > 0.1 else np.s_[:, :]]
    colours = colours.reshape(-1, 3)
    ordered = colours[np.argsort(colours @ LUMA, kind="stable")]
    cleaner = ordered[len(ordered) // 2 : len(ordered) * 9 // 10]
    return np.asarray(np.maximum(quantile(cleaner, 0.5), 16))


def _leaf(probability: Floats) -> Floats:
    return np.asarray(probability[PAPER] + probability[TONES])


def _share(mask: Mask) -> float:
    return np.count_nonzero(mask) / mask.size


def measure_ink(predictions: Predictions, marks: Mask) -> float:
    """Return the grey of these marks, as a share of their paper's."""
    if not marks.any():
        return USUAL_INK
    darkest = cv2.erode(predictions.flat, np.ones((2, 2), np.uint8))[1::2, 1::2]
    return float(quantile(sample_values(darkest, marks), 0.15)) / PAPER_LEVEL


def _find_drawings(marks: Mask) -> Mask:
    side = DRAWING * max(marks.shape)
    runs = cv2.blur(marks.view(np.uint8) * 255, (round(side) | 1, 1)) > 255 / 4
    return np.asarray(cv2.morphologyEx(runs.view(np.uint8), cv2.MORPH_OPEN, square(2 * side)) > 0)
