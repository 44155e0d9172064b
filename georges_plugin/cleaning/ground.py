"""What is settled about a page before its triple is applied."""

from collections.abc import Sequence

import cv2
import numpy as np

from georges_plugin.cleaning.marks import darkest_near, dirt
from georges_plugin.cleaning.paper import Paper
from georges_plugin.cleaning.surround import clutter, lettering_on_dark, lone_rules
from georges_plugin.cleaning.tints import tints
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.kinds import looks_like_cover
from georges_plugin.layout.maps import boxed
from georges_plugin.layout.skies import with_skies
from georges_plugin.layout.survey import Survey
from georges_plugin.layout.views import shrunk_to
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.kinds import TEXT
from georges_plugin.model.treatment import Treatment


class Ground:
    """`flat` is the scan's grey on even paper, and `flat_copy` that at the working copy's size.

    The rest are in the layout's cells. `pictures` keep their tones, `kept` cells stay as scanned,
    and those `around` the leaf go. `white` says how much to whiten each, up to 255.
    """

    def __init__(
        self,
        pixels: Pixels,
        grey: Pixels,
        words: Sequence[Box],
        layout: Layout,
        treatment: Treatment,
    ) -> None:
        self.layout = layout = layout.as_leaf() if looks_like_cover(layout) else layout
        self.survey = Survey(pixels, treatment.tones.letter_height, words)
        self.pictures, self.kept = _protected(layout, self.survey, treatment, grey.shape)
        self.paper = Paper(self.survey, layout, self.pictures | self.kept, treatment)
        self.flat = self.paper.flatten(grey)
        self.flat_copy = shrunk_to(self.flat, layout.copy.shape[:2])
        self.darkness = darkest_near(self.flat_copy, layout.shape)
        self.around = np.zeros_like(self.kept)
        if treatment.additions.margins:
            self.around = clutter(layout, self.darkness) & ~self.pictures & ~self.kept
        if self.around.any():
            self.around &= ~lone_rules(self.survey, self.darkness)
        self.white: Pixels = self.around.view(np.uint8) * 255
        if treatment.additions.flatten:
            self.white = cv2.max(dirt(layout, self.darkness, treatment), self.white)

    @property
    def plain(self) -> Mask:
        """The cells of paper and ink."""
        return ~self.around & ~self.pictures & ~self.kept


def _protected(
    layout: Layout, survey: Survey, treatment: Treatment, shape: tuple[int, ...]
) -> tuple[Mask, Mask]:
    """The cells that keep their tones, and those that stay as they were scanned."""
    spared = boxed(treatment.spared, shape, layout.shape)
    kept = layout.kept | (spared & layout.surround) | lettering_on_dark(layout, layout.surround)
    drawn = boxed(treatment.picture_zones, shape, layout.shape)
    if not treatment.additions.pictures:
        return drawn, kept & ~drawn
    pictures = layout.pictures | spared
    if layout.given is None:
        if treatment.kind == TEXT:
            pictures |= with_skies(layout)
        pictures |= tints(survey, layout) | lettering_on_dark(layout, ~layout.surround)
    return (pictures & ~kept) | drawn, kept & ~drawn
