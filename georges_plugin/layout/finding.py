"""The layout of a page, found once for all who need it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from georges_plugin.layout.folds import Folds, find_folds
from georges_plugin.layout.leaves import find_leaves
from georges_plugin.layout.maps import boxed, fitted
from georges_plugin.layout.outlines import as_outline, filled, traced
from georges_plugin.layout.sight import MAYBE, Sight
from georges_plugin.layout.things import find_keepsakes, find_pictures
from georges_plugin.layout.trimming import cut_at
from georges_plugin.layout.views import working_copy
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.kinds import PICTURE
from georges_plugin.model.things import KEEPSAKE, LEAF, Thing

WRITTEN = 0.08  # the share of a word's box that its strokes take at least


@dataclass(frozen=True, eq=False)
class Layout:
    """The things on a scan of this `size`, and maps in cells of two by two pixels of its `copy`.

    `given` holds the pictures at the size of the scan, if they were found in some other way.
    """

    sight: Sight
    size: tuple[int, int]
    given: Mask | None = None
    chosen: tuple[Thing, ...] | None = None

    @classmethod
    def of(cls, pixels: Pixels) -> "Layout":
        return cls(Sight(working_copy(pixels)), (pixels.shape[1], len(pixels)))

    def with_pictures(self, pictures: Mask) -> "Layout":
        """With these pictures, a mask the size of the scan, in place of those that were found."""
        return replace(self, given=pictures)

    def with_things(self, things: tuple[Thing, ...] | None) -> "Layout":
        """With these in place of those that were found. An operator's pictures come first."""
        if things is None or things == self.things:
            return self
        is_given = self.given is not None and set(self.of_sort(PICTURE)) <= set(things)
        other = replace(self, chosen=things, given=self.given if is_given else None)
        vars(other)["folds"] = self.folds  # they are the scan's, and take time to find
        return other

    @property
    def is_all_over(self) -> bool:
        """Whether, as a plate, it is one picture all over: none was found, or no leaf."""
        return not self.pictures.any() or (self.chosen is None and self.sight.leafless > MAYBE)

    def as_plate(self) -> "Layout":
        if not self.is_all_over:
            return self
        whole = (leaf._replace(sort=PICTURE) for leaf in self.of_sort(LEAF))
        return self.with_things((*self.things, *whole))

    @cached_property
    def things(self) -> tuple[Thing, ...]:
        """They are sought as if the scan had a leaf. Its kind says whether they count."""
        if self.chosen is not None:
            return self.chosen
        return cut_at(self._uncut, [fold for fold in self.folds.found if fold.is_sure], self.size)

    @cached_property
    def folds(self) -> Folds:
        """The folds that the scan shows, whatever things were chosen for it."""
        leaves = [thing for thing in self._uncut if thing.sort == LEAF]
        areas = [thing.box.width * thing.box.height for thing in leaves]
        main = (leaf for leaf, area in zip(leaves, areas, strict=True) if area > max(areas) / 3)
        return find_folds(self.sight, self.cover(main, self.shape), self.size)

    @cached_property
    def _uncut(self) -> tuple[Thing, ...]:
        sight = self.sight
        given = None if self.given is None else traced(fitted(self.given, self.shape), 1)
        return (
            *self._scaled(LEAF, find_leaves(sight)),
            *self._scaled(PICTURE, find_pictures(sight) if given is None else given),
            *self._scaled(KEEPSAKE, find_keepsakes(sight)),
        )

    def _scaled(self, sort: str, outlines: Iterable[Floats]) -> list[Thing]:
        scale = np.divide(self.size, self.shape[::-1])
        return [Thing(sort, as_outline(line * scale, self.size)) for line in outlines]

    def of_sort(self, sort: str) -> list[Thing]:
        return [thing for thing in self.things if thing.sort == sort]

    def cover(self, things: Iterable[Thing], shape: tuple[int, ...]) -> Mask:
        """Where these things lie, on a map of the scan that has this shape."""
        scale = np.divide(shape[1::-1], self.size)
        return filled((np.multiply(thing.outline, scale) for thing in things), shape)

    def pictures_on(self, shape: tuple[int, ...]) -> Mask:
        if self.given is not None:
            return np.asarray(fitted(self.given, shape) | self.cover(self._added, shape))
        return self.cover(self.of_sort(PICTURE), shape)

    @property
    def _added(self) -> list[Thing]:
        found = replace(self, chosen=None).things if self.chosen is not None else self.things
        return [thing for thing in self.of_sort(PICTURE) if thing not in found]

    @property
    def copy(self) -> Pixels:
        return self.sight.copy

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.copy) // 2, self.copy.shape[1] // 2

    @property
    def dark_marks(self) -> Floats:
        """How likely it is that someone wrote, drew or printed there, however palely."""
        return np.asarray(self.sight.marks[0])

    def is_written(self, boxes: Sequence[Box], shape: tuple[int, ...]) -> bool:
        """Whether these boxes, on a scan of this shape, hold marks of the leaf's own."""
        inside = (self.dark_marks * ~self.kept)[boxed(boxes, shape, self.shape)]
        return not inside.size or bool(np.mean(inside > 0.5) > WRITTEN)

    @cached_property
    def kept(self) -> Mask:
        return self.cover(self.of_sort(KEEPSAKE), self.shape)

    @cached_property
    def pictures(self) -> Mask:
        return self.pictures_on(self.shape) & ~self.kept

    @cached_property
    def surround(self) -> Mask:
        """All that is in no thing."""
        return ~(self.cover(self.of_sort(LEAF), self.shape) | self.pictures | self.kept)

    @cached_property
    def paper(self) -> Mask:
        """The leaves, without what lies on them."""
        return ~(self.surround | self.pictures | self.kept)
