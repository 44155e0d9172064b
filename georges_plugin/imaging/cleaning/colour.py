"""Coloured ink: giving it back its colour on white paper."""

from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.imaging.cleaning.ground import Ground
from georges_plugin.imaging.cleaning.paper import PAPER_GREY
from georges_plugin.imaging.cleaning.scan_pixels import ScanPixels
from georges_plugin.imaging.cleaning.sparse_map import SparseMap
from georges_plugin.imaging.layout.lettering import FEWEST_CELLS
from georges_plugin.imaging.layout.predictions import MAYBE, SURE
from georges_plugin.imaging.measures import LUMA, box_filter, ramp
from georges_plugin.imaging.morphology import Window, dilate, keep_connected
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.treatment import Treatment

MOSTLY_COLOURED = 0.4  # of the marks: then no letter may differ from the others
CHROMA_GAIN = 1.3
FULL_CHROMA, MOST_GAIN = 70, 2.5  # a pale ink gains up to so many greys, and at most so many times
VIVID = 0.2, 0.5  # chroma over darkness; under the first, an ink stays black at its core
TINGED = 0.125  # the probability of colour at the fringe of a coloured stroke


def find_coloured_cells(ground: Ground, treatment: Treatment) -> Mask:
    where = ground.plain
    if treatment.additions.colour == "colour":
        return np.ones_like(where)
    probability = ground.colours * where
    sure, inked = probability > SURE, (ground.layout.dark_marks > 0.5) & where
    if not sure.any() or box_filter(sure, 9).max() * 9**2 < FEWEST_CELLS:
        return np.zeros_like(where)
    if np.count_nonzero(sure & inked) > MOSTLY_COLOURED * np.count_nonzero(inked):
        return dilate(ground.marks > MAYBE, 2) & where
    return dilate(keep_connected(dilate(probability > TINGED, 1), probability > 0.5), 1) & where


class Ink(NamedTuple):
    """This layer gives strokes their own colours, as they would be without the `paper`."""

    weights: SparseMap
    paper: Pixels
    in_colour: bool = True

    def paint(self, part: Pixels, source: ScanPixels, window: Window) -> None:
        """Colour the strokes in `part`, which is that window of the page and is grey so far."""
        weight, grey = self.weights.over(window, source.grey.shape), cv2.extractChannel(part, 0)
        if not len(at := np.flatnonzero(cv2.min(weight, ~grey) > 0)):
            return
        places, (height, width) = np.divmod(at, grey.shape[1]), source.grey.shape
        rows, columns = (inside + span.start for inside, span in zip(places, window, strict=True))
        colours = source.pixels(True).reshape(-1, 3).take(rows * width + columns, axis=0)
        down, across = self.paper.shape[:2]
        under = self.paper.reshape(-1, 3).take(
            rows * down // height * across + columns * across // width, axis=0
        )
        flat = cv2.divide(colours[None], under[None], scale=PAPER_GREY)[0]
        strokes = _colour_strokes(flat, grey.take(at), weight.take(at) / np.float32(255))
        part[places] = source.in_srgb(strokes[None])[0]


def _colour_strokes(flat: Pixels, cleaned: Pixels, strength: Floats) -> Pixels:
    """Return the colours of some flattened RGB pixels, given the greys that cleaning gave them.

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
    # A pale ink that is drawn darker gains as much in colour, or it would turn grey.
    deepened = (255 - cleaned) * np.float32(PAPER_GREY / 255) / darkness
    gain = 1 + vividness * (
        np.minimum(deepened, FULL_CHROMA / (below + above)).clip(1, MOST_GAIN) - 1
    )
    chroma, below, above = chroma * gain[:, None], below * gain, above * gain
    lightness = cleaned + vividness * below * (1 - cleaned / np.float32(255)) ** 2
    room = np.minimum(lightness / below, (255 - lightness) / above)
    chroma *= np.minimum(room, 1)[:, None]
    return np.asarray(np.rint(lightness[:, None] + chroma).clip(0, 255), dtype=np.uint8)
