"""The layout of a page, found once for all who need it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from georges_plugin.layout.pictures import Picture, outline_pictures
from georges_plugin.layout.regions import find_regions
from georges_plugin.layout.survey import Survey
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.box import Box


@dataclass(frozen=True, eq=False)
class Layout:
    """Masks of the survey's cells. Whatever is in none of them is paper, with its text.

    `dark_pictures` are the parts of pictures that stand out from the paper, and `solid` is ink too
    broad to pass for a stroke.
    """

    survey: Survey
    dark_pictures: Mask
    solid: Mask
    surround: Mask

    @cached_property
    def pictures(self) -> list[Picture]:
        return outline_pictures(self.survey, self.dark_pictures, self.surround)

    def covered(self, least: float) -> Mask:
        """The cells that belong to a picture with more than this weight."""
        cells = self.dark_pictures.copy()
        for picture in self.pictures:
            cells[picture.window] |= picture.weight > least
        return cells

    def with_pictures(self, pictures: Mask) -> "Layout":
        """With these pictures, a mask the size of the scan, in place of those that were found."""
        cells = cv2.resize(pictures.view(np.uint8), self.solid.shape[::-1]) > 0
        return Layout(self.survey, cells, self.solid, self.surround & ~cells)


def find_layout(
    pixels: Pixels, letter_height: float | None, words: Sequence[Box], ink: float | None = None
) -> Layout:
    """`ink` is the grey of the text as a share of the paper's, if it has been measured."""
    survey = Survey(pixels, letter_height, words)
    if ink is None:
        ink = float(np.percentile(survey.tone[survey.strokes], 10)) if survey.strokes.any() else 0.3
    return Layout(survey, *find_regions(survey, ink))
