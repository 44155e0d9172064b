"""Harder versions of a training page, whose ground truth is still known."""

from collections.abc import Iterator

import cv2
import numpy as np

from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.research.synthesis.defects import random_field

SIDE = 700


def variations(
    grey: Pixels, truth: Mask, rng: np.random.Generator
) -> Iterator[tuple[Pixels, Mask]]:
    """Yield the page with a stain, with faded ink, with a large title, and beside an edge."""
    for vary in (_stained, _faded, _titled, _edged):
        rows, columns = np.nonzero(truth)
        centre = rng.integers(len(rows))
        top, left = (max(int(axis[centre]) - SIDE // 2, 0) for axis in (rows, columns))
        window = np.s_[top : top + SIDE, left : left + SIDE]
        page, ink = vary(grey[window].astype(np.float32), truth[window].copy(), rng)
        yield page.clip(0, 255).astype(np.uint8), ink


def _stained(page: np.ndarray, ink: Mask, rng: np.random.Generator) -> tuple[np.ndarray, Mask]:
    field = random_field(page.shape, 250, rng) + 0.15 * random_field(page.shape, 30, rng)
    stain = np.clip(field * rng.uniform(2, 20), 0, 1)
    darkest = 0.7 * np.percentile(page[ink], 10)
    return darkest + (page - darkest) * (1 - rng.uniform(0.25, 0.6) * stain), ink


def _faded(page: np.ndarray, ink: Mask, rng: np.random.Generator) -> tuple[np.ndarray, Mask]:
    paper = cv2.morphologyEx(cv2.GaussianBlur(page, (0, 0), 2), cv2.MORPH_CLOSE, np.ones((41, 41)))
    fading = rng.uniform(0.3, 0.6) * np.clip(2 * random_field(page.shape, 80, rng), 0, 1)
    return page + fading * (paper - page), ink


def _titled(page: np.ndarray, ink: Mask, rng: np.random.Generator) -> tuple[np.ndarray, Mask]:
    rows, zoom = len(page) // 2, rng.uniform(2, 5)
    height, width = max(int(rows / zoom), 1), max(int(page.shape[1] / zoom), 1)
    density = cv2.blur(ink.astype(np.float32), (width, height), anchor=(0, 0))[:-height, :-width]
    top, left = np.unravel_index(density.argmax(), density.shape)
    part, size = np.s_[top : top + height, left : left + width], (page.shape[1], rows)
    title = cv2.resize(ink[part].astype(np.float32), size, interpolation=cv2.INTER_CUBIC) > 0.5
    paper, shade = np.median(page[~ink]), np.percentile(page[ink], rng.uniform(15, 65))
    cover = cv2.GaussianBlur(title.astype(np.float32), (0, 0), 1)
    page[:rows] = paper + (shade - paper) * cover + rng.normal(0, 3, cover.shape)
    ink[:rows] = title
    return page, ink


def _edged(page: np.ndarray, ink: Mask, rng: np.random.Generator) -> tuple[np.ndarray, Mask]:
    width = page.shape[1] // 4
    leaves = cv2.resize(
        random_field((3, width), 1, rng).repeat(2, axis=1)[:, :width], (width, len(page))
    )
    fall = np.interp(
        np.arange(width),
        [0, rng.uniform(0.2, 0.7) * width, width],
        [0.15, rng.uniform(0.15, 0.7), 0.9],
    )
    light = fall * (1 + rng.uniform(0.05, 0.3) * leaves + 0.05 * random_field(leaves.shape, 3, rng))
    page[:, :width], ink[:, :width] = np.median(page) * light, False
    turns = int(rng.integers(4))
    return np.rot90(page, turns).copy(), np.rot90(ink, turns).copy()
