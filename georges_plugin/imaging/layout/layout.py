"""The layout of a page, found once for all who need it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from georges_plugin.imaging.layout.folds import Folds, find_folds
from georges_plugin.imaging.layout.leaves import find_leaves
from georges_plugin.imaging.layout.pictures import find_keepsakes, find_pictures
from georges_plugin.imaging.layout.predictions import MAYBE, Predictions
from georges_plugin.imaging.layout.trimming import cut_at
from georges_plugin.imaging.layout.views import make_working_copy
from georges_plugin.imaging.polygons import as_outline, fill_polygons, trace_outlines
from georges_plugin.imaging.resampling import rasterise_boxes, resize
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.kinds import PICTURE
from georges_plugin.model.regions import KEEPSAKE, LEAF, Region

WRITTEN = 0.08  # the share of a word's box that its strokes take at least


@dataclass(frozen=True, eq=False)
class Layout:
    """A layout holds the regions on a scan of this `size`. Its maps are in cells, each of two by
    two pixels of the working `copy`.

    `given` holds the pictures at the size of the scan, if they were found in some other way.
    """

    predictions: Predictions
    size: tuple[int, int]
    given: Mask | None = None
    chosen: tuple[Region, ...] | None = None

    @classmethod
    def of(cls, pixels: Pixels) -> "Layout":
        return cls(Predictions(make_working_copy(pixels)), (pixels.shape[1], len(pixels)))

    def with_pictures(self, pictures: Mask) -> "Layout":
        """Return the layout with other pictures, given as a mask the size of the scan."""
        return replace(self, given=pictures)

    def with_regions(self, regions: tuple[Region, ...] | None) -> "Layout":
        """Return the layout with these regions in place of those that were found."""
        if regions is None or regions == self.regions:
            return self
        is_given = self.given is not None and set(self.of_type(PICTURE)) <= set(regions)
        other = replace(self, chosen=regions, given=self.given if is_given else None)
        vars(other)["folds"] = self.folds  # they are the scan's, and take time to find
        return other

    @property
    def is_all_over(self) -> bool:
        """Return whether, as a plate, it is one picture all over: none was found, or no leaf."""
        return not self.pictures.any() or (
            self.chosen is None and self.predictions.cover_probability > MAYBE
        )

    def as_plate(self) -> "Layout":
        if not self.is_all_over:
            return self
        whole = (leaf._replace(sort=PICTURE) for leaf in self.of_type(LEAF))
        return self.with_regions((*self.regions, *whole))

    @cached_property
    def regions(self) -> tuple[Region, ...]:
        """The leaves, pictures and keepsakes, which are sought as if the scan had a leaf."""
        if self.chosen is not None:
            return self.chosen
        return cut_at(self._uncut, [fold for fold in self.folds.found if fold.is_sure], self.size)

    @property
    def things(self) -> tuple[Region, ...]:
        """The `regions`, under the name that plugins and the report know them by."""
        return self.regions

    @cached_property
    def folds(self) -> Folds:
        """The folds that the scan shows, whatever regions were chosen for it."""
        leaves = [region for region in self._uncut if region.sort == LEAF]
        areas = [region.box.width * region.box.height for region in leaves]
        main = (leaf for leaf, area in zip(leaves, areas, strict=True) if area > max(areas) / 3)
        return find_folds(self.predictions, self.cover(main, self.shape), self.size)

    @cached_property
    def _uncut(self) -> tuple[Region, ...]:
        predictions = self.predictions
        given = None if self.given is None else trace_outlines(resize(self.given, self.shape), 1)
        return (
            *self._scaled(LEAF, find_leaves(predictions)),
            *self._scaled(PICTURE, find_pictures(predictions) if given is None else given),
            *self._scaled(KEEPSAKE, find_keepsakes(predictions)),
        )

    def _scaled(self, sort: str, outlines: Iterable[Floats]) -> list[Region]:
        scale = np.divide(self.size, self.shape[::-1])
        return [Region(sort, as_outline(line * scale, self.size)) for line in outlines]

    def of_type(self, sort: str) -> list[Region]:
        return [region for region in self.regions if region.sort == sort]

    def cover(self, regions: Iterable[Region], shape: tuple[int, ...]) -> Mask:
        """Return where these regions lie, on a map of the scan that has this shape."""
        scale = np.divide(shape[1::-1], self.size)
        return fill_polygons((np.multiply(region.outline, scale) for region in regions), shape)

    def pictures_on(self, shape: tuple[int, ...]) -> Mask:
        if self.given is not None:
            return np.asarray(resize(self.given, shape) | self.cover(self._added, shape))
        return self.cover(self.of_type(PICTURE), shape)

    @property
    def _added(self) -> list[Region]:
        found = replace(self, chosen=None).regions if self.chosen is not None else self.regions
        return [region for region in self.of_type(PICTURE) if region not in found]

    @property
    def copy(self) -> Pixels:
        return self.predictions.copy

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.copy) // 2, self.copy.shape[1] // 2

    @property
    def dark_marks(self) -> Floats:
        """How likely it is that someone wrote, drew or printed there, however palely."""
        return np.asarray(self.predictions.marks[0])

    def is_written(self, boxes: Sequence[Box], shape: tuple[int, ...]) -> bool:
        """Return whether these boxes, on a scan of this shape, hold marks of the leaf's own."""
        inside = (self.dark_marks * ~self.kept)[rasterise_boxes(boxes, shape, self.shape)]
        return not inside.size or bool(np.mean(inside > 0.5) > WRITTEN)

    @cached_property
    def kept(self) -> Mask:
        return self.cover(self.of_type(KEEPSAKE), self.shape)

    @cached_property
    def pictures(self) -> Mask:
        return self.pictures_on(self.shape) & ~self.kept

    @cached_property
    def surround(self) -> Mask:
        """The cells that are in no region."""
        return ~(self.cover(self.of_type(LEAF), self.shape) | self.pictures | self.kept)

    @cached_property
    def paper(self) -> Mask:
        """The leaves, without what lies on them."""
        return ~(self.surround | self.pictures | self.kept)
