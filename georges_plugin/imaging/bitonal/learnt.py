"""A small fitted classifier that judges each dark pixel by the darkness and edges around it."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from georges_plugin.imaging.bitonal.measured_page import MeasuredPage
from georges_plugin.imaging.measures import box_filter
from georges_plugin.imaging.morphology import square
from georges_plugin.model.arrays import Floats, Mask

Layers = Sequence[tuple[Floats, Floats]]
"""The weights and biases of a perceptron with rectified hidden layers."""

MIN_DARKNESS = 0.12  # of the ink's
INK_LOGIT = -0.4  # the logit from which a pixel is ink: a doubtful stroke is kept
BATCH = 20_000


def describe(sheet: MeasuredPage) -> tuple[Mask, Floats]:
    """Return the pixels that may be ink, and a row of features for each."""
    darkness = (1 - sheet.flat * np.float32(1 / 255)) / np.float32(sheet.ink)
    broad = (1 - sheet.broad * np.float32(1 / 255)) / np.float32(sheet.ink)
    possible = (cv2.GaussianBlur(darkness, (0, 0), 0.7) > MIN_DARKNESS) | (broad > 0.4)
    at = np.flatnonzero(possible)
    columns = [
        feature.ravel()[at].astype(np.float16) for feature in _features(sheet, darkness, broad)
    ]
    return possible, np.stack(columns, axis=1)


def _features(sheet: MeasuredPage, darkness: Floats, broad: Floats) -> Iterator[Floats]:
    """Yield the features, all in units of the page's own ink and stroke width."""
    stroke = sheet.stroke
    yield darkness
    yield (smooth := cv2.GaussianBlur(darkness, (0, 0), 0.8))
    for width in (0.35, 0.8):
        yield cv2.GaussianBlur(darkness, (0, 0), max(width * stroke, 1.2))
    for side in (3, stroke + 2, 3 * stroke, 10 * stroke):
        yield (darkest := cv2.dilate(smooth, square(side)))
        yield smooth / np.maximum(darkest, 0.05)
    yield cv2.erode(smooth, square(3))

    slope = cv2.magnitude(
        *(cv2.Sobel(smooth, cv2.CV_32F, *axis, scale=0.4) for axis in ((1, 0), (0, 1)))
    )
    yield slope
    for side in (stroke + 2, 4 * stroke):
        yield cv2.dilate(slope, square(side))
    # The darkness at the sharpest edges nearby is where the outline of a stroke lies.
    weights = slope**2
    for side in (2 * stroke, 8 * stroke):
        yield 2 * (smooth - box_filter(smooth * weights, side) / (box_filter(weights, side) + 1e-5))
    for side in (3 * stroke, 14 * stroke):
        yield 2 * box_filter(darkness, side)

    # A broad mark is a title if it ends sharply and is even inside, else a stain.
    yield (broad := cv2.GaussianBlur(broad, (0, 0), 0.8))
    steep = cv2.morphologyEx(broad, cv2.MORPH_GRADIENT, square(3))
    for side in (3 * stroke, 10 * stroke):
        yield cv2.dilate(broad, square(side))
        yield cv2.erode(broad, square(side))
        yield 2 * cv2.dilate(steep, square(side))

    # Edges of leaves are long and straight, and lie where the paper itself changes.
    run = round(14 * stroke) | 1
    for shape in (1, run), (run, 1):
        yield cv2.blur(smooth, shape)
    paper = sheet.paper / np.float32(np.percentile(sheet.paper[::4, ::4], 70))
    yield paper
    yield cv2.erode(paper, square(3 * stroke))
    yield cv2.erode(paper, square(14 * stroke))
    yield from _mark_features(smooth, stroke)


def _mark_features(smooth: Floats, stroke: float) -> Iterator[Floats]:
    """Yield the extent of the mark that a pixel is in or beside, and if it runs off the scan."""
    marks = cv2.dilate((smooth > 0.3).view(np.uint8), square(5))
    _, labels, stats, _ = cv2.connectedComponentsWithStats(marks)
    left, top, width, height, _ = stats.T
    extent = np.log(np.maximum(width, height).clip(1) / (10 * stroke)) / 3
    off = (
        (np.minimum(left, top) == 0)
        | (left + width == marks.shape[1])
        | (top + height == len(marks))
    )
    extent[0], off[0] = -1, False
    yield np.clip(extent, -1, 0.6).astype(np.float32)[labels]
    yield (off * np.clip(extent * 2, 0, 1)).astype(np.float32)[labels]


def classify(
    sheet: MeasuredPage, layers: Layers, described: tuple[Mask, Floats] | None = None
) -> Mask:
    possible, rows = described or describe(sheet)
    ink = np.zeros_like(possible)
    verdicts = [np.zeros(0, bool)]
    for start in range(0, len(rows), BATCH):
        values = rows[start : start + BATCH].astype(np.float32)
        for weights, biases in layers[:-1]:
            values = np.maximum(values @ weights + biases, 0)
        verdicts.append((values @ layers[-1][0] + layers[-1][1])[:, 0] > INK_LOGIT)
    ink[possible] = np.concatenate(verdicts)
    return ink
