"""Leaves, pictures and keepsakes, each whole and with its outline."""

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drawing import (
    BARE,
    COLUMNS,
    INSIDE,
    PAPER,
    PRISTINE,
    ROWS,
    STROKES,
    halftone,
    lettering,
    printed,
)
from georges_plugin import Box, OcrPage
from georges_plugin.errors import UsageError
from georges_plugin.imaging.layout import networks
from georges_plugin.imaging.polygons import fill_polygons, fit_rectangle, trace_outlines
from georges_plugin.model.regions import Region
from material import overlap


def found(clean, sort):
    return [region for region in clean.result.treatment.things if region.sort == sort]


@pytest.mark.parametrize("angle", [0, 1.5])
def test_a_picture_is_a_rectangle_on_its_true_edges_with_one_curve(clean, angle):
    light, ocr = printed(slice(7))
    light[INSIDE] = halftone((350, 500))
    turn = cv2.getRotationMatrix2D((450, 625), angle, 1)
    light[400:] = cv2.warpAffine(light, turn, (900, 1200), borderValue=(1, 1, 1))[400:]
    cleaned = clean(light, ocr)
    (picture,) = found(clean, "picture")
    corners = np.array([(200, 450, 1), (700, 450, 1), (700, 800, 1), (200, 800, 1)]) @ turn.T
    assert np.array(picture.outline) == pytest.approx(corners, abs=4)
    inside = cv2.erode(fill_polygons([corners], cleaned.shape).view(np.uint8), np.ones((7, 7))) > 0
    assert np.corrcoef(cleaned[inside], clean.scan.mean(axis=2)[inside])[0, 1] > 0.995
    assert cleaned[400:430].min() == cleaned[820:].min() == 255
    assert not clean.result.doubtful


def test_a_sepia_plate_keeps_the_colour_of_its_ink_on_white_paper(clean):
    light, where = np.ones((*PRISTINE.shape, 3)), np.s_[150:1000, 120:780]
    light[where] = halftone((850, 660)) ** [0.6, 1, 1.4]
    cleaned = clean(light, OcrPage())
    red, _, blue = cleaned[where].mean(axis=(0, 1))
    assert red > blue + 25
    assert cleaned[:140].min() == cleaned[1010:].min() == 255
    assert (clean.result.treatment.kind, clean.result.doubtful) == ("picture", False)


def test_the_gutter_the_facing_page_and_a_finger_leave_nothing(clean):
    light, ocr = printed()
    light[:, :22] = light[:, 500:522]
    light *= (1 - 0.7 * np.exp(-np.abs(COLUMNS - 36) / 9))[..., None]
    light[:, 870:] = light[:25] = light[-25:] = 0.15
    finger = ((ROWS - 1000) / 40) ** 2 + ((COLUMNS - 900) / 70) ** 2
    light[finger < 1] = ((1 - 0.3 * finger[..., None]) * (205, 145, 120) / PAPER)[finger < 1]
    cleaned = clean(light, ocr)
    assert (cleaned.ndim, np.count_nonzero(cleaned[BARE] < 200)) == (2, 0)
    assert cleaned[STROKES].mean() < 20
    (leaf,) = found(clean, "leaf")
    assert overlap(leaf.box, Box(36, 25, 834, 1150)) > 0.9


def test_a_leaf_may_be_small_on_a_white_lid(clean):
    light = np.ones((1700, 1500, 3)) * 252 / PAPER
    light[:1200, :900], ocr = printed()
    cleaned = np.atleast_3d(clean(light, ocr))
    assert cleaned[:1200, :900][BARE].mean() > 254.5
    assert cleaned[:1200, :900][STROKES].mean() < 20
    assert cleaned[1170:].min() > 240 < cleaned[:, 870:].min()


def test_a_librarys_band_stays_as_scanned_from_edge_to_edge(clean):
    light, ocr = printed(slice(20))
    credit = lettering("Numérisé par la bibliothèque de la ville", (200, 1165), 16, "didone-bold")
    light[1155:] = ((0.15, 0.25, 0.6) + credit * (1, 1, 0.9))[1155:]
    assert np.array_equal(clean(light, ocr)[1158:], clean.scan[1158:])
    (band,) = found(clean, "keepsake")
    assert list(band.box) == pytest.approx([0, 1155, 900, 45], abs=4)


