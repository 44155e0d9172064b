import shutil

import numpy as np
import pytest

from georges_plugin import Triple
from georges_plugin.imaging.cleaning.filter import make_lookup_table
from georges_plugin.imaging.dirtiness.index import grey_histogram
from georges_plugin.model.settings import METHODS
from georges_plugin.research.evaluation.baselines import kavallieratou, percentile_rule
from georges_plugin.research.evaluation.triples import distance
from material import apply_filter, grey, load, scan


def test_the_distance_from_a_histogram_is_that_between_the_images():
    triples = Triple(0.3, 0.6, 1), Triple(0.4, 0.7, 2)
    first, second = (apply_filter(scan(1), triple) / 255 for triple in triples)
    found = distance(grey_histogram(scan(1)), *map(make_lookup_table, triples))
    assert found == pytest.approx(100 * np.abs(first - second).mean())


def test_the_baselines_are_what_they_would_be_on_the_pixels():
    page = scan(1) / 255
    for _ in range(50):
        previous, page = page, np.clip((page - page.min()) / (page.mean() - page.min()), 0, 1)
        if np.abs(page - previous).mean() < 0.01:
            break
    histogram = grey_histogram(scan(1))
    assert np.abs(kavallieratou(histogram)[scan(1)] - 255 * page).max() < 0.6
    ink, paper = np.percentile(scan(1), [2, 60]) / 255
    rule = Triple(ink + 0.2 * (paper - ink), ink + 0.8 * (paper - ink), 1.5)
    assert distance(histogram, percentile_rule(histogram), make_lookup_table(rule)) < 0.1


def test_the_starter_cases_beat_the_baselines(georges, out, tmp_path):
    georges("evaluate", "-o", out, "--sample", 100, cwd=tmp_path)
    whole, sampled = load(out / "evaluation.json")["trials"]
    assert sampled["cases"] == 100 < whole["cases"]
    means = {name: row["mean"] for name, row in whole["methods"].items()}
    assert set(means) == {*METHODS, "fixed triple", "percentile rule", "Kavallieratou"}
    assert min(means, key=means.get) == "combined"
    assert grey(out / "box-plots.png").std() > 10


def test_no_page_is_predicted_from_its_own_document(georges, book, out, tmp_path):
    base = "--casebase", tmp_path / "own.sqlite"
    for page in ("page-2.jpg", "page-3.jpg"):
        georges("cases", "add", book / page, "--triple", ".6,.75,1", *base)
    assert "two documents" in georges("evaluate", "-o", out, *base, status=2).stderr
    georges("cases", "add", book / "page-4.jpg", "--triple", ".1,.2,1", "--document", "b", *base)
    georges("evaluate", "-o", out, *base)
    (trial,) = load(out / "evaluation.json")["trials"]
    assert min(trial["methods"]["approx1x1"]["distances"]) > 3


def test_pictures_and_reading_errors(georges, book, out, tmp_path):
    if not shutil.which("tesseract"):
        pytest.skip("no Tesseract")
    page = book / "page-1.jpg"
    georges("evaluate", "-o", out, "--picture", page, "--transcribed", page, cwd=tmp_path)
    (counts,) = load(out / "evaluation.json")["reading"]
    assert counts["characters"] > 1000
    assert counts["after"] <= counts["before"] + 5 < 50
    assert grey(out / "page-1-compared.png").std() > 10
