"""Whether a scan was made of a colour chart or a test target, and not of a page of the book."""

import re
from collections.abc import Iterable

import cv2
import numpy as np

from georges_plugin.imaging.layout.kinds import is_named
from georges_plugin.imaging.layout.predictions import MAYBE, Predictions
from georges_plugin.imaging.morphology import components, square
from georges_plugin.model.arrays import Mask
from georges_plugin.model.box import Box
from georges_plugin.model.labels import KEPT
from georges_plugin.model.ocr import OcrPage

TARGET_NAMES = re.compile(
    r"(colou?r|gr[ae]y|test|resolution|technical) ?(card|chart|checker|target|scale)|target"
    r"|mire( .+)?|charte( de)? couleurs?|farb(keil|karte|tafel)|graukeil|testtafel"
)
# What the cards say that are filmed or scanned with a book.
TARGET_WORDS = re.compile(
    r"best copy|tightly bound|volume tightly|resolution test|test (chart|target)|microcopy"
    r"|(start|end|beginning) of (reel|roll|film)|please rewind|(technical|image evaluation) target"
    r"|mire iso|(d[ée]but|fin) (de|d.une) (bobine|s[ée]rie)|colou?r ?checker|colou?r control patch"
)
MOST_WORDS, SHORT_CARD = 80, 25
FLAT = 10  # greys by which the cells of a patch may differ from their neighbours
SMALLEST_PATCH, LARGEST_PATCH = 0.0004, 0.06  # of the scan
FILLED, ALIKE = 0.8, 1.5  # of a patch's box; and the ratio of two patches' areas
FEWEST_PATCHES, FEWEST_HUES, VIVID = 6, 4, 70  # of six hues; a saturation of 255
FEWEST_GREYS, GREY_STEP, NEUTRAL = 4, 32, 30  # the last is a saturation
MIDDLE = 0.25  # of each side: a chart that lies beside the leaf stays out of what is farther in


def is_target(predictions: Predictions, names: Iterable[str | None], ocr: OcrPage) -> bool:
    """Return whether the records call it one, its words say so, or a chart lies over its middle."""
    if is_named(names, TARGET_NAMES):
        return True
    words = [word.text for word in ocr.words() if word.is_legible]
    if len(words) <= MOST_WORDS and TARGET_WORDS.search(" ".join(words).casefold()):
        return True
    return _has_chart_in_middle(predictions)


def _has_chart_in_middle(predictions: Predictions) -> bool:
    cells = cv2.medianBlur(predictions.cells, 3)
    flat = cv2.morphologyEx(cells, cv2.MORPH_GRADIENT, square(3)).max(axis=2) < FLAT
    patches = _find_patches(flat)
    areas = np.array([box.width * box.height for box in patches])
    height, width = flat.shape
    middle = Box(0, 0, width, height).grown(-MIDDLE * width, -MIDDLE * height)
    for area in areas:
        row = [box for box, its in zip(patches, areas, strict=True) if area <= its < ALIKE * area]
        if len(row) < FEWEST_PATCHES or not Box.around(row).touches(middle):
            continue
        colours = np.array([[cells[round(b.middle[1]), round(b.middle[0])] for b in row]])
        hue, saturation, value = cv2.cvtColor(colours, cv2.COLOR_RGB2HSV)[0].T
        hues = set(((hue[saturation > VIVID].astype(int) + 15) // 30 % 6).tolist())
        # A book about colour prints such patches too, but on a leaf, and without a scale of greys.
        has_scale = len(set(value[saturation < NEUTRAL] // GREY_STEP)) >= FEWEST_GREYS
        kept = np.mean([predictions.probability[KEPT][box.slices()].mean() for box in row])
        is_no_leaf = max(kept, predictions.cover_probability) > MAYBE
        if len(hues) >= FEWEST_HUES and (has_scale or is_no_leaf):
            return True
    return False


def _find_patches(flat: Mask) -> list[Box]:
    """Return the boxes of the rectangles that have one even colour."""
    return [
        Box.from_corners(columns.start, rows.start, columns.stop, rows.stop)
        for (rows, columns), part in components(flat, SMALLEST_PATCH * flat.size)
        if part.mean() > FILLED and part.size < LARGEST_PATCH * flat.size
    ]
