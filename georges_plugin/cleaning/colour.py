"""Coloured ink: giving it back its colour on white paper."""

from collections.abc import Callable

import cv2
import numpy as np

from georges_plugin.cleaning.ground import Ground
from georges_plugin.cleaning.paper import PAPER_GREY, Paper
from georges_plugin.layout.lettering import FEWEST_CELLS
from georges_plugin.layout.maps import averaged, connected_to, enlarged, grown, parts, ramp, strips
from georges_plugin.layout.sight import MAYBE, SURE
from georges_plugin.layout.survey import LUMA
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.treatment import Treatment

MOSTLY_COLOURED = 0.4  # of the marks: then no letter may differ from the others
CHROMA_GAIN = 1.3
VIVID = 0.2, 0.5  # chroma over darkness; under the first, an ink stays black at its core
InSrgb = Callable[[Pixels], Pixels]


def coloured_cells(ground: Ground, treatment: Treatment) -> Mask:
    where = ground.plain
    if treatment.additions.colour == "colour":
        return np.ones_like(where)
    odds = ground.colours * where
    sure, inked = odds > SURE, (ground.layout.dark_marks > 0.5) & where
    if not sure.any() or averaged(sure, 9).max() * 9**2 < FEWEST_CELLS:
        return np.zeros_like(where)
    if np.count_nonzero(sure & inked) > MOSTLY_COLOURED * np.count_nonzero(inked):
        return grown(ground.marks > MAYBE, 2) & where
    return grown(connected_to(grown(odds > MAYBE / 2, 1), odds > 0.5), 1) & where


def paint_ink(cleaned: Pixels, scan: Pixels, paper: Paper, cells: Mask, in_srgb: InSrgb) -> Pixels:
    """The grey page in RGB, with the strokes in these cells in their own colours."""
    if not cells.any():
        return cleaned
    page, weights = cv2.cvtColor(cleaned, cv2.COLOR_GRAY2RGB), cells.view(np.uint8) * 255
    for whole, _ in parts(grown(cells, 6)):
        for window in strips(whole, cells.shape, cleaned.shape):
            weight, grey = enlarged(weights, cleaned.shape, window), cleaned[window]
            at = np.flatnonzero(cv2.min(weight, ~grey) > 0)
            if len(at):
                flat = paper.flatten(scan, window).reshape(-1, 3).take(at, axis=0)
                strokes = _strokes(flat, grey.take(at), weight.take(at) / np.float32(255))
                page[window][np.divmod(at, grey.shape[1])] = in_srgb(strokes[None])[0]
    return np.asarray(page)


def _strokes(flat: Pixels, cleaned: Pixels, strength: Floats) -> Pixels:
    """For a list of flattened RGB pixels, and the greys that cleaning gave them.

    A stroke has the weight that black ink would have. It is then raised just enough to hold the
    ink's own chroma: red ends as deep red, not as black.
    """
    colours = flat.astype(np.float32)
    grey = colours @ LUMA
    chroma = (colours - grey[:, None]) * (strength[:, None] * CHROMA_GAIN * 255 / PAPER_GREY)
    red, green, blue = chroma.T
    below = np.maximum(-np.minimum(np.minimum(red, green), blue), 1e-3)
    above = np.maximum(np.maximum(np.maximum(red, green), blue), 1e-3)
    darkness = np.maximum(PAPER_GREY - grey, 1)
    vividness = ramp((below + above) / CHROMA_GAIN / darkness, *VIVID)
    lightness = cleaned + vividness * below * (1 - cleaned / np.float32(255)) ** 2
    room = np.minimum(lightness / below, (255 - lightness) / above)
    chroma *= np.minimum(room, 1)[:, None]
    return np.asarray(np.rint(lightness[:, None] + chroma).clip(0, 255), dtype=np.uint8)
