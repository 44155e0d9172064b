"""What the networks predict for a page."""

from functools import cached_property

import cv2
import numpy as np

from georges_plugin.imaging.layout.networks import (
    predict_marks,
    predict_regions,
    unpack_probabilities,
)
from georges_plugin.imaging.layout.views import level_ground
from georges_plugin.imaging.measures import box_filter, luma, quantile, ramp, sample_values
from georges_plugin.imaging.morphology import border_mask, dilate, erode, keep_connected, square
from georges_plugin.imaging.resampling import halve, resize, upsample
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.labels import COVER, KEPT, PAPER, SURROUND, TONES

# The probabilities from which a network's answer counts at all, and those which leave no doubt.
MAYBE, SURE = 0.25, 0.75
COMPANY = 11  # cells
VISIBLE, INK = 0.92, 0.7  # of the paper's grey
WRITTEN = 0.02  # of a scan
CAST, REDDEST = 8, 16  # greys by which a scanner may tint neutral paper, and age may redden it
COMPANIONABLE = 0.4  # the least probability of the mark that a weaker one leans on
# Shares of the paper's grey: a plain stroke, a clipping's darkest ground, and the very same paper.
PLAIN_STROKE, EVEN_GROUND, SAME_PAPER = 0.85, 0.78, 0.96


class Predictions:
    """The networks' predictions for the working `copy`. Each network runs when it is first needed.

    The maps are in cells of two by two pixels of the copy.

    If the other side of the leaf is known, `blank_behind` says where that has no ink.
    """

    def __init__(self, copy: Pixels, blank_behind: Mask | None = None) -> None:
        self.copy, self.blank_behind = copy, blank_behind

    def __getstate__(self) -> dict[str, object]:
        """Return the state to pickle, without the maps that are quicker to make again."""
        derived = "grey", "flat", "cells", "ground", "probability", "leaf", "marks", "writing"
        return {
            k: value
            for k, value in vars(self).items()
            if k not in (*derived, "darkest", "levelled")
        }

    def of_front(self, copy: Pixels, blank_behind: Mask) -> "Predictions":
        """Return the predictions for the same page without its show-through."""
        front = Predictions(copy, blank_behind)
        front.raw_probability, front.cover_probability, front._planes = (
            self.raw_probability,
            self.cover_probability,
            self._planes,
        )
        return front

    @cached_property
    def grey(self) -> Pixels:
        return luma(self.copy)

    @cached_property
    def cells(self) -> Pixels:
        return halve(self.copy)

    @cached_property
    def ground(self) -> Pixels:
        """The cells with their strokes closed over."""
        return np.asarray(cv2.morphologyEx(self.cells, cv2.MORPH_CLOSE, square(COMPANY)))

    @cached_property
    def levelled(self) -> Pixels:
        return level_ground(self.copy)

    @cached_property
    def flat(self) -> Pixels:
        return luma(self.levelled)

    @cached_property
    def darkest(self) -> Pixels:
        """The darkest grey of `flat` in or beside each cell, so that a hairline stays dark."""
        return halve(cv2.erode(self.flat, square(3)))

    @cached_property
    def raw_probability(self) -> Floats:
        probability = predict_regions(self.copy)
        # To the network, a blank leaf that fills the scan looks like an empty bed.
        if _is_even(_sample_inner_colours(self.cells), 2, PLAIN_STROKE):
            probability[COVER] = 0
            if probability[PAPER].mean() < MAYBE:
                probability[:], probability[PAPER] = 0, 1
        return probability

    @cached_property
    def cover_probability(self) -> float:
        """The probability that the scan has no leaf. A picture on much even paper has one.

        So has a clipping, whose large type the network takes for that of a cover.
        """
        if self.raw_probability[PAPER].mean() > SURE and _is_clipping(self.cells, self.ground):
            return 0
        paper, pictured = self.raw_probability[PAPER] > SURE, self.raw_probability[TONES] > 0.5
        is_plate = min(paper.mean(), pictured.mean()) > MAYBE
        if is_plate and _is_even(resize(self.cells, paper.shape)[paper], 10, VISIBLE):
            return 0
        return float(self.raw_probability[COVER, 0, 0])

    @cached_property
    def _planes(self) -> list[Pixels]:
        blind = self.cover_probability**4
        probability = self.raw_probability[:COVER] * (1 - blind)
        probability[PAPER] += blind
        planes = [
            upsample(cv2.convertScaleAbs(p, alpha=255), self.cells.shape) for p in probability
        ]
        onward = _find_onward_paper(
            self.ground, cv2.add(planes[PAPER], planes[TONES]) / np.float32(255)
        )
        for other in planes[SURROUND], planes[KEPT]:
            planes[PAPER] = cv2.add(planes[PAPER], other * onward)
            other *= ~onward
        return planes

    @cached_property
    def probability(self) -> list[Floats]:
        """The probability of each label. A cover that has to be cleaned is all paper."""
        return [plane * np.float32(1 / 255) for plane in self._planes]

    @cached_property
    def leaf(self) -> Floats:
        return self.probability[PAPER] + self.probability[TONES]

    @cached_property
    def _marks(self) -> Pixels:
        return predict_marks(self.copy, self.levelled)

    @cached_property
    def marks(self) -> Floats:
        """The probabilities of a dark mark, a light mark and coloured ink."""
        return unpack_probabilities(self._marks)

    @cached_property
    def writing(self) -> Floats:
        """The probability of a dark or coloured mark that is near or in line with a sure one."""
        marks = np.maximum(self.marks[0], self.marks[2])
        surest = cv2.dilate(box_filter(marks, 3), np.ones((COMPANY, 3 * COMPANY), np.uint8))
        return np.asarray(marks * ramp(surest, COMPANIONABLE, SURE))


def _is_even(colours: Pixels, stray: float, share: float) -> bool:
    """Return whether all but `stray` percent at either end are light, and within this share."""
    darker, lighter = np.percentile(colours.min(axis=1), (stray, 100 - stray))
    return bool(darker > max(share * lighter, 128))


def _sample_inner_colours(cells: Pixels) -> Pixels:
    """Return the colours of coarse places all over the scan, but not at its rim."""
    return resize(cells, (40, 40))[2:-2, 2:-2].reshape(-1, 3)


def _is_clipping(cells: Pixels, ground: Pixels) -> bool:
    """Return whether the whole scan is dark strokes on one light ground that nobody has dyed."""
    colours = _sample_inner_colours(ground)
    red, green, blue = np.median(colours, axis=0)
    is_undyed = -CAST < red - green < green - blue + REDDEST and blue < green + CAST
    is_written = np.mean(cells[::2, ::2, 1] < INK * green) > WRITTEN
    return bool(is_undyed and is_written) and _is_even(colours, 2, EVEN_GROUND)


def _find_onward_paper(ground: Pixels, leaf: Floats) -> Mask:
    """Return where the leaf's paper runs on beyond a printed frame that passed for its edge."""
    if not (sure := leaf > SURE)[::4, ::4].any():
        return sure
    paper = quantile(sample_values(ground, sure), 0.5).astype(float)
    alike = (cv2.inRange(ground, paper * VISIBLE, paper / VISIBLE) > 0) & (leaf > MAYBE)
    if paper.min() < 245:  # white, it matches any white lid
        alike |= cv2.inRange(ground, paper * SAME_PAPER, paper / SAME_PAPER) > 0
    core = erode(np.pad(alike, 1), COMPANY)[1:-1, 1:-1]
    # At the scan's edge, such paper is more likely the facing page.
    return dilate(keep_connected(core, sure), COMPANY / 2) & ~border_mask(leaf.shape, 2 * COMPANY)
