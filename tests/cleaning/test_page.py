"""The default cleaning, on fixture pages with one difficulty added each."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drawing import (
    BARE,
    COLUMNS,
    INSIDE,
    PRISTINE,
    ROWS,
    STROKES,
    halftone,
    lettering,
    photograph,
    printed,
)
from georges_plugin import Box, Triple
from georges_plugin.imaging.audit.checks import audit
from georges_plugin.imaging.cleaning.plan import make_ground, plan_page
from georges_plugin.imaging.cleaning.rendering import render_plan
from georges_plugin.imaging.cleaning.scan_pixels import ScanPixels
from georges_plugin.imaging.layout.kinds import classify_page
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.model.kinds import KINDS
from georges_plugin.model.settings import COLOURS, Additions
from georges_plugin.model.tones import Tones
from georges_plugin.model.treatment import Treatment
from georges_plugin.research.synthesis.defects import random_field
from material import true_ocr


def assert_black_on_white(cleaned):
    assert cleaned.ndim == 2
    assert cleaned[STROKES].mean() < 15
    assert cleaned[BARE].mean() > 254.5
    assert (255 - cleaned).sum() / (255 - PRISTINE).sum() == pytest.approx(1, abs=0.15)


def test_shadow_and_stains_go_without_halos_and_strokes_keep_their_weight(clean):
    light, ocr = printed()
    light *= (1 - 0.45 * np.exp(-COLUMNS / 150))[..., None]
    stain = np.exp(-((ROWS - 600) ** 2 + (COLUMNS - 600) ** 2) / 60**2)
    light *= 1 - stain[..., None] * [0.15, 0.25, 0.4]
    cleaned = clean(light, ocr)
    assert_black_on_white(cleaned)
    assert ((cleaned > 25) & (cleaned < 230)).sum() > 0.3 * (cleaned <= 25).sum()
    assert clean(light, ocr, flatten=False, margins=False)[BARE].mean() < 245


def test_faded_words_are_as_black_as_the_others(clean):
    light, ocr = printed()
    light = 1 - (1 - light) * np.interp(COLUMNS, [100, 300], [0.55, 1])[..., None]
    assert clean(light, ocr)[STROKES & (COLUMNS < 150)].mean() < 30


def test_the_scanners_bed_is_whitened_unless_asked(clean):
    light, ocr = printed()
    light[:, :45] = light[-40:] = 0.12
    assert_black_on_white(clean(light, ocr))
    assert clean(light, ocr, margins=False)[:, :40].mean() < 35


def test_a_frame_a_title_and_a_note_near_the_edge_are_not_lost(clean):
    light, ocr = printed(slice(3, None))
    extra = np.zeros(PRISTINE.shape, np.uint8)
    cv2.rectangle(extra, (30, 30), (870, 1170), 1, 4)
    cv2.rectangle(extra, (200, 70), (260, 180), 1, -1)
    cv2.putText(extra, "vu", (42, 600), cv2.FONT_HERSHEY_SIMPLEX, 0.9, 1, 3)
    light[extra > 0] = 0.2
    assert np.percentile(clean(light, ocr)[cv2.erode(extra, None) > 0], 99) < 60


@pytest.mark.parametrize(
    ("where", "low", "high"),
    [
        (INSIDE, 0.15, 0.95),
        (INSIDE, 0.65, 0.9),  # pale
        (np.s_[450:, :], 0.1, 0.7),  # runs off the page
    ],
)
def test_an_unmarked_photograph_keeps_its_tones(clean, where, low, high):
    light, ocr = printed(slice(7))
    tones = photograph(light[where].shape[:2], low, high)
    if where != INSIDE:  # mere clouds at the leaf's edge could be its cover
        tones = low + (high - low) * halftone(tones.shape[:2])
    light[where] = tones
    cleaned = clean(light, ocr)
    assert cleaned.ndim == 2
    assert np.corrcoef(cleaned[where][5:-5, 5:-5].ravel(), tones[5:-5, 5:-5].ravel())[0, 1] > 0.97
    assert cleaned[400:440].mean() > 248  # what may be sky keeps its grain
    assert cleaned[:380][STROKES[:380]].mean() < 15


def test_a_sky_as_light_as_the_paper_is_part_of_its_photograph(clean):
    light, ocr = printed(slice(7))
    light[INSIDE] = 0.97
    light[600:800, 200:700] = photograph((200, 500), 0.15, 0.7)
    cleaned = clean(light, ocr)
    assert 225 < cleaned[465:590, 215:685].mean() < 250
    assert cleaned[410:440, :180].min() == 255
    assert clean(light, ocr, pictures=False)[465:590, 215:685].mean() > 254


def test_a_plate_keeps_its_colours(clean):
    light, ocr = printed(slice(7))
    light[INSIDE] = np.dstack([photograph((350, 500), seed=seed) for seed in range(3)])
    cleaned = clean(light, ocr)
    for channel in range(3):
        pair = (image[460:790, 210:690, channel].ravel() for image in (cleaned, light))
        assert np.corrcoef(*pair)[0, 1] > 0.97
    assert clean(light, ocr, colour="grey").ndim == 2


@pytest.mark.parametrize(
    ("ink", "rows", "strongest"),
    [((0.85, 0.25, 0.25), np.s_[:210], 0), ((0.5, 0.4, 0.75), np.s_[:], 2)],
)
def test_coloured_ink_keeps_its_colour_on_white_paper(clean, ink, rows, strongest):
    light, ocr = printed()
    light[rows] = 1 - (1 - PRISTINE[rows, :, None] / 255) * (1 - np.array(ink))
    cleaned = clean(light, ocr)
    colour = cleaned[rows][STROKES[rows]].mean(axis=0)
    assert colour[strongest] > colour[1] + 50
    assert cleaned[BARE].mean() > 254.5
    if strongest == 0:
        assert cleaned[300:][STROKES[300:]].mean(axis=0).max() < 15


def test_brown_ink_is_no_colour_unless_colour_is_forced(clean):
    light, ocr = printed()
    light = 1 - (1 - light) * [0.75, 0.87, 1]
    assert clean(light, ocr).ndim == 2
    red, _, blue = clean(light, ocr, colour="colour")[STROKES].mean(axis=0)
    assert red > blue + 20


@pytest.mark.parametrize("misread", [False, True])
def test_a_blank_page_stays_blank_despite_show_through(clean, misread):
    verso = cv2.GaussianBlur(1 - PRISTINE[:, ::-1] / 255, (0, 0), 1.5)
    light, ocr = np.dstack([1 - 0.25 * verso] * 3), true_ocr(1)
    mirrored = (
        replace(
            line, words=[replace(w, box=w.box._replace(x=900 - w.box.right)) for w in line.words]
        )
        for line in ocr.lines
    )
    assert clean(light, replace(ocr, lines=tuple(mirrored) * misread)).mean() > 254.5
    assert (clean.result.treatment.kind, clean.result.doubtful) == ("text", False)


@pytest.mark.parametrize("colour", [(1, 0.95, 0.4), (1, 0.55, 0.75), (0.55, 0.8, 1), (0.7,) * 3])
def test_a_highlighter_or_shaded_cell_keeps_its_tint_evenly_behind_text(clean, colour):
    light, ocr = printed()
    band = np.s_[round(ocr.lines[8].box.y) - 2 : round(ocr.lines[8].box.bottom) + 2, 200:700]
    light[band] *= colour
    ground = np.atleast_3d(clean(light, ocr))[band][3:-3][BARE[band][3:-3]] / 255
    assert np.median(ground, axis=0) == pytest.approx(colour[: ground.shape[1]], abs=0.15)
    assert np.ptp(np.percentile(ground, [10, 90], axis=0), axis=0).max() < 0.1


@pytest.mark.parametrize("colour", [(0.95, 0.55, 0.15), (0.6,) * 3, (0.1, 0.15, 0.35)])
def test_light_text_on_a_tint_stays_light(clean, colour):
    light, ocr = printed(slice(7))
    words = lettering("Avis aux lecteurs de la ville", (150, 560), 30, "baskerville")
    light[500:680, 100:800] = (colour + words * (1 - np.array(colour)))[500:680, 100:800]
    cleaned = np.atleast_3d(clean(light, ocr))
    assert cleaned[words[..., 0] > 0.95].mean() > 215
    assert np.median(cleaned[510:670, 110:790], axis=(0, 1)) / 255 == pytest.approx(
        colour[: cleaned.shape[2]], abs=0.16
    )
    assert not clean.result.warnings


def test_one_red_word_keeps_its_hue_and_foxing_gives_no_colour(clean):
    light, ocr = printed(slice(12))
    for row, column in (800, 300), (950, 620), (1100, 150):
        spot = np.exp(-((ROWS - row) ** 2 + (COLUMNS - column) ** 2) / 9**2)
        light *= 1 - spot[..., None] * [0.12, 0.25, 0.42]
    cleaned = clean(light, ocr)
    assert (cleaned.ndim, cleaned[750:].min() > 235) == (2, True)
    word = lettering("Nota", (400, 700), 24, "garamond")
    red, green, _ = clean(light * (1 - word * [0.15, 0.7, 0.7]), ocr)[word[..., 0] > 0.8].mean(
        axis=0
    )
    assert red > green + 60


@pytest.mark.parametrize("darkness", [0.12, 0.25])
@pytest.mark.parametrize("at", [(300, 800), (15, 1150)], ids=["inside", "at the edge"])
def test_pencil_is_at_least_as_legible_as_in_the_scan(clean, darkness, at):
    light, ocr = printed(slice(12))
    note = lettering("Réserve 4172, été 1903", at, 26)
    cleaned, strokes = clean(light * (1 - darkness * note), ocr), note[..., 0] > 0.7
    scanned = clean.scan.mean(axis=2)
    contrast = np.median(scanned[700:]) - scanned[strokes]
    assert np.mean(255 - cleaned[strokes] >= contrast) > 0.9
    assert cleaned[900:1100].min() == 255


@pytest.mark.parametrize(("band", "letters"), [(1.25, 0.2), (0.4, 1.2), (0.1, 1)])
def test_a_credit_line_stays_while_the_bed_goes(clean, band, letters):
    light, ocr = printed(slice(20))
    light[:, :50] = light[1090:] = 0.1
    credit = lettering("Numérisé par la bibliothèque de la ville", (200, 1160), 16, "didone-bold")
    light[1150:] = (band + (letters - band) * credit)[1150:]
    cleaned = np.atleast_3d(clean(light, ocr)).mean(axis=2)
    contrast = cleaned[credit[..., 0] > 0.8].mean() - np.median(cleaned[1160:1185, 200:500])
    assert abs(contrast) > 90
    assert cleaned[:1080, :70].min() == cleaned[1070:1130].min() == 255


@settings(max_examples=40)
@given(
    seed=st.integers(0, 2**32),
    size=st.tuples(st.integers(1, 260), st.integers(1, 260)),
    grain=st.sampled_from([1, 8, 60]),
    contrast=st.sampled_from([0, 20, 300]),
    colour=st.booleans(),
    letter=st.sampled_from([None, 3, 20, 400]),
    additions=st.builds(Additions, *[st.booleans()] * 3, st.sampled_from(COLOURS)),
)
def test_any_image_comes_out_at_its_own_size(
    seed, size, grain, contrast, colour, letter, additions
):
    rng = np.random.default_rng(seed)
    fields = [rng.uniform(0, 255) + contrast * random_field(size, grain, rng) for _ in range(3)]
    pixels = np.dstack(fields).clip(0, 255).astype(np.uint8)
    luma = cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
    words = [Box(*rng.uniform(-20, 200, 2), 60, 15) for _ in range(rng.integers(30))]
    tones = Tones(*sorted(rng.random(2)), letter)
    scan = pixels if colour else luma
    treatment = Treatment(Triple(0.3, 0.7, 1), "stretch", tones, additions, kind=KINDS[seed % 3])
    source, layout = ScanPixels.of(scan), Layout.of(scan)
    ground = make_ground(source, words, layout, treatment)
    cleaned = render_plan(plan_page(source, ground, layout, treatment), source)
    assert classify_page(layout).kind in KINDS
    assert all(
        box.right <= size[1] for loss in audit(layout, cleaned, additions) for box in loss.boxes
    )
    assert (cleaned.shape[:2], cleaned.dtype) == (size, np.uint8)
