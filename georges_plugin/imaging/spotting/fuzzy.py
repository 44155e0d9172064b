"""The fuzzy indexer: Gabor features, membership functions, and equations 4 to 7."""

from collections.abc import Sequence

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from georges_plugin.model.arrays import Floats, Pixels

HEIGHT, PAD = 20, 3
LETTER = 7  # the width of the part that tells one from another, at that height
ORIENTATIONS = 6
WAVELENGTH = 5
# A feature belongs fully to the word from the second response up, and not at all below the first.
FOOT, SHOULDER = 0.12, 0.55
SHIFTS = [(0, 0), (0, -1), (0, 1), (-1, 0), (1, 0)]


def _kernel(angle: float) -> Floats:
    kernel = cv2.getGaborKernel((9, 9), 1.45, angle, WAVELENGTH, 0.7, 0, ktype=cv2.CV_32F)
    kernel -= kernel.mean()
    return np.asarray(kernel / np.abs(kernel).sum())


BANK = [_kernel(np.pi * n / ORIENTATIONS) for n in range(ORIENTATIONS)]


def features(crops: Sequence[Pixels], aspect: float) -> Floats:
    """Return the paper's V: words by orientations by rows by columns, from 0 to 1."""
    width = int(np.clip(round(HEIGHT * aspect), 4, 20 * HEIGHT))
    stack = np.zeros((len(crops), HEIGHT + 2 * PAD, width + 2 * PAD), np.float32)
    for place, crop in zip(stack, crops, strict=True):
        word = cv2.resize(crop, (width, HEIGHT), interpolation=cv2.INTER_AREA)
        greys = np.sort(word, axis=None)
        ink, paper = float(greys[len(greys) // 12]), float(greys[3 * len(greys) // 4])
        place[PAD:-PAD, PAD:-PAD] = np.clip((paper - word) / max(paper - ink, 1), 0, 1)
    column = stack.reshape(-1, stack.shape[2])  # one tall image: six calls, whatever the count
    responses = [cv2.filter2D(column, -1, kernel).reshape(stack.shape) for kernel in BANK]
    strokes = np.maximum(np.stack(responses, axis=1)[..., 1:-1, 1:-1], 0)
    strength = np.sqrt(np.square(strokes).mean(axis=(1, 2, 3), keepdims=True))
    return np.asarray(np.minimum(strokes / (3 * strength + 1e-6), 1))


def membership(example: Floats) -> Floats:
    """Return the paper's a: a trapezoid round each stroke of the example's features.

    The paper leaves these functions to an earlier one. Ours is 1 along a stroke and falls to 0 at
    its sides, where the example's own response fades.
    """
    return np.clip((example - FOOT) / (SHOULDER - FOOT), 0, 1)


def indexing_values(members: Floats, words: Floats) -> Floats:
    """Return s of the paper's equation 7, for each word.

    The weight w is the membership a where that is not 0 (5), and else the word's own feature V (4).
    Then `S_i = sum(w a V) / sum(w)` (6), and the orientations count by their share of a (7).
    """
    a, v = members.reshape(len(members), -1), words.reshape(len(words), len(members), -1)
    volume = a.sum(axis=1)
    matched = np.einsum("nip,ip->ni", v, a * a)
    stray = np.einsum("nip,ip->ni", v, (a == 0).astype(np.float32))
    return np.asarray((matched / (volume + stray + 1e-9)) @ volume / (volume.sum() + 1e-9))


def similarities(example: Floats, words: Floats) -> Floats:
    """Return the best indexing value over shifts of a pixel, as a share of the example's own."""
    members = membership(example)
    values = [indexing_values(np.roll(members, shift, axis=(1, 2)), words) for shift in SHIFTS]
    return np.asarray(np.max(values, axis=0) / (indexing_values(members, example[None])[0] + 1e-9))


def worst_letters(example: Floats, words: Floats) -> Floats:
    """Return how well each word correlates with the example where it does worst.

    One other letter hardly lowers the indexing value, which is a mean over the whole word.
    """
    width = min(LETTER, example.shape[-1])

    def by_letter(columns: Floats) -> Floats:
        return np.asarray(sliding_window_view(columns, width, axis=-1).sum(axis=-1))

    norms = by_letter(np.einsum("nirc,nirc->nc", words, words))
    best = np.zeros_like(norms)
    for shift in SHIFTS:
        moved = np.roll(example, shift, axis=(1, 2))
        own = by_letter(np.einsum("irc,irc->c", moved, moved))
        shared = by_letter(np.einsum("nirc,irc->nc", words, moved))
        best = np.maximum(best, shared / np.sqrt(norms * own + 1e-9))
    return np.asarray(best.min(axis=1))
