"""Fitting the layout's networks, and running what comes of it without PyTorch."""

import numpy as np
import pytest
import torch

from georges_plugin.imaging.layout import networks
from georges_plugin.model.labels import COVER
from georges_plugin.research.synthesis.scenes.composing import compose
from georges_plugin.research.synthesis.scenes.dice import Dice
from georges_plugin.research.synthesis.scenes.scene import REGION
from georges_plugin.research.training.courses import Course
from georges_plugin.research.training.networks import MarkNetwork, RegionNetwork
from georges_plugin.research.training.samples import make_mark_sample, make_region_sample
from georges_plugin.research.training.scans import (
    LabelledScan,
    corpus_scans,
    make_stock,
    read_labels,
)
from georges_plugin.research.training.scoring import region_scores


def mark_odds(copy):
    return networks.unpack_probabilities(networks.predict_marks(copy))


@pytest.mark.parametrize(
    ("network", "lesson", "file", "run", "shape"),
    [
        (
            RegionNetwork,
            make_region_sample,
            "REGIONS_FILE",
            networks.predict_regions,
            (5, 112, 112),
        ),
        (MarkNetwork, make_mark_sample, "MARKS_FILE", mark_odds, (3, 384, 288)),
    ],
)
def test_the_seed_decides_the_weights(tmp_path, monkeypatch, network, lesson, file, run, shape):
    example = LabelledScan(*compose(2, make_stock([])))
    for name, seed in ("a", 0), ("b", 0), ("c", 1):
        torch.manual_seed(seed)
        course = Course(network(), lambda dice: lesson(dice, example, None), 2, 1e-3)
        course.fit(3, Dice(seed), tmp_path / name)
    first, again, other = ((tmp_path / name).read_bytes() for name in "abc")
    assert first == again != other
    monkeypatch.setattr(networks, file, tmp_path / "a")
    probability = run(example.pixels[:768, :576])
    assert (probability.shape, np.isfinite(probability).all()) == (shape, True)


def test_nothing_is_fitted_on_the_volumes():
    names = [name for file in ("regions.txt", "corpus.txt") for name, _ in read_labels(file)]
    assert {name.partition("/")[0] for name in names} == {"corpus", "mixed", "pages"}


def test_the_shipped_network_finds_the_regions_of_folders_that_it_never_saw(shared):
    fitted, held_back = corpus_scans(shared)
    assert not {scan.folder for scan in fitted} & {scan.folder for scan in held_back}
    cover = next(scan for scan in fitted if "cover" in scan.kinds)
    assert (cover.labels[..., REGION] == COVER).all()
    scores = region_scores(networks.REGIONS_FILE, held_back).split(", ")
    assert float(scores[0].removeprefix("paper ")) > 0.9
