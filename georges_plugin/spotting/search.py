"""Ranking the candidates, and deciding where the matches end."""

from collections.abc import Sequence

import numpy as np

from georges_plugin.model.arrays import Floats
from georges_plugin.spotting.candidates import Candidate
from georges_plugin.spotting.fuzzy import features, similarities

SURE, LOWEST, HIGHEST = 0.74, 0.73, 0.83
MAX_HELPERS, ROUNDS = 8, 2


def scores(example: Candidate, candidates: Sequence[Candidate], certain: float = 0) -> Floats:
    """About 1 for the same word; 0 for all, unless one is at first sight as alike as `certain`.

    One example has its own blots and gaps, so it is averaged with its surest matches and the
    candidates are scored again.
    """
    crops = [example.crop, *(candidate.crop for candidate in candidates)]
    words = features(crops, example.tight.width / example.tight.height)
    values = similarities(words[0], words)
    if values[1:].max(initial=0) < certain:
        return np.zeros(len(candidates))
    for _ in range(ROUNDS):
        best = np.argsort(-values[1:], kind="stable")[:MAX_HELPERS] + 1
        values = similarities(words[[0, *best[values[best] > SURE]]].mean(axis=0), words)
    return values[1:]


def threshold(values: Floats) -> float:
    """In the widest gap between the scores of the word and those of the others."""
    ranked = np.sort(np.append(values[(values > LOWEST) & (values < HIGHEST)], [LOWEST, HIGHEST]))
    middles, gaps = (ranked[1:] + ranked[:-1]) / 2, np.diff(ranked)
    return float(middles[gaps.argmax()])


def spot(
    example: Candidate, candidates: Sequence[Candidate], certain: float = 0
) -> list[tuple[Candidate, float]]:
    """The matches with their scores, best first."""
    values = scores(example, candidates, certain)
    cut = threshold(values)
    return [
        (candidates[n], float(values[n]))
        for n in np.argsort(-values, kind="stable")
        if values[n] > cut
    ]
