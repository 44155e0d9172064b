"""Ranking the candidates, and deciding where the matches end."""

from collections.abc import Sequence

import numpy as np

from georges_plugin.imaging.spotting.candidates import Candidate, find_word_boxes, select_candidates
from georges_plugin.imaging.spotting.fuzzy import features, similarities, worst_letters
from georges_plugin.model.arrays import Floats, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.ocr import OcrPage, Word

# Two scores judge a candidate: the whole word's, and that of its worst letter.
SURE, SURE_LETTER = 0.72, 0.68
LOWEST, LOWEST_LETTER, HIGHEST_LETTER = 0.7, 0.62, 0.8
# A letter may fall short so many times as far as those of the best matches do, and by this too.
SHORTFALL, LEEWAY, BEST = 2, 0.07, 8
MAX_HELPERS, ROUNDS = 12, 2
FEW, HELPERS_LEEWAY = 5, 0.12  # no helper's worst letter is so far under those of the best few


def spot(
    example: Candidate, candidates: Sequence[Candidate], certain: float = 0
) -> list[tuple[Candidate, float]]:
    """Return the matches, best first, with scores of about 1 for the same word.

    There are none unless one is at first sight as alike as `certain`. One example has its own blots
    and gaps, so it is averaged with its surest matches and the candidates are scored again.
    """
    if not candidates:
        return []
    crops = [example.crop, *(candidate.crop for candidate in candidates)]
    own, *others = features(crops, example.tight.width / example.tight.height)
    words = np.array(others)
    values, letters = similarities(own, words), worst_letters(own, words)
    if values[letters > SURE_LETTER].max(initial=0) < certain:
        return []
    for _ in range(ROUNDS):
        best = np.argsort(-values - letters, kind="stable")[:MAX_HELPERS]
        least = max(SURE_LETTER, float(np.median(letters[best[:FEW]])) - HELPERS_LEEWAY)
        helpers = words[best[(values[best] > SURE) & (letters[best] > least)]]
        mean = np.mean([own, *helpers], axis=0)
        values, letters = similarities(mean, words), worst_letters(mean, words)
    matches = (values > LOWEST) & (letters > _least_letter(letters))
    ranked = np.argsort(-values, kind="stable")
    return [(candidates[n], float(values[n])) for n in ranked if matches[n]]


def _least_letter(letters: Floats) -> float:
    """Return the least correlation of a letter. Even type must do better than worn type."""
    good = np.sort(letters[letters > SURE_LETTER])[-BEST:]
    shortfall = 1 - float(np.median(good)) if len(good) else 1
    return float(np.clip(1 - SHORTFALL * shortfall - LEEWAY, LOWEST_LETTER, HIGHEST_LETTER))


# On a page without the word, the best matches are words that only look alike, such as "du".
CERTAIN = 0.82


def spot_anchor_words(grey: Pixels, ocr: OcrPage, word: str, example: Pixels) -> list[Word]:
    whole = Box(0, 0, *example.shape[::-1])
    wanted = Candidate("", whole, whole, example)
    boxes = [found.box for found in find_word_boxes(grey, ocr)]
    candidates = select_candidates(wanted, "", grey, boxes)
    return [Word(word, match.tight) for match, _ in spot(wanted, candidates, CERTAIN)]
