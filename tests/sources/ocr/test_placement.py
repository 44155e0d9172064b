from dataclasses import replace

import numpy as np
import pytest

from georges_plugin.sources.ocr.placement import Placement, place_on_image
from material import overlap, scan, true_ocr


@pytest.mark.parametrize(
    ("scale", "size", "unit", "dpi"),
    [
        (4, (3600, 4800), "inch1200", 300),
        (0.5, (450, 600), "pixel", None),
        (0.8, (720, 1040), "pixel", None),  # only the widths are in proportion
        (0.8, (780, 960), "pixel", None),  # only the heights
        (254 / 330, (None, None), "mm10", 330),
        (254 / 400, (None, None), "mm10", None),
        (254 / 275, (None, None), "mm10", None),
        (254 / 400, (None, None), "mm10", 150),  # the image lies about its resolution
        (1, (None, None), None, None),
        (2, (None, None), "pixel", None),
    ],
)
def test_boxes_land_on_their_words(scale, size, unit, dpi):
    truth = true_ocr(1)
    lines = tuple(map(Placement(scale, scale).line, truth.lines))
    ocr = replace(truth, lines=lines, width=size[0], height=size[1], unit=unit)
    placed = place_on_image(ocr, (900, 1200), dpi, lambda: scan(1))
    pairs = zip(placed.words(), truth.words(), strict=True)
    assert np.mean([overlap(a.box, b.box) for a, b in pairs]) > 0.85


def test_an_origin_at_the_bottom_is_recognised():
    truth = true_ocr(1)
    lines = tuple(map(Placement(1, -1, 1200).line, truth.lines))
    ocr = replace(truth, lines=lines, width=None, height=None)
    assert place_on_image(ocr, (900, 1200), None, lambda: scan(1)).lines == truth.lines


def test_matching_sizes_need_no_pixels():
    assert place_on_image(true_ocr(1), (900, 1200), None, None).lines == true_ocr(1).lines
