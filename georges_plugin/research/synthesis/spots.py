"""Local damage to characters, after section 3 of Kieu et al. 2014.

Degradation points are drawn near the characters and sorted by their distance to the nearest one.
The closest become cuts, the next spots that touch a character, the farthest isolated spots, so
that no ellipse has to grow large to do its job.
"""

import math

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.research.synthesis.presets import Spots


def add_spots(page: Floats, ink: Mask, spots: Spots, rng: np.random.Generator) -> Floats:
    """Return a copy of `page` with the defects. `ink` marks its characters."""
    count = spots.cuts + spots.touching + spots.isolated
    if not count or ink.all() or not ink.any():
        return page
    canvas = _Canvas(page, ink, rng)
    near = np.flatnonzero(np.abs(canvas.distance) < 3 * canvas.stroke)
    weights = np.exp(-np.abs(canvas.distance.ravel()[near], dtype=float) / canvas.stroke)
    points = rng.choice(near, count, p=weights / weights.sum())
    points = points[np.argsort(np.abs(canvas.distance.ravel()[points]), kind="stable")]
    kinds = [canvas.cut] * spots.cuts + [canvas.touch] * spots.touching
    kinds += [canvas.isolate] * spots.isolated
    for point, draw in zip(points, kinds, strict=True):
        radius = max(spots.size * canvas.stroke * rng.uniform(0.25, 0.45), 1.2)
        draw(np.array(divmod(point, ink.shape[1]), dtype=float), radius)
    return canvas.page


class _Canvas:
    """Points are (row, column). `distance` to the nearest outline is negative inside the ink."""

    def __init__(self, page: Floats, ink: Mask, rng: np.random.Generator) -> None:
        self.page, self._original, self._rng = page.copy(), page, rng
        inside, outside = (
            cv2.distanceTransform(mask.view(np.uint8), cv2.DIST_L2, 5) for mask in (ink, ~ink)
        )
        self.distance = outside - inside
        self.stroke = max(2 * float(np.percentile(inside[ink], 80)), 2)
        self._ink = ink
        self._smooth = cv2.GaussianBlur(self.distance, (0, 0), 1)

    def cut(self, point: Floats, radius: float) -> None:
        """Draw a light ellipse across the whole stroke."""
        edge, outwards = self._nearest_edge(point)
        width = self._stroke_width(edge, outwards)
        self._paint(edge - outwards * width / 2, outwards, 0.75 * width + 2, radius, dark=False)

    def touch(self, point: Floats, radius: float) -> None:
        """Draw a bump on the outline, or a notch that stops short of the other side."""
        edge, outwards = self._nearest_edge(point)
        if self._at(point) < 0:
            depth = min(1.4 * radius, 0.5 * self._stroke_width(edge, outwards))
            self._paint(edge, outwards, depth, radius, dark=False)
        else:
            self._paint(edge + outwards * radius / 2, outwards, 1.4 * radius, radius, dark=True)

    def isolate(self, point: Floats, radius: float) -> None:
        """Draw a hole deep in the ink, or a speck that leaves a gap to every character."""
        clearance = 1.4 * radius + 2
        for _ in range(20):
            if abs(self._at(point)) >= clearance:
                dark = self._at(point) > 0
                self._paint(point, self._gradient(point), 1.4 * radius, radius, dark=dark)
                return
            point = point + self._gradient(point) * radius + self._rng.normal(0, radius, 2)

    def _at(self, point: Floats, field: Floats | None = None) -> float:
        field = self.distance if field is None else field
        row, column = (min(max(round(point[i]), 0), field.shape[i] - 1) for i in (0, 1))
        return float(field[row, column])

    def _gradient(self, point: Floats) -> Floats:
        """Return the direction in which the page gets lighter, also on bare paper."""
        down, across = (
            self._at(point + step, self._smooth) - self._at(point - step, self._smooth)
            for step in np.eye(2)
        )
        angle = math.atan2(down, across)
        return np.array([math.sin(angle), math.cos(angle)])

    def _nearest_edge(self, point: Floats) -> tuple[Floats, Floats]:
        for _ in range(4):
            if abs(distance := self._at(point)) > 1:
                point = point - self._gradient(point) * (distance - math.copysign(0.5, distance))
        return point, self._gradient(point)

    def _stroke_width(self, edge: Floats, outwards: Floats) -> float:
        limit = round(3 * self.stroke)
        return next((n for n in range(2, limit) if self._at(edge - n * outwards) > 0), limit)

    def _paint(self, centre: Floats, axis: Floats, major: float, minor: float, dark: bool) -> None:
        reach = max(major, minor, self.stroke) + abs(self._at(centre)) + 3
        top, left = (max(round(value - reach), 0) for value in centre)
        bottom, right = (max(round(value + reach) + 1, 0) for value in centre)
        window = slice(top, bottom), slice(left, right)
        around, ink = self._original[window], self._ink[window]
        source = around[ink == dark]
        if not len(source):
            return
        rows, columns = np.indices(ink.shape) + (np.array([top, left]) - centre)[:, None, None]
        along, across = rows * axis[0] + columns * axis[1], rows * axis[1] - columns * axis[0]
        # The ellipse is averaged along its major axis, then blurred, so that it has no hard rim.
        shifts = np.linspace(-0.2, 0.2, 5)[:, None, None]
        cover = (((along / major + shifts) ** 2 + (across / minor) ** 2) <= 1).mean(axis=0)
        cover = cv2.GaussianBlur(cover, (0, 0), 0.5)[..., None]
        colour = np.percentile(source, 30 if dark else 60, axis=0)
        self.page[window] += cover * (colour - self.page[window])