def test_the_letters_of_a_band_do_not_set_the_weight_of_the_ink(clean):
    light = 1 - 0.7 * lettering("Andante con moto", (200, 500), 50) * np.ones(3)
    alone = clean(light, OcrPage(), tesseract=False)[450:650]
    credit = lettering("Numérisé par la bibliothèque de la ville", (200, 1165), 16, "didone-bold")
    light[1155:] = ((0.15, 0.25, 0.6) + credit * (1, 1, 0.9))[1155:]
    banded = clean(light, OcrPage(), tesseract=False)[450:650]
    assert np.sum(255.0 - banded[..., 1]) == pytest.approx(np.sum(255.0 - alone), rel=0.1)


def test_a_printed_frame_is_no_edge_of_the_leaf(clean):
    light = printed(slice(4, 18))[0]
    light = cv2.resize(light, None, fx=0.6, fy=0.6, interpolation=cv2.INTER_AREA)
    light = np.pad(light, ((200, 280), (180, 180), (0, 0)), constant_values=1)
    frame = cv2.rectangle(np.zeros(PRISTINE.shape, np.uint8), (170, 190), (730, 930), 1, 3) > 0
    light[frame] = 0.3
    cleaned = clean(light * (165 / PAPER), OcrPage(), tesseract=False)
    assert cleaned[frame].mean() < 128


def test_a_round_picture_is_not_cut_to_a_square(clean):
    light, ocr = printed(slice(7))
    disc = np.hypot(ROWS - 750, COLUMNS - 450) < 250
    light[500:1000, 200:700] = 0.7 * halftone((500, 500))
    light[400:][~disc[400:]] = 1
    cleaned = clean(light, ocr)
    assert cleaned[cv2.erode(disc.view(np.uint8), None) > 0].max() < 235


def test_a_black_panel_at_the_leafs_edge_is_no_bed(clean):
    light, ocr = printed(slice(7))
    words = lettering("CONSERVES", (660, 620), 30, "didone-bold")
    light[600:680, 640:860] = (0.12 + 0.88 * words)[600:680, 640:860]
    light[:, 872:] = 0.1
    cleaned = np.atleast_3d(clean(light, ocr))
    assert np.percentile(cleaned[604:676, 644:856][words[604:676, 644:856, 0] == 0], 90) < 90
    assert cleaned[words[..., 0] > 0.95].mean() > 180
    assert cleaned[:550, 872:].min() == 255


def test_a_shelfmark_beside_the_leaf_stays(clean):
    light, ocr = printed(slice(20))
    light[1120:] = 1.12
    light[1120:1126] = 0.6
    mark = lettering("H 188746", (700, 1150), 22, "didone-bold")
    cleaned = np.atleast_3d(clean(light * (1 - 0.7 * mark), ocr))
    assert cleaned[mark[..., 0] > 0.9].mean() < 110


def test_the_things_are_in_the_report(clean):
    clean(*printed())
    (leaf,) = clean.result.to_json()["treatment"]["things"]
    assert Region.from_json(leaf) == clean.result.treatment.things[0]
    assert overlap(Region.from_json(leaf).box, Box(0, 0, 900, 1200)) > 0.95


@pytest.mark.parametrize(
    "data",
    [
        None,
        {"sort": "leaf"},
        {"sort": "thumb", "outline": [[0, 0], [5, 0], [5, 5]]},
        {"sort": "leaf", "outline": [[0, 0], [5, 0]]},
        {"sort": "leaf", "outline": [[0, 0], [5, 0], [5, float("nan")]]},
        {"sort": "leaf", "outline": [[0, 0], [5, 0], [5, 10**400]]},
    ],
)
def test_a_damaged_thing_is_refused(data):
    with pytest.raises(UsageError, match="three or more points"):
        Region.from_json(data)


@given(st.integers(0, 20), st.integers(0, 20), st.integers(2, 20), st.integers(2, 20))
def test_an_outline_runs_round_the_cells_of_its_box(x, y, width, height):
    mask = np.zeros((40, 40), bool)
    mask[y : y + height, x : x + width] = True
    (outline,) = trace_outlines(mask, 0)
    assert (*outline.min(axis=0), *outline.max(axis=0)) == (x, y, x + width, y + height)
    assert fill_polygons([outline], mask.shape)[mask].all()


def test_a_side_moves_out_over_a_sky_that_was_missed():
    grey = np.full((600, 400), 200, np.uint8)
    grey[100:400, 50:350], grey[180:400, 50:350] = 192, 90
    rough = np.array([(53, 178), (346, 183), (352, 397), (48, 402)], float)
    corners, plain_sides = fit_rectangle(grey, rough, 200)
    assert corners == pytest.approx(np.array([(50, 100), (350, 100), (350, 400), (50, 400)]), abs=2)
    assert plain_sides == 4


def test_the_weights_are_small():
    assert networks.REGIONS_FILE.stat().st_size + networks.MARKS_FILE.stat().st_size < 10e6
