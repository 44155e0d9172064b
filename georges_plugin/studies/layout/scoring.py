"""Scoring a region network on labelled scans, as OpenCV runs it."""

from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np

from georges_plugin.layout.networks import as_input
from georges_plugin.layout.views import overview
from georges_plugin.model.regions import LEAFLESS
from georges_plugin.studies.layout.scans import Example
from georges_plugin.synthesis.scenes.scene import REGION

NAMES = "paper", "pictures", "surround", "keepsakes"


def region_scores(path: Path, scans: Sequence[Example]) -> str:
    """For each region, the cells that label and network share, over those that either has."""
    network, confusion = cv2.dnn.readNetFromONNX(str(path)), np.zeros((LEAFLESS, LEAFLESS))
    verdicts = np.zeros((2, 2), int)
    for scan in scans:
        network.setInput(as_input(overview(scan.pixels).transpose(2, 0, 1))[None])
        logits, labels = network.forward()[0], scan.labels[..., REGION]
        found = logits[:LEAFLESS].argmax(axis=0)
        truth = cv2.resize(labels, found.shape, interpolation=cv2.INTER_NEAREST_EXACT)
        np.add.at(confusion, (truth[truth < LEAFLESS], found[truth < LEAFLESS]), 1)
        verdicts[int(truth[0, 0] == LEAFLESS), int(logits[LEAFLESS, 0, 0] > 0)] += 1
    shared = confusion.diagonal()
    overlaps = shared / np.maximum(confusion.sum(axis=0) + confusion.sum(axis=1) - shared, 1)
    scores = (f"{name} {overlap:.3f}" for name, overlap in zip(NAMES, overlaps, strict=True))
    leaves, others = (f"{row[n]} of {row.sum()}" for n, row in enumerate(verdicts))
    return f"{', '.join(scores)}; right about {leaves} leaves and {others} other scans"
