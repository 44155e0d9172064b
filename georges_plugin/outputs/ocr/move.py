"""What all formats share: where a shape goes, and which elements stay on a page."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from georges_plugin.model.affine import Affine, Point
from georges_plugin.model.box import Box, bounding_box
from georges_plugin.model.frames import Frame
from georges_plugin.sources.ocr.hocr import has_class
from georges_plugin.storage.markup import Element, local_name


@dataclass(frozen=True)
class Move:
    """`placement` takes the file's coordinates to the scan. The page's image is named `image`."""

    placement: Affine
    frame: Frame
    image: str

    @cached_property
    def matrix(self) -> Affine:
        return self.placement.then(self.frame.matrix)

    @property
    def turn(self) -> int:
        """The degrees clockwise by which the file's coordinates are turned, in right angles."""
        return round(math.degrees(math.atan2(self.placement.d, self.placement.a)) / 90) % 4 * 90

    def points(self, points: Sequence[Point]) -> list[tuple[int, int]]:
        """Return the moved points as whole pixels, none of them beyond the page."""
        width, height = self.frame.size
        moved = map(self.matrix.point, points)
        return [(min(max(round(x), 0), width), min(max(round(y), 0), height)) for x, y in moved]

    def box(self, outline: Sequence[Point]) -> Box:
        return bounding_box(self.points(outline))

    def keeps(self, outline: Sequence[Point]) -> bool:
        """Return whether its middle is on this side of the gutter, and any of it on the page."""
        moved = bounding_box([self.matrix.point(point) for point in outline])
        is_near = moved.touches(Box(0, 0, *self.frame.size))
        return is_near and self.frame.holds(self.placement.point(bounding_box(outline).middle))

    def prune(
        self,
        element: Element,
        parts_of: Callable[[Element], list[Element]],
        outline_of: Callable[[Element], Sequence[Point]],
        shortened: Callable[[Element], None] = lambda element: None,
    ) -> bool | None:
        """Remove the parts that are not on this page. Returns whether the element itself is.

        It is if any of its parts is. One that has no place goes with its parent, and gives None.
        """
        parts = parts_of(element)
        before = [len(list(part.iter())) for part in parts] if self.frame.half else []
        verdicts = [self.prune(part, parts_of, outline_of, shortened) for part in parts]
        if True not in verdicts and False in verdicts and not is_top(element):
            return False
        for part in (part for part, kept in zip(parts, verdicts, strict=True) if kept is False):
            remove(part)
        if False in verdicts or (before and before != [len(list(p.iter())) for p in parts]):
            shortened(element)
        if True in verdicts:
            return True
        return self.keeps(outline) if (outline := outline_of(element)) else None


def is_top(element: Element) -> bool:
    """Return whether it is the page or its print space, which stay even if they are empty."""
    return local_name(element) in ("Page", "PrintSpace") or has_class(element, {"ocr_page"})


def remove(element: Element) -> None:
    if (parent := element.getparent()) is not None:
        parent.remove(element)


def written(points: Sequence[Point], inner: str = ",") -> str:
    return " ".join(f"{x:.0f}{inner}{y:.0f}" for x, y in points)
