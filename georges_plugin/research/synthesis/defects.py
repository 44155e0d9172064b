"""The other defects that Kieu et al. review. Pages are rows x columns x channels, from 0 to 1."""

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats, Mask


def random_field(shape: tuple[int, ...], grain: float, rng: np.random.Generator) -> Floats:
    """Return smooth noise of deviation about 1, with features about `grain` pixels wide."""
    coarse = rng.standard_normal([int(side / grain) + 2 for side in shape], np.float32)
    return np.asarray(cv2.resize(coarse, shape[::-1], interpolation=cv2.INTER_CUBIC))


def add_edge_noise(page: Floats, ink: Mask, strength: float, rng: np.random.Generator) -> Floats:
    """Return the page after Kanungo's model: flips by `strength * exp(-d^2 / 2)`, closed.

    `d` is a pixel's distance to the outline, 0 for those on either side of it.
    """
    if ink.all() or not ink.any():
        return page
    distance = sum(cv2.distanceTransform(m.view(np.uint8), cv2.DIST_L2, 5) for m in (ink, ~ink))
    noisy = ink ^ (
        rng.random(ink.shape, np.float32) < strength * np.exp(-((distance - 1) ** 2) / 2)
    )
    square = np.ones((2, 2), np.uint8)
    # An even kernel has no centre: eroding from the opposite corner keeps the strokes in place.
    noisy = cv2.erode(cv2.dilate(noisy.view(np.uint8), square), square, anchor=(0, 0)) > 0
    result = page.copy()
    for flipped, nearby in (noisy & ~ink, cv2.erode), (ink & ~noisy, cv2.dilate):
        result[flipped] = nearby(page, np.ones((7, 7), np.uint8)).reshape(page.shape)[flipped]
    return result


def diffuse(cover: Floats, spread: float, rng: np.random.Generator) -> Floats:
    """Return how ink of density `cover` looks after soaking `spread` pixels through paper.

    Repeats `u += div(k grad u)`, where the conductance `k` varies from fibre to fibre.
    """
    porosity = np.clip(1 + 0.35 * random_field(cover.shape, 2 * spread + 1, rng), 0.3, 1.6)
    conductance = 0.15 * porosity
    ink = cover.astype(np.float32)
    for _ in range(max(round(spread**2 / 0.3), 1)):
        down, across = np.diff(ink, axis=0) * conductance[1:], np.diff(ink) * conductance[:, 1:]
        ink[:-1] += down
        ink[1:] -= down
        ink[:, :-1] += across
        ink[:, 1:] -= across
    return np.asarray((ink * porosity).clip(0, 1))


def add_salt_and_pepper(page: Floats, share: float, rng: np.random.Generator) -> Floats:
    """Turn `share` of the pixels black or white, half and half."""
    draw = rng.random(page.shape[:2], np.float32)[..., None]
    return np.asarray(np.where(draw < share, draw < share / 2, page), dtype=np.float32)
