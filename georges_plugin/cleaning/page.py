"""Cleaning a whole page: even paper, the triple on the text, and care for pictures and colour."""

from collections.abc import Callable
from functools import cached_property, reduce

import cv2
import numpy as np

from georges_plugin.cleaning.colour import colour_strokes, ink_colourfulness
from georges_plugin.cleaning.fading import strengthened, without_haze
from georges_plugin.cleaning.filter import apply_filter, lookup_table
from georges_plugin.cleaning.paper import (
    PAPER_GREY,
    SHARES,
    flattened,
    paper_colour,
    paper_edges,
    without_grain,
)
from georges_plugin.cleaning.pictures import has_colour, picture_table
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.maps import Window, grown, parts
from georges_plugin.layout.margins import clutter
from georges_plugin.layout.pictures import Picture
from georges_plugin.layout.survey import luma
from georges_plugin.model.additions import PLAIN
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.treatment import Treatment
from georges_plugin.model.triple import Curve, Triple

VISIBLE = 240
MIN_SIDE = 8
STRIP = 64  # rows of cells that are painted at a time, which bounds memory


def clean_page(
    pixels: Pixels,
    grey: Pixels,
    layout: Layout | None,
    treatment: Treatment,
    in_srgb: Callable[[Pixels], Pixels] = lambda colours: colours,
) -> Pixels:
    """The cleaned page: RGB if it has real colour, else grey.

    The paper is brought everywhere to the grey that it has under the anchor words, so the triple
    means the same with or without flattening. `in_srgb` converts from the scan's colour space.
    """
    if layout is None or treatment.additions == PLAIN or min(grey.shape) < MIN_SIDE:
        return apply_filter(grey, treatment.triple, treatment.curve)
    source = pixels if layout.survey.small.ndim == 3 else grey
    return _Cleaner(source, layout, treatment, in_srgb).clean(
        grey, treatment.triple, treatment.curve
    )


class _Cleaner:
    def __init__(
        self,
        pixels: Pixels,
        layout: Layout,
        treatment: Treatment,
        in_srgb: Callable[[Pixels], Pixels],
    ) -> None:
        self.pixels, self.layout, self.survey, self.in_srgb = pixels, layout, layout.survey, in_srgb
        self.tones, self.additions = treatment.tones, treatment.additions
        self.ink = self.tones.relative_ink
        self.pictures = layout.pictures if self.additions.pictures else []
        self.in_picture = layout.covered(0.1) if self.pictures else layout.dark_pictures

    @cached_property
    def paper(self) -> Pixels:
        # A picture that fills the image has no paper to go by: it is left as it is.
        if self.in_picture.all() and self.pictures:
            return np.full_like(self.survey.small, round(255 / self.pictures[0].white))
        if not self.additions.flatten:
            return np.full_like(self.survey.small, max(round(255 * self.tones.paper), 1))
        layout = self.layout
        return paper_colour(self.survey, self.in_picture | layout.solid | layout.surround)

    def clean(self, grey: Pixels, triple: Triple, curve: Curve) -> Pixels:
        survey = self.survey
        table = lookup_table(triple, curve, SHARES * self.tones.paper)
        flat = flattened(grey, survey.enlarged(luma(self.paper)))
        text = survey.text & ~self.in_picture & self.additions.flatten
        even = strengthened(flat, text, survey)
        ink = int(table[round(min(self.ink, 1) * PAPER_GREY)])
        cleaned = without_haze(cv2.LUT(even, table), ink, text, survey)
        if self.additions.flatten:
            cleaned = without_grain(cleaned, survey.letter * survey.step)
        small = flattened(survey.small, self.paper)
        marks = cv2.LUT(luma(small), table) < VISIBLE
        white = np.zeros_like(marks)
        if self.additions.margins:
            white = clutter(survey, marks, self.layout.surround, self.in_picture)
            cv2.max(cleaned, survey.enlarged(white.view(np.uint8) * 255), dst=cleaned)

        strength = self._colourfulness(small, marks & ~white) * ~white
        forced = self.additions.colour == "colour"
        coloured = [
            self.pixels.ndim == 3
            and self.additions.colour != "grey"
            and (forced or has_colour(small[picture.window], picture, survey.letter))
            for picture in self.pictures
        ]
        if forced or any(coloured) or strength.any():
            cleaned = cv2.cvtColor(cleaned, cv2.COLOR_GRAY2RGB)
            contrast = self.tones.paper / max(triple.white_level - triple.black_level, 0.05)
            self._paint_ink(cleaned, even, strength, table, contrast)
        for picture, in_colour in zip(self.pictures, coloured, strict=True):
            self._paint_picture(cleaned, flat, picture, in_colour)
        return cleaned

    def _colourfulness(self, small: Pixels, marks: Mask) -> Floats:
        if self.pixels.ndim == 2 or self.additions.colour == "grey":
            return np.zeros(marks.shape, np.float32)
        if self.additions.colour == "colour":
            return np.ones(marks.shape, np.float32)
        unsure = paper_edges(self.paper) | self.layout.surround
        marks = marks & ~self.in_picture & ~grown(unsure, self.survey.letter / 2)
        return ink_colourfulness(self.survey, small, marks, self.ink)

    def _flat_colours(self, window: Window) -> Pixels:
        paper = self.survey.enlarged(self.paper, window)
        return flattened(self.pixels[self.survey.pixels_of(window)], paper)

    def _paint_ink(
        self, cleaned: Pixels, even: Pixels, strength: Floats, table: Pixels, contrast: float
    ) -> None:
        for whole, _ in parts(strength > 0.01):
            for window in _strips(whole):
                flat, weight = self._flat_colours(window), self.survey.enlarged(strength, window)
                darkest = reduce(cv2.min, cv2.split(flat))
                at = np.unravel_index(
                    np.flatnonzero((cv2.LUT(darkest, table) < 255) & (weight > 0.01)), darkest.shape
                )
                where = self.survey.pixels_of(window)
                colours = colour_strokes(flat[at], even[where][at], weight[at], table, contrast)
                cleaned[where][at] = self.in_srgb(colours[None])[0]

    def _paint_picture(
        self, cleaned: Pixels, flat: Pixels, picture: Picture, in_colour: bool
    ) -> None:
        darkest = np.percentile(flat[self.survey.pixels_of(picture.window)][::4, ::4], 0.2)
        if in_colour:
            small = flattened(self.survey.small, self.paper)[picture.window]
            darkest = min(darkest, np.percentile(small, 0.2))
        table = picture_table(min(float(darkest) / PAPER_GREY, self.ink), picture.white)
        weights = np.zeros(self.in_picture.shape, np.float32)
        weights[picture.window] = picture.weight
        for window in _strips(picture.window):
            where = self.survey.pixels_of(window)
            toned = cv2.LUT(self._flat_colours(window) if in_colour else flat[where], table)
            if in_colour:
                toned = self.in_srgb(toned)
            elif toned.ndim < cleaned.ndim:
                toned = cv2.cvtColor(toned, cv2.COLOR_GRAY2RGB)
            weight = self.survey.enlarged(weights, window)
            cleaned[where] = cv2.blendLinear(toned, cleaned[where], weight, 1 - weight)


def _strips(window: Window) -> list[Window]:
    rows, columns = window
    return [
        (slice(top, min(top + STRIP, rows.stop)), columns)
        for top in range(rows.start, rows.stop, STRIP)
    ]
