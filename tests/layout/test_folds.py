"""A leaf ends at its fold, and at no line that is printed or written on it."""

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sorts import blank, text, volume
from spreads import spread

from drawing import COLUMNS, PAPER, ROWS, halftone, lettering, printed
from georges_plugin import OcrPage, process_document
from georges_plugin.imaging.layout.layout import Layout
from material import grey, reported

FOLD = 45  # pixels from the scan's edge
SLIVER = np.s_[:, : FOLD + 6]


def shadow(depth=0.45, breadth=9, slant=0.008):
    return 1 - depth * np.exp(-abs(COLUMNS - FOLD - slant * (ROWS - 600)) / breadth)[..., None]


def bound(number=0):
    """A recto, with the ends of the facing page's lines beyond its fold."""
    light = text(number)
    light[:, : FOLD - 14] = text(number + 1)[:, 400 : 400 + FOLD - 14]
    return light * shadow()


def darkness(cleaned):
    return 255 - np.atleast_3d(cleaned).min(axis=2)


def test_the_shadow_the_holes_and_the_facing_page_go_and_the_other_margins_stay(clean):
    light = bound()
    for row in 250, 600, 950:
        cv2.circle(light, (FOLD + 2, row), 5, (0.15,) * 3, -1)
    note = lettering("Nota", (785, 60), 26) + lettering("17", (90, 1150), 26)
    light *= 1 - 0.7 * note
    light[:, 880:] = 0.1
    cleaned = darkness(clean(light, printed()[1]))
    assert cleaned[SLIVER].max() < 30
    assert cleaned[note[..., 0] > 0.9].min() > 100
    assert cleaned[(text(0)[..., 0] < 0.3) & (COLUMNS < 870)].min() > 100
    assert not clean.result.doubtful


def test_words_that_were_written_into_the_shadow_stay(clean):
    light = text(0) * shadow(breadth=18, slant=0)
    note = sum(lettering("on", (FOLD + 5, row), 16) for row in (300, 700))
    light[:, 880:] = 0.1
    cleaned = darkness(clean(light * (1 - 0.75 * note), printed()[1]))
    assert cleaned[note[..., 0] > 0.9].min() > 100


def test_the_fold_of_a_spread_goes_between_two_printed_frames(clean):
    light, ocr = spread()
    uneven = 0.25 + 0.2 * np.sin(np.arange(1200) / 70)[:, None]
    light *= (1 - uneven * np.exp(-(((np.arange(1800) - 900) / 7) ** 2)))[..., None]
    for rule in 860, 938:
        light[70:1130, rule : rule + 3] = 0.2
    cleaned = darkness(clean(light, ocr))
    assert cleaned[:, 880:920].max() < 30
    assert cleaned[75:1125, [861, 939]].min() > 150


def ruled_margin():
    light = printed()[0][:, 50:]
    margin = 1 - 0.7 * lettering("Nota", (18, 500), 26)[:, :110] * np.ones(3)
    margin[:, 108:] = 0.6
    return np.hstack([margin, light])


def postcard():
    light = np.hstack([printed(slice(9))[0], printed(slice(3))[0]])
    light[:, 899:902] = 0.55
    return light


def folded_plan():
    light = spread()[0]
    return cv2.line(light, (500, 1000), (1300, 1150), (0.2,) * 3, 3)


def frame_at_the_edge():
    light = printed()[0]
    return cv2.rectangle(light, (30, 35), (870, 1165), (0.15,) * 3, 5)


def border_of_ornaments():
    light = printed()[0]
    for row in range(8, 1200, 22):
        cv2.circle(light, (30, row), 9, (0.3,) * 3, -1)
    return light


@pytest.mark.parametrize(
    "drawn", [border_of_ornaments, ruled_margin, postcard, folded_plan, frame_at_the_edge]
)
def test_nothing_is_cut_at_a_line_of_the_pages_own(clean, drawn):
    light = drawn()
    strokes = cv2.erode((light[..., 0] < 0.4).view(np.uint8), np.ones((2, 2), np.uint8)) > 0
    cleaned = darkness(clean(light, OcrPage(), tesseract=False))
    assert np.mean(cleaned[strokes] < 60) < 1e-4


def test_a_thumb_tab_with_a_letter_stays(clean):
    light, ocr = printed()
    light[500:620, 845:] = 0.12
    light = np.maximum(light, lettering("B", (855, 535), 34, "didone-bold"))
    assert np.mean(darkness(clean(light, ocr))[505:615, 850:895] > 190) > 0.75


def leaves(folder, sides):
    pages = {f"p{n}": (bound(n)[:, ::side], n) for n, side in enumerate(sides)}
    for ocr in volume(folder, **pages).glob("*.xml"):
        ocr.unlink()
    return folder


def test_the_volume_says_which_side_is_the_fold(tmp_path, out):
    process_document(leaves(tmp_path / "book", [1, -1] * 2), out, tesseract=False)
    for number, side in enumerate([1, -1] * 2):
        assert grey(out / f"iiif/p{number}/full/max/0/default.jpg")[:, ::side][SLIVER].min() > 200


def test_a_fold_that_the_volume_does_not_bear_out_is_never_left_in_silence(tmp_path, out):
    process_document(leaves(tmp_path / "book", [1] * 3), out, tesseract=False)
    for name, page in reported(out).items():
        is_left = np.mean(grey(out / f"iiif/{name}/full/max/0/default.jpg")[SLIVER] < 200) > 0.005
        assert is_left == ("the fold, or a piece of the facing page, is left" in page["doubts"])


def test_a_plate_with_thin_margins_is_on_the_paper_of_its_neighbours(tmp_path, out, monkeypatch):
    plate = blank(0)
    plate[40:1130, 35:865] = 0.75 * halftone((1090, 830))
    book = volume(tmp_path / "b", a=(text, 0), b=(plate, 0), c=(text, 1), d=(blank, 0), e=(text, 2))
    # The network takes both for covers.
    covers = property(
        lambda predictions: (
            0.99 * float((predictions.writing > 0.5).mean() < 0.01 or predictions.grey.mean() < 120)
        )
    )
    monkeypatch.setattr(
        "georges_plugin.imaging.layout.predictions.Predictions.cover_probability",
        covers.setter(lambda *_: None),
    )
    process_document(book, out, tesseract=False)
    kinds = [page["treatment"]["kind"] for page in reported(out).values()]
    assert kinds == ["text", "picture", "text", "text", "text"]
    cleaned = grey(out / "iiif/b/full/max/0/default.jpg")
    assert cleaned[1150:].min() > 245
    assert (
        np.corrcoef(cleaned[50:1120, 45:855].ravel(), plate[50:1120, 45:855, 0].ravel())[0, 1]
        > 0.98
    )


@settings(max_examples=12)
@given(st.floats(0.2, 0.6), st.integers(6, 20), st.floats(-0.02, 0.02), st.booleans())
def test_any_soft_fold_is_found_on_its_side_and_takes_no_print(depth, breadth, slant, is_verso):
    side = -1 if is_verso else 1
    light = (text(0) * shadow(depth, breadth, slant))[:, ::side]
    layout = Layout.of((light * PAPER).astype(np.uint8))
    assert [fold.side for fold in layout.folds.found] == [-side]
    leaf = layout.cover(layout.of_type("leaf"), light.shape)[:, ::side]
    assert leaf[text(0)[..., 0] < 0.5].all() and not leaf[:, : FOLD - 12].any()
