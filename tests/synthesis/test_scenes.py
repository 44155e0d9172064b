import cv2
import numpy as np
from skimage import data

from georges_plugin.model.labels import DARK, PAPER, REGIONS, UNKNOWN
from georges_plugin.research.synthesis.scenes.composing import compose
from georges_plugin.research.synthesis.scenes.scene import MARK, REGION, Stock

STOCK = Stock([data.coffee()])


def test_the_seed_decides_and_the_labels_lie_on_the_marks():
    scans = [compose(seed, STOCK) for seed in range(12)]
    assert all(map(np.array_equal, scans[3], compose(3, STOCK)))
    assert {int(r) for _, labels in scans for r in np.unique(labels[..., REGION])} - {
        UNKNOWN
    } == set(REGIONS)
    for pixels, labels in scans:
        grey, paper = cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY), labels[..., REGION] == PAPER
        marked = paper & (labels[..., MARK] == DARK)
        assert marked.sum() < 2000 or grey[marked].mean() < grey[paper & ~marked].mean()
