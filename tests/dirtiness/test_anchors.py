from dataclasses import replace

import cv2
import numpy as np
import pytest

from georges_plugin import Box, Line, OcrPage, Word
from georges_plugin.imaging.dirtiness.anchors import find_anchor_words
from georges_plugin.imaging.dirtiness.shapes import find_ink_shapes
from georges_plugin.model.box import bounding_box
from georges_plugin.sources.ocr.lines import spread_tokens
from georges_plugin.sources.ocr.reader import read_ocr
from material import ALMANACH, overlap, scan, true_ocr


def true_boxes(number):
    return [word.box for word in true_ocr(number).words() if word.text == "de"]


def assert_all_found(found, boxes):
    assert len(found) == len(boxes) > 8
    assert min(max(overlap(word.box, box) for word in found) for box in boxes) > 0.7


def test_line_high_boxes_that_clip_the_letters_are_tightened():
    lines = [
        replace(
            line,
            words=tuple(
                Word(w.text, Box(w.box.x + 3, line.box.y - 8, w.box.width - 7, 50))
                for w in line.words
            ),
        )
        for line in true_ocr(1).lines
    ]
    assert_all_found(find_anchor_words(scan(1), OcrPage(tuple(lines)), "de"), true_boxes(1))


def test_outliers_are_rejected():
    long_word = next(word.box for word in true_ocr(1).words() if len(word.text) > 9)
    wrong = Box(0, 0, 900, 1200), Box(-90, -90, 30, 20), Box(10, 10, 30, 24), Box(5, 5, -9, 9)
    extra = Line(tuple(Word("de", box) for box in (*wrong, long_word)), wrong[0])
    ocr = OcrPage((*true_ocr(1).lines, extra))
    assert_all_found(find_anchor_words(scan(1), ocr, "de"), true_boxes(1))


def test_line_level_ocr_is_snapped_to_the_ink():
    (ocr,) = read_ocr(ALMANACH / "page-4.xml")
    assert all(word.estimated for word in ocr.words() if word.text == "de")
    assert_all_found(find_anchor_words(scan(4), ocr, "de"), true_boxes(4))


@pytest.mark.parametrize("has_baseline", [True, False])
def test_snapping_follows_a_skewed_line(has_baseline):
    turn = cv2.getRotationMatrix2D((450, 600), 1.5, 1)
    grey = cv2.warpAffine(scan(4), turn, (900, 1200), borderMode=cv2.BORDER_REPLICATE)

    def moved(points):
        return tuple(tuple(turn @ (x, y, 1)) for x, y in points)

    def moved_box(box):
        return bounding_box(moved((x, y) for x in (box.x, box.right) for y in (box.y, box.bottom)))

    lines = [
        Line(
            tuple(spread_tokens([word.text for word in line.words], moved_box(line.box))),
            moved_box(line.box),
            moved(line.baseline) if has_baseline else (),
        )
        for line in true_ocr(4).lines
    ]
    found = find_anchor_words(grey, OcrPage(tuple(lines)), "de")
    assert_all_found(found, list(map(moved_box, true_boxes(4))))


def test_short_words_stand_in():
    assert find_anchor_words(scan(3), true_ocr(3), "de") == []
    found = find_anchor_words(scan(3), true_ocr(3), None)
    assert len(found) > 20
    assert {len(word.text) for word in found} == {2, 3, 4}


def test_ink_shapes_lie_on_text_and_blank_paper_has_none():
    shapes = find_ink_shapes(scan(1))
    assert len(shapes) > 20
    assert all(any(overlap(s.box, line.box) for line in true_ocr(1).lines) for s in shapes)
    blank = np.random.default_rng(0).normal(200, 5, (600, 400)).astype(np.uint8)
    assert find_ink_shapes(blank) == []
