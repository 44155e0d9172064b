"""What is settled about a page before its triple is applied."""

import math
from collections.abc import Sequence
from functools import cached_property

import cv2
import numpy as np

from georges_plugin.imaging.cleaning.paper import PAPER_GREY, estimate_paper, flatten
from georges_plugin.imaging.cleaning.pencil import find_overlooked_writing
from georges_plugin.imaging.cleaning.scan_pixels import ScanPixels
from georges_plugin.imaging.layout.hues import find_coloured_strokes
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.survey import LETTER_CELLS, Survey, choose_letter_height
from georges_plugin.imaging.measures import box_filter
from georges_plugin.imaging.morphology import dilate, square
from georges_plugin.imaging.resampling import downsample, halve, rasterise_boxes, resize, subsample
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.kinds import PICTURE
from georges_plugin.model.treatment import Treatment

LARGER_LETTER, LARGEST_LETTER, SMALLEST_SURVEY = 12, 24, 32  # cells of the survey


class Ground:
    """The ground is all that the cleaning knows of a page before its triple is applied.

    `flat` is the working copy's grey on even paper, and `letter` is a height in its pixels.

    `picture_cover` has that size too, and the other maps are in the layout's cells. `pictures` keep
    their tones, the cells `around` the regions go, and the `plain` ones are paper and ink.
    `darkness` is that of the darkest stroke in or beside a cell, from 0 on paper to 1. `marks` and
    `colours` are the probabilities that someone made a mark there, and that it has a colour.
    """

    def __init__(
        self, source: ScanPixels, words: Sequence[Box], layout: Layout, treatment: Treatment
    ) -> None:
        self.source, self.layout, self._treatment, self._words = source, layout, treatment, words
        shape, grey = source.grey.shape, layout.predictions.grey
        self.letter = (
            choose_letter_height(treatment.tones.letter_height, shape) * len(grey) / shape[0]
        )
        self.survey = self._survey(grey)
        self.picture_cover = _mask_pictures(layout, treatment, shape)
        self.pictures = resize(self.picture_cover, layout.shape) & ~layout.kept
        self._paper = estimate_paper(self.survey, layout, self.pictures | layout.kept, treatment)
        self.flat = flatten(grey, self._paper)
        darkest = halve(cv2.erode(self.flat, square(7)))
        self.darkness: Floats = np.maximum(1 - darkest / np.float32(PAPER_GREY), 0)
        self.ink_depth = treatment.tones.ink_depth
        self.around = layout.surround & treatment.additions.margins
        self.plain: Mask = ~self.around & ~self.pictures & ~layout.kept
        self.marks, self.colours = layout.predictions.writing, layout.predictions.marks[2]
        on_paper = self.plain & ~dilate(layout.surround, 2)
        unmarked = on_paper & ~dilate(self.marks > 0.5, 3)
        self.marks = np.maximum(self.marks, find_overlooked_writing(layout.predictions, unmarked))
        if source.colours:
            coloured = find_coloured_strokes(layout.predictions, on_paper)
            self.marks = np.maximum(self.marks, coloured)
            self.colours = np.maximum(self.colours, coloured)

    def _survey(self, copy: Pixels) -> Survey:
        """Return a survey of the copy, halved until a letter takes about `LETTER_CELLS`."""
        letter, most = self.letter, float(LETTER_CELLS)  # the first halving saves the most time
        while letter > most and min(copy.shape[:2]) > SMALLEST_SURVEY:
            copy, letter, most = halve(copy), letter / 2, LARGER_LETTER
        return Survey(copy, min(letter, LARGEST_LETTER), self.layout.paper)

    @cached_property
    def _tinted_paper(self) -> Pixels:
        if not self.source.colours:
            return self._paper
        survey, covered = self._survey(self.layout.copy), self.pictures | self.layout.kept
        return estimate_paper(survey, self.layout, covered, self._treatment)

    @cached_property
    def cells(self) -> Floats:
        """The page in RGB, as shares of its paper's colour."""
        paper = np.atleast_3d(resize(self._tinted_paper, self.layout.shape))
        return np.asarray(self.layout.predictions.cells / paper.astype(np.float32))

    @cached_property
    def paper(self) -> Pixels:
        """The divisor of the scan's grey: its paper, darkened by what shows through."""
        return self.source.shaded(self._paper)

    @cached_property
    def paper_in_colour(self) -> Pixels:
        return self.source.shaded(self._tinted_paper)

    @cached_property
    def darkest(self) -> Pixels:
        """The darkest flattened pixel of each place, so that thin type is not faded type."""
        grey, shape = self.source.grey, self.flat.shape
        darkest = subsample(cv2.erode(grey, square(math.floor(len(grey) / shape[0] + 0.4))), shape)
        return flatten(downsample(darkest, shape), self.paper)

    @cached_property
    def near_marks(self) -> Floats:
        return np.asarray(cv2.dilate(self.marks, square(5)))

    @cached_property
    def text(self) -> Mask:
        """The cells where the OCR's words stand close together, unlike those in a picture."""
        shape, cells, letter = self.source.grey.shape, self.layout.shape, self.letter / 2
        tallest = 4 * letter * shape[0] / cells[0]
        words = rasterise_boxes([box for box in self._words if box.height < tallest], shape, cells)
        dense = box_filter(words, 5 * letter) > 0.25
        return dilate(words & dilate(dense, 2 * letter), letter / 3) & self.plain


def _mask_pictures(layout: Layout, treatment: Treatment, shape: tuple[int, ...]) -> Mask:
    fine = layout.copy.shape[:2]
    drawn = rasterise_boxes(treatment.picture_zones, shape, fine)
    is_wanted = treatment.additions.pictures or treatment.kind == PICTURE
    return drawn | layout.pictures_on(fine) if is_wanted else drawn
