"""Laying a page on paper pieced together from patches, such as those of `georges augment`."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from georges_plugin.model.arrays import Floats, Pixels


def is_paper(patch: Pixels) -> bool:
    """Return whether a patch is light, and has no stroke on it."""
    darkest, usual = np.percentile(patch, [0.5, 50])
    return bool(min(patch.shape) >= 8 and usual > 100 and darkest > 0.8 * usual)


def paper_texture(
    shape: tuple[int, ...], patches: Sequence[Pixels], rng: np.random.Generator
) -> Floats:
    """Return a factor near 1 for each pixel. Patches overlap by half, so that no joint shows."""
    half = min(min(patch.shape) for patch in patches) // 2
    side = 2 * half
    # The squares of overlapping windows add up to 1, which keeps the grain as strong everywhere.
    window = np.outer(*[np.sin((np.arange(side) + 0.5) * np.pi / side)] * 2)
    grain = np.zeros((shape[0] + 2 * side, shape[1] + 2 * side), np.float32)
    for y, x in product(*(range(0, length + half, half) for length in shape[:2])):
        number, turns = rng.integers((len(patches), 4)).tolist()
        patch = np.rot90(patches[number][:side, :side], turns)
        grain[y : y + side, x : x + side] += window * (patch / patch.mean() - 1)
    return 1 + grain[half : half + shape[0], half : half + shape[1]]
