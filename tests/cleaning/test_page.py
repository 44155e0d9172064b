"""The default cleaning, on fixture pages with one difficulty added each."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from georges_plugin import Box, Settings, Triple, plugin_manager
from georges_plugin.cleaning.page import clean_page
from georges_plugin.layout.finding import find_layout
from georges_plugin.model.additions import COLOURS, Additions
from georges_plugin.model.tones import Tones
from georges_plugin.model.treatment import Treatment
from georges_plugin.pipeline.images import clean_to_images
from georges_plugin.sources.ocr.writers import to_alto
from georges_plugin.synthesis.defects import random_field
from material import TRUTH, grey, true_ocr

PAPER = np.array([215, 198, 160])
PRISTINE = grey(TRUTH / "page-1.png")
STROKES = cv2.erode((PRISTINE < 60).view(np.uint8), np.ones((2, 2), np.uint8)) > 0
BARE = cv2.erode(PRISTINE, np.ones((7, 7), np.uint8)) == 255
ROWS, COLUMNS = np.indices(PRISTINE.shape)
INSIDE = np.s_[450:800, 200:700]


def printed(lines=slice(None)):
    """What the ink lets through of each channel, and the OCR, for some lines of the text."""
    ocr = replace(true_ocr(1), lines=true_ocr(1).lines[lines])
    top, bottom = ocr.lines[0].box.y - 3, ocr.lines[-1].box.bottom + 3
    text = np.where((top < ROWS) & (bottom > ROWS), PRISTINE, 255)
    return np.dstack([0.2 + 0.8 * text / 255] * 3), ocr


def photograph(shape, low=0.15, high=0.9, seed=0):
    rng = np.random.default_rng(seed)
    tones = random_field(shape, 90, rng) + 0.5 * random_field(shape, 20, rng)
    return (low + (high - low) * np.clip(0.5 + tones / 5, 0, 1))[..., None]


@pytest.fixture
def clean(tmp_path):
    def clean(light, ocr, **settings):
        noise = np.random.default_rng(0).normal(0, 2, (*light.shape[:2], 1))
        scan = cv2.GaussianBlur(light * PAPER, (0, 0), 0.5) + noise
        Image.fromarray(scan.clip(0, 255).astype(np.uint8)).save(tmp_path / "p.jpg", quality=92)
        (tmp_path / "p.xml").write_bytes(to_alto(ocr))
        report = clean_to_images(
            plugin_manager(), tmp_path / "p.jpg", tmp_path / "out.png", Settings(**settings)
        )
        assert not report.failed
        return np.asarray(Image.open(tmp_path / "out.png"))

    return clean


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
    assert clean(light, ocr, flatten=False)[BARE].mean() < 245


def test_faded_words_are_as_black_as_the_others(clean):
    light, ocr = printed()
    light = 1 - (1 - light) * np.interp(COLUMNS, [100, 300], [0.55, 1])[..., None]
    assert clean(light, ocr)[STROKES & (COLUMNS < 150)].mean() < 30


def test_the_scanners_bed_is_whitened_unless_asked(clean):
    light, ocr = printed()
    light[:, :45] = light[-40:] = 0.12
    assert_black_on_white(clean(light, ocr))
    assert clean(light, ocr, margins=False)[:, :40].mean() < 20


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
    light[where] = tones
    cleaned = clean(light, ocr)
    assert cleaned.ndim == 2
    assert np.corrcoef(cleaned[where][5:-5, 5:-5].ravel(), tones[5:-5, 5:-5].ravel())[0, 1] > 0.97
    assert cleaned[400:440].min() == 255
    assert cleaned[:380][STROKES[:380]].mean() < 15


def test_a_sky_as_light_as_the_paper_is_part_of_its_photograph(clean):
    light, ocr = printed(slice(7))
    light[INSIDE] = 0.97
    light[600:800, 200:700] = photograph((200, 500), 0.15, 0.7)
    cleaned = clean(light, ocr)
    assert 225 < cleaned[465:590, 215:685].mean() < 250
    assert cleaned[410:440].min() == 255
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


def test_a_blank_page_stays_blank_despite_show_through(clean):
    verso = cv2.GaussianBlur(1 - PRISTINE[:, ::-1] / 255, (0, 0), 1.5)
    light = np.dstack([1 - 0.15 * verso] * 3)
    assert clean(light, replace(true_ocr(1), lines=())).mean() > 254.9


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
    layout = find_layout(scan, letter, words, tones.relative_ink)
    cleaned = clean_page(
        scan, luma, layout, Treatment(Triple(0.3, 0.7, 1), "stretch", tones, additions)
    )
    assert (cleaned.shape[:2], cleaned.dtype) == (size, np.uint8)
