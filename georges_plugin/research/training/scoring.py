"""Scoring a region network on labelled scans, as OpenCV runs it."""

from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np

from georges_plugin.imaging.layout.networks import as_input
from georges_plugin.imaging.layout.views import make_regions_input
from georges_plugin.model.labels import COVER
from georges_plugin.research.synthesis.scenes.scene import REGION
from georges_plugin.research.training.scans import LabelledScan

NAMES = "paper", "pictures", "surround", "keepsakes"


def region_scores(path: Path, scans: Sequence[LabelledScan]) -> str:
    """Return, for each region, the intersection over union of its label and the prediction."""
    network, confusion = cv2.dnn.readNetFromONNX(str(path)), np.zeros((COVER, COVER))
    verdicts = np.zeros((2, 2), int)
    for scan in scans:
        network.setInput(as_input(make_regions_input(scan.pixels).transpose(2, 0, 1))[None])
        logits, labels = network.forward()[0], scan.labels[..., REGION]
        found = logits[:COVER].argmax(axis=0)
        truth = cv2.resize(labels, found.shape, interpolation=cv2.INTER_NEAREST_EXACT)
        np.add.at(confusion, (truth[truth < COVER], found[truth < COVER]), 1)
        verdicts[int(truth[0, 0] == COVER), int(logits[COVER, 0, 0] > 0)] += 1
    shared = confusion.diagonal()
    overlaps = shared / np.maximum(confusion.sum(axis=0) + confusion.sum(axis=1) - shared, 1)
    scores = (f"{name} {overlap:.3f}" for name, overlap in zip(NAMES, overlaps, strict=True))
    leaves, others = (f"{row[n]} of {row.sum()}" for n, row in enumerate(verdicts))
    return f"{', '.join(scores)}; right about {leaves} leaves and {others} other scans"
