import json
import subprocess
import sys

import cv2
import doxapy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image

from georges_plugin.imaging.bitonal import classical
from georges_plugin.imaging.bitonal.choice import COEFFICIENTS, ErrorModels, find_ink
from georges_plugin.imaging.bitonal.names import AUTO, CANDIDATES, ELEVEN
from georges_plugin.research.bitonal import metrics
from georges_plugin.research.synthesis.defects import random_field
from material import ALMANACH, NAMES, grey, load


def printed(seed=0, stain=0.0):
    """A grey page and its ink."""
    rng, cover = np.random.default_rng(seed), np.zeros((320, 480), np.uint8)
    for y in range(40, 320, 36):
        text = "".join(rng.choice(list("abdeghmnorst  "), 26))
        cv2.putText(cover, text, (12, y), cv2.FONT_HERSHEY_COMPLEX, 0.9, 255, 2)
    ink = cover > 127
    light = 1 - stain * np.clip(random_field(ink.shape, 200, rng), 0, 1)
    page = (210 - 160 * cv2.GaussianBlur(ink.astype(float), (0, 0), 0.6)) * light
    return (page + rng.normal(0, 4, ink.shape)).clip(0, 255).astype(np.uint8), ink


@pytest.mark.parametrize("method", CANDIDATES)
def test_every_method_finds_plain_print(method):
    page, ink = printed()
    weak = method.removeprefix("flat-") in ("niblack", "bernsen", "shanbhag", "ramesh")
    assert metrics.f_measure(find_ink(page, method)[0], ink) > (40 if weak else 70)


def test_the_choice_withstands_a_stain_that_defeats_otsu():
    page, ink = printed(stain=0.65)
    assert metrics.f_measure(find_ink(page, "otsu")[0], ink) < 70
    assert metrics.f_measure(find_ink(page)[0], ink) > 88


def test_blank_paper_stays_white():
    paper = np.random.default_rng(0).normal(200, 5, (300, 300)).astype(np.uint8)
    assert find_ink(paper)[0].mean() < 0.001


def test_a_bitonal_scan_is_left_as_it_is():
    ink = printed()[1]
    assert np.array_equal(find_ink((~ink * 255).astype(np.uint8))[0], ink)


@settings(max_examples=150)
@given(
    arrays(np.uint8, st.tuples(st.integers(1, 30), st.integers(1, 30))),
    st.sampled_from([AUTO] * 8 + list(CANDIDATES)),
)
def test_any_image_gives_a_mask_of_its_size(page, method):
    ink, _ = find_ink(page, method)
    assert (ink.shape, ink.dtype) == (page.shape, bool)


def test_histogram_methods_agree_with_their_definitions():
    values = printed()[0].ravel()
    shares = np.bincount(values, minlength=256) / values.size

    def entropy(part):
        p = np.unique(part, return_counts=True)[1] / part.size
        return -(p * np.log(p)).sum()

    def error(part):
        weight = part.size / values.size
        return weight * (np.log(part.var() + 1 / 12) - 2 * np.log(weight))

    costs = {
        classical.kapur: lambda p: -entropy(p),
        classical.kittler: error,
        classical.ramesh: np.var,
    }
    for method, cost in costs.items():
        splits = np.unique(values)[:-1]
        best = min(splits, key=lambda t: cost(values[values <= t]) + cost(values[values > t]))
        assert np.array_equal(values <= method(shares), values <= best)
    assert set(classical.CLASSICAL) == set(ELEVEN)


def test_error_models_learn_which_method_suits_which_page():
    features = np.random.default_rng(0).normal(size=(500, 3))
    models = ErrorModels.fit(features, 10 * np.exp(0.5 * features[:, :1] * [1, -1]))
    assert models.predict(np.array([[-2, 0, 0], [2, 0, 0]])).argmin(axis=1).tolist() == [0, 1]


def test_the_last_method_is_left_only_for_a_gain_beyond_the_models_error():
    rng = np.random.default_rng(0)
    features = rng.normal(size=(2000, 1))
    errors = np.column_stack([20 + 5 * features[:, 0] + rng.normal(0, 3, 2000), np.full(2000, 20)])
    models = ErrorModels.fit(features, errors.clip(0))
    assert np.diff(models.predict(np.array([-0.3]))) > 0
    assert [models.choose(np.array([x])) for x in (-0.3, -2)] == [1, 0]


