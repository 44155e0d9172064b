"""A page that bends into a thick binding, after Kanungo et al. 1993."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats
from georges_plugin.model.box import Box, bounding_box
from georges_plugin.model.ocr import Line, OcrPage, Point

BEND = 0.25  # the share of the page's width that leaves the glass
MAX_ANGLE = 1.2  # radians, at the gutter
CAMERA_DISTANCE = 1.5  # in page widths


@dataclass(frozen=True)
class Binding:
    """The bent part is an arc of a cylinder. `curl` and `shadow` run from 0 to 1."""

    width: int
    height: int
    curl: float
    shadow: float
    on_right: bool

    def apply(self, page: Floats) -> Floats:
        columns = np.arange(self.width, dtype=float)
        light = 1 - self.shadow * (self._into_bend(columns) / (BEND * self.width)) ** 2
        page = (page * light[:, None]).astype(np.float32)
        if not self.curl:
            return page
        seen_at, scale = self._project(columns)
        source_x = np.interp(columns, seen_at, columns)
        middle = self.height / 2
        source_y = middle + (np.arange(self.height)[:, None] - middle) / np.interp(
            source_x, columns, scale
        )
        maps = (np.broadcast_to(m, source_y.shape).astype(np.float32) for m in (source_x, source_y))
        bent = cv2.remap(page, *maps, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
        return np.asarray(bent.reshape(page.shape))

    def carry(self, ocr: OcrPage) -> OcrPage:
        """Return the OCR with every box where its word now is."""
        return replace(ocr, lines=tuple(map(self._line, ocr.lines))) if self.curl else ocr

    def _line(self, line: Line) -> Line:
        baseline: tuple[Point, ...] = ()
        if line.baseline:
            xs, ys = np.array(sorted(line.baseline)).T
            steps = np.linspace(xs[0], xs[-1], 16)
            baseline = self._points(steps, np.interp(steps, xs, ys))
        words = tuple(replace(word, box=self._box(word.box)) for word in line.words)
        return Line(words, self._box(line.box), baseline, line.hyphen)

    def _box(self, box: Box) -> Box:
        xs, ys = [box.x, box.right] * 2, [box.y, box.y, box.bottom, box.bottom]
        return bounding_box(self._points(np.array(xs, float), np.array(ys, float)))

    def _points(self, xs: Floats, ys: Floats) -> tuple[Point, ...]:
        seen_at, scale = self._project(xs)
        seen_y = self.height / 2 + (ys - self.height / 2) * scale
        return tuple(zip(seen_at.tolist(), seen_y.tolist(), strict=True))

    def _into_bend(self, xs: Floats) -> Floats:
        from_gutter = self.width - 1 - xs if self.on_right else xs
        return np.asarray(np.clip(BEND * self.width - from_gutter, 0, BEND * self.width))

    def _project(self, xs: Floats) -> tuple[Floats, Floats]:
        """Return where columns of the flat page are seen, and how much shorter they look."""
        radius = BEND * self.width / (self.curl * MAX_ANGLE)
        arc = self._into_bend(xs)
        lost = arc - radius * np.sin(arc / radius)
        lift = radius * (1 - np.cos(arc / radius))
        return xs + (-lost if self.on_right else lost), 1 / (
            1 + lift / CAMERA_DISTANCE / self.width
        )
