"""A small map that knows where it is zero, so that rendering can skip those places."""

from dataclasses import dataclass

import cv2
import numpy as np

from georges_plugin.imaging.morphology import Window
from georges_plugin.imaging.resampling import upsample
from georges_plugin.model.arrays import Mask, Pixels


@dataclass(frozen=True, eq=False)
class SparseMap:
    """The `values` lie from the row and column `corner` on, in a `grid` that covers the page."""

    values: Pixels
    corner: tuple[int, int]
    grid: tuple[int, ...]

    @classmethod
    def of(cls, values: Pixels | Mask) -> "SparseMap":
        """Return the map without its rim of zeros. A mask counts as 0 and 255."""
        weights = values.view(np.uint8) * 255 if values.dtype == bool else values.view(np.uint8)
        x, y, width, height = cv2.boundingRect(weights)
        top, left = max(y - 1, 0), max(x - 1, 0)  # with a rim of zeros to fade out into
        kept = weights[top : y + height + 1, left : x + width + 1] if width else weights[:0, :0]
        return cls(kept.copy(), (top, left), weights.shape)

    def __bool__(self) -> bool:
        return bool(self.values.size)

    def within(self, window: Window, shape: tuple[int, ...]) -> Window | None:
        """Return the part of a window, on a scan of this shape, outside which all is zero."""
        (rows, columns), (top, left) = window, self.corner
        down, across = shape[0] / self.grid[0], shape[1] / self.grid[1]
        first = max(int(rows.start / down) - 1 - top, 0)
        band = self.values[first : max(int(rows.stop / down) + 2 - top, 0)]
        x, y, width, height = cv2.boundingRect(band) if band.size else (0, 0, 0, 0)
        found = (
            _overlap(rows, top + first + y, height, down),
            _overlap(columns, left + x, width, across),
        )
        return found if width and all(span.start < span.stop for span in found) else None

    def over(self, window: Window, shape: tuple[int, ...]) -> Pixels:
        """Return the map's value for each pixel of the window."""
        return upsample(self.values, shape, window, self.grid, self.corner)


def _overlap(span: slice, start: int, count: int, scale: float) -> slice:
    """Return the pixels of the span that so many cells have a share in."""
    first, last = int((start - 0.5) * scale), int((start + count + 0.5) * scale) + 1
    return slice(max(span.start, first), min(span.stop, last))


def relative_window(part: Window, window: Window) -> Window:
    """Return the same pixels as `part`, counted from the window's corner."""
    rows, columns = (
        slice(span.start - outer.start, span.stop - outer.start)
        for span, outer in zip(part, window, strict=True)
    )
    return rows, columns
