import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import torch
from PIL import Image

from georges_plugin.imaging.deep.prior import fill_in
from georges_plugin.research.bitonal.metrics import f_measure
from georges_plugin.research.cnn_clusters import cnn_clusters
from georges_plugin.research.gan.frechet import band_features, frechet_distance
from georges_plugin.research.gan.training import Training
from georges_plugin.research.synthesis.ageing import Ageing, age
from georges_plugin.research.synthesis.illustrated import illustrated_page
from georges_plugin.research.synthesis.typesetting import Typography, prose, typeset
from material import ALMANACH, grey, load

torch.set_num_threads(1)


def test_the_prior_fills_holes_better_as_it_is_fitted_and_across_tiles():
    rows, columns = np.indices((60, 300))
    image = (150 + 40 * np.sin(columns / 15) * np.cos(rows / 20)).astype(np.float32)
    known = (rows % 16 > 4) | (columns % 16 > 7)

    def error(steps):
        return np.abs(fill_in(image * known, known, steps=steps) - image)[~known].mean()

    assert error(80) < min(error(2) / 3, 5)
    assert error(2) == error(2)


def test_the_prior_takes_a_tiny_image():
    image = np.full((3, 2), 200, np.float32)
    assert fill_in(image, np.eye(3, 2, dtype=bool), steps=3) == pytest.approx(image, abs=1)


def test_the_prior_restores_a_stained_page(georges, tmp_path):
    pristine, _ = typeset(Typography("didone", 24, 480, 400, 50), prose())
    page = age(pristine, Ageing(0.85, 0.1, show_through=0.3), 24, np.random.default_rng(0))
    stain = np.hypot(*(np.indices(page.shape) - 200)) < 90
    Image.fromarray((page * (1 - 0.45 * stain)).astype(np.uint8)).save(tmp_path / "p.png")

    def score(command, *options):
        georges(command, "p.png", "-o", "r.png", *options, cwd=tmp_path)
        return f_measure(grey(tmp_path / "r.png") < 128, pristine < 128)

    assert (
        score("binarize", "--method", "otsu")
        < 70
        < 80
        < score("binarize", "--method", "deep-prior")
    )
    plain = "clean", "--no-flatten", "--no-pictures"  # so even and sharp a stain passes for a tint
    usual = score(*plain)
    assert score(*plain, "--deep-prior", "another") == usual
    done = georges("clean", "p.png", "-o", "r.png", "--deep-prior", "q", cwd=tmp_path)
    assert "no page 'q'" in done.stdout
    assert score(*plain, "--deep-prior", "p") > max(usual, 80)


def test_the_cnn_merges_clusters_into_smoother_ones():
    tone = illustrated_page(0)[0][::4, ::4] / np.float32(255)
    first, fitted = cnn_clusters(tone, 0, steps=1), cnn_clusters(tone, 0)
    assert len(np.unique(fitted)) < len(np.unique(first))
    assert np.count_nonzero(np.diff(fitted)) < 0.7 * np.count_nonzero(np.diff(first))
    assert np.array_equal(fitted, cnn_clusters(tone, 0))


def test_segmenting_with_the_cnn(georges, tmp_path):
    page, truth = illustrated_page(0)
    Image.fromarray(page).save(tmp_path / "p.png")
    georges(
        "segment", "p.png", "-o", "s.png", "--method", "cnn", "--layout", "l.json", cwd=tmp_path
    )
    assert (grey(tmp_path / "s.png") == truth).mean() > 0.88
    assert len(load(tmp_path / "l.json")["picture"]) == 1


def test_the_frechet_distance_of_known_gaussians():
    rows = np.random.default_rng(0).normal(size=(20_000, 3))
    assert frechet_distance(rows, rows) == pytest.approx(0, abs=1e-6)
    assert frechet_distance(rows, 3 * rows + 1) == pytest.approx(3 * 4 + 3, rel=0.03)


def test_the_gan_improves_and_resumes_exactly(tmp_path):
    patches = np.random.default_rng(0).normal((220, 200, 160), 4, (64, 64, 64, 3)).astype(np.uint8)

    def trained(name, *stops):
        for steps in stops:
            training = Training.open(tmp_path / name, 4, 0)
            training.train(patches, steps, 0, tmp_path / name)
        return training.sample(64, 0)

    assert np.array_equal(trained("a", 3, 6), trained("b", 6))
    before, after = (
        frechet_distance(band_features(patches), band_features(trained("c", n))) for n in (1, 200)
    )
    assert after < before / 2


def test_the_installed_command_augments(out):
    command = Path(sys.executable).with_name("georges"), "augment", ALMANACH, "-o", out
    subprocess.run([*command, "--width", "2", "--samples", "3", "--steps", "1"], check=True)
    assert len(list(out.glob("samples/*.png"))) == 3


def test_augment_reports_resumes_and_feeds_degrade(georges, out, tmp_path):
    call = "augment", ALMANACH, "-o", out, "--width", 2, "--samples", 5
    assert "FID" not in georges(*call, "--steps", 2).stdout
    first = load(out / "scores.json")
    torch.jit.script(torch.nn.AdaptiveAvgPool2d(2)).save(network := tmp_path / "network.pt")
    georges(*call, "--steps", 4, "--inception", network)
    scores = load(out / "scores.json")
    assert (scores["steps"], scores["features"]) == (4, "network.pt")
    assert scores["losses"][:2] == first["losses"]
    assert len(list(out.glob("samples/*.png"))) == 5
    assert {"losses.png", "samples.png"} < {path.name for path in out.iterdir()}

    Image.new("L", (150, 100), 200).save(blank := tmp_path / "blank.png")
    georges("degrade", blank, "-o", tmp_path / "worn.png", "--paper", out)
    worn = grey(tmp_path / "worn.png")
    assert worn.std() > 0
    assert worn.mean() == pytest.approx(200, abs=2)

    assert "not a TorchScript" in georges(*call, "--inception", blank, status=2).stderr
    (out / "checkpoint.pt").write_bytes(b"nothing")
    assert "checkpoint.pt: is damaged" in georges(*call, status=2).stderr
    assert "choose a new folder" in georges("augment", ALMANACH, "-o", tmp_path, status=2).stderr
