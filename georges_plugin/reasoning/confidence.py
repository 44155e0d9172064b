"""How far a prediction can be trusted. The figure ranks pages for review; it is no probability."""

from dataclasses import replace

import numpy as np

from georges_plugin.imaging.cleaning.filter import GREYS
from georges_plugin.imaging.dirtiness.index import PAPER, DirtinessIndex
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.settings import COMBINED
from georges_plugin.reasoning.cases import Cases, l1_distances, nearest
from georges_plugin.reasoning.combination import MIN_CONTRAST, SIMILAR, features, to_relative


def with_confidence(
    prediction: Prediction, index: DirtinessIndex, cases: Cases, audited: bool = False
) -> Prediction:
    """Return the prediction with a confidence, which each sign of trouble lowers."""
    cases = cases.of_curve(prediction.curve)
    spread = index.spread
    distances = l1_distances(features(cases.spread), features(spread))
    rows = nearest(distances, SIMILAR)
    rows = rows[cases.own[rows] == cases.own[rows[0]]]
    levels = to_relative(cases.triples[rows], cases.spread[rows])[:, :2]
    ours = to_relative(np.array([*prediction.triple]), spread)[:2]
    if prediction.method == COMBINED:  # it differs from the starter cases by the library's taste
        ours = np.median(levels, axis=0)
    ink, paper, _ = index.tones
    contrast = max(paper - ink, MIN_CONTRAST)
    black_level, white_level, _ = prediction.triple
    marked = index.histogram[white_level > GREYS]
    undecided = marked[GREYS[: len(marked)] > black_level].sum() / max(marked.sum(), 1e-9)
    signs = (
        ("no case is like this page", distances[rows[0]], 0.2, 0.8),
        ("similar cases have other triples", np.median(np.abs(levels - ours)), 0.07, 0.25),
        ("the ink is faint", contrast, 0.3, 0.1),
        ("the paper is noisy", (spread[-1] - spread[PAPER]) / contrast, 0.1, 0.3),
        ("the letters are very small", index.word_height, 22, 10),
        ("ink and paper shade into each other", undecided, 0.65, 0.85),
        ("the paper is stained", (spread[PAPER] - spread[PAPER - 1]) / contrast, 0.13, 0.3),
    )
    prediction = replace(prediction, confidence=1.0)
    for doubt, value, harmless, grave in signs:
        trouble = float(np.clip((value - harmless) / (grave - harmless), 0, 1))
        prediction = prediction.doubted(1 - 0.7 * trouble, doubt, audited)
    return prediction
