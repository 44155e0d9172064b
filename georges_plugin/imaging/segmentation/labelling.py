"""Segmenting a page: cluster it by some method, and name the clusters."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from georges_plugin.imaging.dirtiness.shapes import measure_letter_height
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.survey import LETTER_CELLS, Survey, choose_letter_height
from georges_plugin.imaging.measures import luma
from georges_plugin.imaging.segmentation.clustering import hierarchical, kmeans
from georges_plugin.imaging.segmentation.names import KMEANS, PICTURE, TEXTURE
from georges_plugin.imaging.segmentation.naming import name_clusters
from georges_plugin.imaging.segmentation.texture import texture_features
from georges_plugin.model.arrays import Floats, Mask, Pixels

MIN_SIDE = 16
# On a large page of small type, letters get fewer cells, down to this, to bound memory.
MAX_CELLS, FEWEST_CELLS = 1_500_000, 4
TALL_LETTER = 1.4  # to a small one

Clustering = Callable[[Floats, int], np.ndarray]
"""A method from elsewhere: the page's tone and a seed, to a cluster for each place."""


@dataclass(frozen=True, eq=False)
class Segmentation:
    """`labels` has the size of the scan, and `clusters` that of the survey: a `step` smaller."""

    labels: Pixels
    clusters: np.ndarray
    survey: Survey
    step: int


def segment_page(
    pixels: Pixels, method: str | Clustering = TEXTURE, seed: int = 0, layout: Layout | None = None
) -> Segmentation:
    """Return the page's segmentation. It must be at least `MIN_SIDE` pixels each way."""
    survey, step = _surveyed(pixels)
    rng = np.random.default_rng(seed)
    if callable(method):
        clusters = method(survey.tone, seed)
    elif method == KMEANS:
        clusters = kmeans(survey.small.astype(np.float32), rng)
    else:
        clusters = hierarchical(texture_features(survey.tone), rng)
    clusters = resized(clusters, survey.tone.shape)
    return Segmentation(
        resized(name_clusters(clusters, survey, layout or Layout.of(pixels)), pixels.shape),
        clusters,
        survey,
        step,
    )


def _surveyed(pixels: Pixels) -> tuple[Survey, int]:
    height, width = pixels.shape[:2]
    letter = choose_letter_height(TALL_LETTER * measure_letter_height(luma(pixels)), pixels.shape)
    affordable = math.ceil(math.sqrt(height * width / MAX_CELLS))
    step = max(round(letter / LETTER_CELLS), min(affordable, int(letter / FEWEST_CELLS)))
    step = max(min(step, height // MIN_SIDE, width // MIN_SIDE), 1)
    rows, columns = height // step, width // step
    whole_cells = pixels[: rows * step, : columns * step]
    small = cv2.resize(whole_cells, (columns, rows), interpolation=cv2.INTER_AREA)
    return Survey(small, min(letter / step, 3 * LETTER_CELLS)), step


def find_pictures(pixels: Pixels, layout: Layout | None) -> Mask:
    if min(pixels.shape[:2]) < MIN_SIDE:
        return np.zeros(pixels.shape[:2], bool)
    return np.asarray(segment_page(pixels, layout=layout).labels == PICTURE)


def resized(labels: np.ndarray, shape: tuple[int, ...]) -> Pixels:
    size = shape[1], shape[0]
    return np.asarray(
        cv2.resize(labels.astype(np.uint8), size, interpolation=cv2.INTER_NEAREST_EXACT)
    )
