"""What is settled about a page before its triple is applied."""

from collections.abc import Sequence

import cv2
import numpy as np

from georges_plugin.cleaning.paper import PAPER_GREY, Paper
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.hues import inked_in_colour
from georges_plugin.layout.maps import boxed, fitted, square
from georges_plugin.layout.sight import VISIBLE
from georges_plugin.layout.survey import Survey
from georges_plugin.layout.views import halved, shrunk_to
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.kinds import PICTURE
from georges_plugin.model.treatment import Treatment


class Ground:
    """`flat` is the scan's grey on even paper. `flat_copy` and `picture_cover` have the working
    copy's size, and the rest are in the layout's cells.

    `pictures` keep their tones, the cells `around` the things go, and the `plain` ones are paper
    and ink. `darkness` is that of the darkest stroke in or beside a cell, from 0 on paper to 1.
    `marks` and `colours` are the odds that someone made a mark there, and that it has a colour.
    """

    def __init__(
        self,
        pixels: Pixels,
        grey: Pixels,
        words: Sequence[Box],
        layout: Layout,
        treatment: Treatment,
    ) -> None:
        self.layout, fine = layout, layout.copy.shape[:2]
        self.survey = Survey(pixels, treatment.tones.letter_height, words, layout.paper)
        self.picture_cover = _pictures(layout, treatment, grey.shape)
        self.pictures = fitted(self.picture_cover, layout.shape) & ~layout.kept
        self.paper = Paper(self.survey, layout, self.pictures | layout.kept, treatment)
        self.flat = self.paper.flatten(grey)
        self.flat_copy = shrunk_to(self.flat, fine)
        darkest = halved(cv2.erode(self.flat_copy, square(7)))
        self.darkness: Floats = np.maximum(1 - darkest / np.float32(PAPER_GREY), 0)
        self.marks, self.colours = layout.sight.writing, layout.sight.marks[2]
        if (spared := boxed(treatment.spared, grey.shape, layout.shape)).any():
            strokes = halved(cv2.erode(self.flat_copy, square(3))) < VISIBLE * PAPER_GREY
            self.marks = np.maximum(self.marks, spared & strokes)
            self.colours = np.maximum(self.colours, spared & inked_in_colour(layout.sight))
        self.around = layout.surround & ~spared & treatment.additions.margins
        self.plain: Mask = ~self.around & ~self.pictures & ~layout.kept


def _pictures(layout: Layout, treatment: Treatment, shape: tuple[int, ...]) -> Mask:
    fine = layout.copy.shape[:2]
    drawn = boxed(treatment.picture_zones, shape, fine)
    is_wanted = treatment.additions.pictures or treatment.kind == PICTURE
    return drawn | layout.pictures_on(fine) if is_wanted else drawn
