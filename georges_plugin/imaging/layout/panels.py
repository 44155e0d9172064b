"""Shaded cells and highlighting that are too thin for the overview to show."""

from collections.abc import Iterator

import cv2
import numpy as np

from georges_plugin.imaging.layout.hues import STAIN_CHROMA, hue_and_chroma, is_brown
from georges_plugin.imaging.layout.predictions import PLAIN_STROKE, SURE, VISIBLE, Predictions
from georges_plugin.imaging.layout.views import BROADEST_STROKE
from georges_plugin.imaging.morphology import components, dilate, opening, square
from georges_plugin.imaging.polygons import OBLONG, area, fill_polygons, trace_outlines
from georges_plugin.model.arrays import Floats
from georges_plugin.model.labels import TONES

SMALLEST_PANEL, NOTICEABLE = 200, 0.08  # cells; and the share by which an even tint may vary
HIGHLIGHTER, VIVIDEST_STAIN = 0.3, 0.4  # chromas


def find_panels(predictions: Predictions) -> Iterator[Floats]:
    """Yield each even, oblong tint that lies on paper and is neither a stain nor a bold word."""
    ground, paper = (
        cv2.morphologyEx(predictions.cells, cv2.MORPH_CLOSE, square(side))
        for side in (BROADEST_STROKE / 2, 3 * BROADEST_STROKE)
    )
    colours = cv2.divide(ground, paper, scale=255)
    tones = np.minimum.reduce(cv2.split(colours)) / np.float32(255)
    for window, part in components(opening(tones < PLAIN_STROKE, 3), SMALLEST_PANEL):
        corners = cv2.boxPoints(
            cv2.minAreaRect(trace_outlines(part, 0, window)[0].astype(np.float32))
        )
        if np.count_nonzero(part) < OBLONG * area(corners):
            continue
        colour = np.median(colours[window][part], axis=0) / 255
        is_even = np.mean(np.abs(tones[window][part] - colour.min()) < NOTICEABLE) > 0.7
        if (
            colour.max() < 0.4 or predictions.marks[0][window][part].mean() > 0.7 or not is_even
        ):  # ink
            continue
        hue, chroma = hue_and_chroma(colour[None, None])
        is_stain = is_brown(hue).item() and STAIN_CHROMA < chroma.item() < VIVIDEST_STAIN
        inside = fill_polygons([corners], tones.shape)
        ring = dilate(inside, 4) & ~dilate(inside, 3)
        on_paper = np.count_nonzero(ring & (tones > VISIBLE) & (predictions.leaf > SURE))
        # Strips of highlighting lie close together.
        is_apart = on_paper > (0.45 if chroma.item() > HIGHLIGHTER else SURE) * ring.sum()
        is_in_picture = predictions.probability[TONES][inside].min() > 0.5
        if is_apart and not is_stain and not is_in_picture:
            yield corners
