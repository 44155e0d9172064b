"""Mapping the coordinates of an OCR page onto the pixels of its scan."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.model.affine import Affine
from georges_plugin.model.arrays import Floats, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.ocr import Line, OcrPage

UNITS_PER_INCH = {"mm10": 254, "inch1200": 1200}
USUAL_DPI = (300, 400, 600, 200, 150, 240, 500)
SAME_RATIO = 0.005
# A placement found by searching must fit this much better than one that the files suggest.
SEARCH_MARGIN = 1.15
MAX_PROBES = 400
MOST_SUMS = 25e6  # pixels; each takes eight bytes


class Placement(NamedTuple):
    """A placement takes (x, y) to the pixel (x * x_scale, y * y_scale + y_shift)."""

    x_scale: float
    y_scale: float
    y_shift: float = 0

    def box(self, box: Box) -> Box:
        top, bottom = sorted(y * self.y_scale + self.y_shift for y in (box.y, box.bottom))
        height = bottom - top if box.height > 0 else 0
        return Box(box.x * self.x_scale, top, box.width * self.x_scale, height)

    def line(self, line: Line) -> Line:
        return Line(
            tuple(replace(word, box=self.box(word.box)) for word in line.words),
            self.box(line.box),
            tuple((x * self.x_scale, y * self.y_scale + self.y_shift) for x, y in line.baseline),
            line.hyphen,
        )


def place_on_image(
    ocr: OcrPage, size: tuple[int, int], dpi: float | None, grey: Callable[[], Pixels]
) -> OcrPage:
    """Return the OCR in image pixels. `grey` is called only if the stated sizes leave a doubt."""
    placement = _placement(ocr, size, dpi, grey)
    lines = ocr.lines if placement == (1, 1, 0) else tuple(map(placement.line, ocr.lines))
    matrix = Affine(a=placement.x_scale, e=placement.y_scale, f=placement.y_shift)
    return replace(ocr, lines=lines, width=size[0], height=size[1], unit="pixel", placement=matrix)


def _placement(
    ocr: OcrPage, size: tuple[int, int], dpi: float | None, grey: Callable[[], Pixels]
) -> Placement:
    width, height = size
    sized = False
    if ocr.width and ocr.height and min(ocr.width, ocr.height) >= 1:
        sized, across, down = True, width / ocr.width, height / ocr.height
        stated = [Placement(across, down)]
        if abs(across / down - 1) < SAME_RATIO:
            return stated[0]
        # One side was cropped or padded after the OCR, or the pixels are not square.
        stated += [Placement(across, across), Placement(down, down), Placement(1, 1)]
    elif ocr.unit in UNITS_PER_INCH:
        scales = [value / UNITS_PER_INCH[ocr.unit] for value in (dpi, *USUAL_DPI) if value]
        stated = [Placement(scale, scale) for scale in scales]
    else:
        stated = [Placement(1, 1)]
        if _runs_upwards(ocr):
            stated.append(Placement(1, -1, height))
    probes = _sample_boxes(ocr)
    if len(probes) < 5:
        return stated[0]
    fit = _InkFit(grey(), probes)
    best = max(stated, key=fit)
    if sized:
        return best
    found = fit.search()
    return found if fit(found) > SEARCH_MARGIN * max(fit(best), 1) else best


def _runs_upwards(ocr: OcrPage) -> bool:
    """Return whether y counts from the bottom of the page, as it does for ocropy."""
    steps = np.diff([line.box.y for line in ocr.lines])
    return bool(np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0))


def _sample_boxes(ocr: OcrPage) -> Floats:
    """Return left, top, right and bottom of a sample of the boxes that the OCR really gave."""
    boxes = [word.box for word in ocr.words() if not word.estimated]
    boxes += [line.box for line in ocr.lines if any(word.estimated for word in line.words)]
    corners = [(b.x, b.y, b.right, b.bottom) for b in boxes if min(b.width, b.height) >= 1]
    return np.array(corners[:: len(corners) // MAX_PROBES + 1], dtype=float)


class _InkFit:
    """It scores a placement by how many greys the boxes are darker than their rims."""

    def __init__(self, grey: Pixels, probes: Floats) -> None:
        self.height, self.width = grey.shape
        self.step = math.ceil(math.sqrt(grey.size / MOST_SUMS))
        self.sums = cv2.integral(grey[:: self.step, :: self.step], sdepth=cv2.CV_64F)
        self.probes = probes

    def __call__(self, placement: Placement) -> float:
        xs = self.probes[:, ::2] * placement.x_scale
        ys = np.sort(self.probes[:, 1::2] * placement.y_scale + placement.y_shift)
        rim = np.maximum(0.2 * np.diff(ys), 1) * [-1, 1]
        inner, inner_area = self._sum(xs, ys)
        outer, outer_area = self._sum(xs + rim, ys + rim)
        seen = (inner_area > 0) & (outer_area > inner_area)
        around = (outer - inner)[seen] / (outer_area - inner_area)[seen]
        return float((around - inner[seen] / inner_area[seen]).sum() / len(self.probes))

    def _sum(self, xs: Floats, ys: Floats) -> tuple[Floats, Floats]:
        left, right = np.rint(xs.clip(0, self.width) / self.step).astype(int).T
        top, bottom = np.rint(ys.clip(0, self.height) / self.step).astype(int).T
        sums = self.sums
        total = sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]
        return total, (right - left) * (bottom - top)

    def search(self) -> Placement:
        """Return the best scale at which the text spans a third of the image or more."""
        right, bottom = np.maximum(np.percentile(self.probes[:, 2:], 98, axis=0), 1)
        largest = 1.02 * min(self.width / right, self.height / bottom)
        scales = np.geomspace(largest / 3, largest, 500)
        return max((Placement(float(scale), float(scale)) for scale in scales), key=self)


def measure_ink_fit(grey: Pixels, ocr: OcrPage) -> float:
    """Return how well the boxes of a page that is in pixels already lie on the ink."""
    probes = _sample_boxes(ocr)
    return _InkFit(grey, probes)(Placement(1, 1)) if len(probes) else 0


def lies_in_place(grey: Pixels, ocr: OcrPage) -> bool:
    """Return whether no shift of a few lines puts the boxes better on the ink than they lie."""
    probes = _sample_boxes(ocr)
    if not len(probes):
        return True
    fit, height = _InkFit(grey, probes), np.median(probes[:, 3] - probes[:, 1])

    def fit_after(shift: tuple[float, ...]) -> float:
        fit.probes = probes + height * np.array(shift * 2)
        return fit(Placement(1, 1))

    across, down = max(product(np.linspace(-4, 4, 17), np.linspace(-1, 1, 17)), key=fit_after)
    return bool(abs(across) <= 0.5 and abs(down) <= 0.4)
