"""Shaded cells and highlighting that are too thin for the overview to show."""

from collections.abc import Iterator

import cv2
import numpy as np

from georges_plugin.layout.hues import INK_CHROMA, hue_and_chroma, is_brown
from georges_plugin.layout.lettering import FEWEST_CELLS
from georges_plugin.layout.maps import grown, opened, parts, square
from georges_plugin.layout.outlines import OBLONG, area, filled, traced
from georges_plugin.layout.sight import SURE, VISIBLE, Sight
from georges_plugin.layout.views import BROADEST_STROKE
from georges_plugin.model.arrays import Floats
from georges_plugin.model.regions import TONES


def find_panels(sight: Sight) -> Iterator[Floats]:
    """Each is even and oblong, lies on paper, and is neither a stain nor a word in bold."""
    ground, paper = (
        cv2.morphologyEx(sight.cells, cv2.MORPH_CLOSE, square(side))
        for side in (BROADEST_STROKE / 2, 3 * BROADEST_STROKE)
    )
    colours = cv2.divide(ground, paper, scale=255)
    tones = np.minimum.reduce(cv2.split(colours)) / np.float32(255)
    for window, part in parts(opened(tones < VISIBLE**2, 3), 20 * FEWEST_CELLS):
        corners = cv2.boxPoints(cv2.minAreaRect(traced(part, 0, window)[0].astype(np.float32)))
        if np.count_nonzero(part) < OBLONG * area(corners):
            continue
        colour = np.median(colours[window][part], axis=0) / 255
        is_even = np.mean(np.abs(tones[window][part] - colour.min()) < 1 - VISIBLE) > 0.7
        if colour.max() < 0.4 or sight.marks[0][window][part].mean() > 0.7 or not is_even:  # ink
            continue
        hue, chroma = hue_and_chroma(colour[None, None])
        is_stain = is_brown(hue).item() and INK_CHROMA / 2 < chroma.item() < 4 * INK_CHROMA
        inside = filled([corners], tones.shape)
        ring = grown(inside, 4) & ~grown(inside, 3)
        on_paper = np.count_nonzero(ring & (tones > VISIBLE) & (sight.leaf > SURE))
        # Strips of highlighting lie close together.
        is_apart = on_paper > (0.45 if chroma.item() > 3 * INK_CHROMA else SURE) * ring.sum()
        is_in_picture = sight.regions[TONES][inside].min() > 0.5
        if is_apart and not is_stain and not is_in_picture:
            yield corners
