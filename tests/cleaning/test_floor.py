"""The ink floor keeps what is dark and crisp, even where the networks see bare paper."""

import cv2
import numpy as np
import pytest

from drawing import COLUMNS, ROWS, Blind, halftone, lettering, photograph, printed


def darkest_near(cleaned):
    return cv2.erode(np.atleast_3d(cleaned).min(axis=2), np.ones((3, 3), np.uint8))


@pytest.mark.parametrize("plugins", [[], [Blind()]], ids=["seen", "unseen"])
def test_hairlines_ticks_dots_and_solids_stay(clean, plugins):
    light, ocr = printed(slice(7))
    marks = {
        "axis": np.s_[700, 150:750],
        "upright": np.s_[520:700, 150],
        "minus": np.s_[760:762, 300:310],
        "dot": np.s_[800:804, 500:504],
        "solid": np.s_[860:960, 200:420],
        "foot": np.s_[1150:1176, 60:74],
    }
    for where in marks.values():
        light[where] = 0.2
    cleaned = darkest_near(clean(light, ocr, plugins))
    assert [name for name, where in marks.items() if cleaned[where].max() > 140] == []
    assert "strokes went" not in clean.result.doubts


def test_a_mottled_stem_is_not_taken_for_dark_paper(clean):
    light, ocr = printed(slice(7))
    mottle = np.random.default_rng(0).uniform(0.18, 0.45, (50, 7))
    light[600:890, 300:340] = cv2.resize(mottle, (40, 290))[..., None]
    assert np.mean(darkest_near(clean(light, ocr))[620:870, 307:333] > 128) < 0.02


def test_a_soft_stain_as_dark_as_a_hairline_still_goes(clean):
    light, ocr = printed(slice(7))
    light *= 1 - 0.4 * np.exp(-((ROWS - 800) ** 2 + (COLUMNS - 450) ** 2) / 60**2)[..., None]
    assert darkest_near(clean(light, ocr))[700:900, 350:550].min() > 235


@pytest.mark.parametrize(
    ("absorbed", "strong", "weak"),
    [((0.55, 0.35, 0.02), 2, 0), ((0.02, 0.22, 0.12), 0, 1)],
    ids=["blue crayon", "pale pink stamp"],
)
def test_a_coloured_stroke_keeps_its_colour(clean, absorbed, strong, weak):
    light, ocr = printed(slice(7))
    cover = lettering("Réserve 4172", (300, 800), 26, "didone-bold")
    cleaned = clean(light * (1 - cover * absorbed), ocr, [Blind()])
    colour = cleaned[cover[..., 0] > 0.9].mean(axis=0)
    assert colour[strong] > colour[weak] + 35


def test_a_folio_number_in_pencil_stays(clean):
    light, ocr = printed(slice(7))
    cover = lettering("142", (760, 1100), 30)
    cleaned = darkest_near(clean(light * (1 - 0.3 * cover), ocr, [Blind()]))
    assert cleaned[cover[..., 0] > 0.9].mean() < 210


def test_a_vignette_leaves_no_grey_patch_and_keeps_its_tones(clean):
    light, ocr = printed(slice(7))
    distance = np.hypot(ROWS - 780, COLUMNS - 450) / (
        1 + 0.25 * np.sin(np.arctan2(ROWS - 780, COLUMNS - 450) * 3)
    )
    tones = photograph(ROWS.shape, 0.2, 0.7)
    cleaned = np.atleast_3d(clean(np.where((distance < 190)[..., None], tones, light), ocr))[..., 0]
    assert np.percentile(cleaned[(distance > 212) & (distance < 250)], 5) >= 254
    assert np.corrcoef(cleaned[distance < 185], tones[distance < 185, 0])[0, 1] > 0.98


def test_a_photograph_keeps_its_pale_sky_and_leaves_its_caption_on_white(clean):
    light, ocr = printed(slice(7))
    light[500:900, 200:700] = 0.97 * halftone((400, 500))
    light *= 1 - 0.8 * lettering("Le photographe dans les champs", (215, 908), 18, "didone-bold")
    cleaned = np.atleast_3d(clean(light, ocr))[..., 0]
    assert np.percentile(cleaned[505:540, 550:690], 95) < 250
    assert np.median(cleaned[905:935, 200:700]) == 255
