import cv2
import numpy as np
import pytest

from georges_plugin import OcrPage
from georges_plugin.imaging.dirtiness.recalibration import tighten
from georges_plugin.research.synthesis.degradation import Degradation, degrade
from georges_plugin.research.synthesis.presets import PRESETS, Spots
from georges_plugin.sources.ocr.reader import read_ocr
from material import NAMES, TRUTH, grey, overlap, true_ocr

PRISTINE = grey(TRUTH / "page-1.png")
BARS = np.full((900, 900), 255, np.uint8)
for left in range(30, 880, 40):
    BARS[20:880, left : left + 8] = 0


def degraded(page, **choices):
    return degrade(page, OcrPage(), Degradation(**choices), np.random.default_rng(0))[0]


def marks(page):
    return cv2.connectedComponents((page < 128).view(np.uint8))[0]


def test_cuts_sever_strokes():
    page = degraded(BARS, spots=Spots(cuts=60))
    assert marks(page) - marks(BARS) > 50
    assert (page >= BARS).all()


def test_touching_spots_change_outlines_but_neither_cut_nor_stand_alone():
    page = degraded(BARS, spots=Spots(touching=60))
    assert marks(page) == marks(BARS)
    assert min(((page < 128) & (BARS > 0)).sum(), ((page > 128) & (BARS == 0)).sum()) > 100


def test_isolated_spots_touch_no_character():
    page = degraded(BARS, spots=Spots(isolated=60))
    assert marks(page) - marks(BARS) > 50
    beside = cv2.erode(BARS, None) == 0
    assert np.array_equal(page[beside] < 128, BARS[beside] < 128)


def test_the_levels_of_the_presets_rise():
    changed = [(degraded(PRISTINE, spots=PRESETS[n]) != PRISTINE).sum() for n in ("Ld", "Md", "Hd")]
    assert changed[0] < changed[1] < changed[2]


def test_edge_noise_stays_on_the_outlines():
    changed = degraded(BARS, edge_noise=0.3) != BARS
    near = cv2.morphologyEx(BARS, cv2.MORPH_GRADIENT, np.ones((9, 9), np.uint8)) > 0
    assert changed.sum() > 3000
    assert changed[~near].sum() < changed.sum() / 500


def test_show_through_is_a_pale_mirror_image():
    page = np.full((200, 200), 255, np.uint8)
    page[50:150, 30:40] = 0
    result = degraded(page, show_through=0.4)
    assert 140 < result[80:140, 162:168].mean() < 200
    assert result[:, 70:130].min() == 255


def test_gutter_shadow_and_salt_and_pepper():
    page = np.full((200, 200), 200, np.uint8)
    shaded = degraded(page, gutter_shadow=0.5, gutter_on_right=True)
    assert (shaded[0, 0], shaded[0, -1]) == (200, pytest.approx(100, abs=2))
    peppered = degraded(page, salt_and_pepper=0.1)
    assert [(peppered == v).mean() for v in (0, 255)] == pytest.approx([0.05, 0.05], abs=0.01)


@pytest.mark.parametrize("side", ["left", "right"])
def test_the_boxes_follow_a_curled_page(georges, out, side):
    georges("degrade", TRUTH / "page-1.png", "-o", out / "a.png", "--curl", 1, "--gutter", side)
    page, words = grey(out / "a.png"), read_ocr(out / "a.xml")[0].words()
    moved = [
        (new.box, old.box)
        for new, old in zip(words, true_ocr(1).words(), strict=True)
        if abs(new.box.y - old.box.y) > 5
    ]
    assert len(moved) > 8
    assert np.median([overlap(new, tighten(page, new)) for new, _ in moved]) > 0.7
    assert np.median([overlap(old, tighten(page, new)) for new, old in moved]) < 0.65


def test_the_seed_decides_and_the_result_is_a_document(georges, book, tmp_path):
    georges("degrade", book, "-o", tmp_path / "all", "--preset", "Ld", "--seed", 1)
    for seed in (1, 2):
        alone = tmp_path / f"{seed}.png"
        georges("degrade", book / "page-2.jpg", "-o", alone, "--preset", "Ld", "--seed", seed)
        assert (alone.read_bytes() == (tmp_path / "all/page-2.png").read_bytes()) == (seed == 1)
    georges("clean", tmp_path / "all", "-o", tmp_path / "clean", PATH="")
    assert sorted(path.stem for path in (tmp_path / "clean").iterdir()) == NAMES