@pytest.mark.parametrize("method", ["otsu", "niblack", "kittler"])
def test_metrics_agree_with_doxapy(method):
    page, ink = printed(stain=0.5)
    found = find_ink(page, method)[0]
    theirs = doxapy.calculate_performance(*((~m * 255).astype(np.uint8) for m in (ink, found)))
    assert metrics.f_measure(found, ink) == pytest.approx(theirs["fm"])
    assert metrics.psnr(found, ink) == pytest.approx(theirs["psnr"])
    # doxapy divides by the blocks that are mixed in their first 7 x 7 pixels; the contests, 8 x 8.
    blocks = ink.reshape(40, 8, 60, 8)
    eight, seven = ((b.any((1, 3)) & ~b.all((1, 3))).sum() for b in (blocks, blocks[:, :7, :, :7]))
    assert metrics.drd(found, ink) * eight / seven == pytest.approx(theirs["drdm"], rel=1e-5)


def test_pseudo_f_forgives_thin_strokes_but_not_broken_ones():
    truth, thin = np.zeros((2, 40, 100), bool)
    truth[15:22, 10:90], thin[16:21, 10:90] = True, True
    assert metrics.pseudo_f_measure(thin, truth) == 100 > metrics.f_measure(thin, truth)
    thin[:, 50:] = False
    assert metrics.pseudo_f_measure(thin, truth) == pytest.approx(66.7, abs=1)


def test_otsu_scores_as_published_on_2018(shared):
    scores = []
    for path in (shared / "dibco/2018").glob("*.gt.png"):
        page, truth = grey(path.with_name(path.name.replace(".gt", ""))), grey(path) < 128
        found = classical.CLASSICAL["otsu"](page, 0)
        scores.append([m(found, truth) for m in (metrics.f_measure, metrics.psnr, metrics.drd)])
    assert np.mean(scores, axis=0) == pytest.approx([51.45, 9.74, 59.07], rel=0.003)


def test_coefficients_can_be_refitted(tmp_path):
    for number in range(2):
        (folder := tmp_path / str(number)).mkdir()
        page, ink = printed(number, 0.4)
        Image.fromarray(page).save(folder / "a.png")
        Image.fromarray(~ink).save(folder / "a.gt.png")
    command = "-m", "georges_plugin.research.bitonal.train", tmp_path, "-o", tmp_path / "new.json"
    subprocess.run([sys.executable, *command], check=True)

    def shapes(path):
        data = json.loads(path.read_text())
        return [np.shape(v) for v in (*data["errors"].values(), *(w for w, _ in data["layers"]))]

    assert shapes(tmp_path / "new.json") == shapes(COEFFICIENTS)


def test_binarize_writes_png_and_group_4(georges, tmp_path):
    page, ink = printed()
    Image.fromarray(page).save(source := tmp_path / "in.tif", dpi=(400, 400))
    assert georges("binarize", source, "-o", tmp_path / "a.png").stdout.split()[1] in CANDIDATES
    georges("binarize", source, "-o", tmp_path / "a.tif")
    png, tiff = Image.open(tmp_path / "a.png"), Image.open(tmp_path / "a.tif")
    assert (png.mode, tiff.info["compression"], tiff.info["dpi"]) == ("1", "group4", (400, 400))
    assert np.array_equal(png, tiff)
    assert metrics.f_measure(grey(tmp_path / "a.png") == 0, ink) > 88
    assert "is a master" in georges("binarize", source, "-o", source, status=2).stderr
    assert "must end in" in georges("binarize", source, "-o", tmp_path / "a.jpg", status=2).stderr


def test_binarize_goes_on_after_a_damaged_page(georges, book, out):
    (book / "page-1.jpg").write_bytes(b"nothing")
    done = georges("binarize", book, "-o", out, "--method", "sauvola", "--format", "tif", status=1)
    assert "page-1.jpg" in done.stderr
    assert sorted(path.name for path in out.iterdir()) == [f"{name}.tif" for name in NAMES[1:]]


def test_a_run_adds_the_bitonal_quality_for_every_request(georges, out):
    georges("run", ALMANACH, "-o", out, "--bitonal", "--keep-original")
    service = out / "iiif/page-1"
    assert load(service / "info.json")["extraQualities"] == ["bitonal"]
    for default in service.rglob("default.jpg"):
        usual, bitonal = grey(default), grey(default.with_name("bitonal.jpg"))
        assert usual.shape == bitonal.shape
        assert not ((bitonal > 64) & (bitonal < 192)).any()
    whole = service / "full/max/0"
    assert metrics.f_measure(*(grey(path) < 160 for path in whole.iterdir())) > 80

    (whole / "bitonal.jpg").unlink()
    untouched = (out / "iiif/page-2/info.json").stat().st_mtime_ns
    georges("run", ALMANACH, "-o", out, "--bitonal", "--keep-original")
    assert (whole / "bitonal.jpg").is_file()
    assert (out / "iiif/page-2/info.json").stat().st_mtime_ns == untouched
    georges("run", ALMANACH, "-o", out)
    assert not list(out.rglob("bitonal.jpg"))
    assert "extraQualities" not in load(service / "info.json")
