"""Fitting the layout's networks, and running what comes of it without PyTorch."""

import numpy as np
import pytest
import torch

from georges_plugin.layout import networks
from georges_plugin.model.regions import KEPT
from georges_plugin.studies.layout.fitting import Course
from georges_plugin.studies.layout.lessons import mark_lesson, region_lesson
from georges_plugin.studies.layout.networks import mark_network, region_network
from georges_plugin.studies.layout.scans import Example, labelled_scans, stock_of
from georges_plugin.synthesis.scenes.composing import compose
from georges_plugin.synthesis.scenes.dice import Dice
from georges_plugin.synthesis.scenes.scene import REGION


@pytest.mark.parametrize(
    ("network", "lesson", "file", "run", "shape"),
    [
        (region_network, region_lesson, "REGIONS_FILE", networks.region_odds, (4, 192, 144)),
        (mark_network, mark_lesson, "MARKS_FILE", networks.mark_odds, (3, 384, 288)),
    ],
)
def test_the_seed_decides_the_weights(tmp_path, monkeypatch, network, lesson, file, run, shape):
    examples = [Example(*compose(2, stock_of([])))]
    for name, seed in ("a", 0), ("b", 0), ("c", 1):
        torch.manual_seed(seed)
        course = Course(network(), lesson, 2, 1, examples, examples, 0.5)
        course.fit(3, 1e-3, Dice(seed), tmp_path / name)
    first, again, other = ((tmp_path / name).read_bytes() for name in "abc")
    assert first == again != other
    monkeypatch.setattr(networks, file, tmp_path / "a")
    odds = run(examples[0].pixels)
    assert (odds.shape, np.isfinite(odds).all()) == (shape, True)


def test_a_cover_is_labelled_as_kept_all_over(shared):
    cover = next(scan for folder, scan in labelled_scans(shared) if folder.startswith("cover"))
    assert (cover.labels[..., REGION] == KEPT).all()
