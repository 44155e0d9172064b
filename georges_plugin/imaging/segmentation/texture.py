"""The texture features of Mehri et al., for each block of 4 x 4 cells, at several window sizes."""

from collections.abc import Iterator

import cv2
import numpy as np

from georges_plugin.imaging.measures import box_filter
from georges_plugin.model.arrays import Floats

BLOCK = 4
WINDOWS = (1, 3, 7)  # in blocks
LAGS = ((0, 1), (1, 0), (0, 4), (4, 0))
LEVELS = (0.35, 0.65, 0.87)
WAVELENGTHS, ORIENTATIONS = (4, 12), 4


def blocks(values: np.ndarray) -> Floats:
    size = [max(side // BLOCK, 1) for side in values.shape[1::-1]]
    return np.asarray(cv2.resize(values.astype(np.float32), size, interpolation=cv2.INTER_AREA))


def texture_features(tone: Floats) -> Floats:
    """Return rows by columns of features. `tone` is the page as a share of its paper's grey."""
    tone = tone.clip(0, 1)
    families = []
    for family in _autocorrelation, _cooccurrence, _gabor:
        maps = np.stack(list(family(tone)), axis=-1)
        # A floor under the deviation keeps the grain of an empty page from counting as texture.
        scale = np.maximum(maps.std(axis=(0, 1)), 0.02) * np.sqrt(maps.shape[-1])
        families.append((maps - maps.mean(axis=(0, 1))) / scale)
    return np.concatenate(families, axis=-1)


def _shifted(values: np.ndarray, lag: tuple[int, int]) -> np.ndarray:
    return np.pad(values, ((0, lag[0]), (0, lag[1])), "edge")[lag[0] :, lag[1] :]


def _autocorrelation(tone: Floats) -> Iterator[Floats]:
    """Yield the autocorrelation of the darkness, and of its departure from the window's mean."""
    dark = 1 - tone
    mean, *products = map(blocks, (dark, *(dark * _shifted(dark, lag) for lag in LAGS)))
    for window in WINDOWS:
        for product in products:
            yield np.sqrt(np.maximum(box_filter(product, window), 0))
        if window > 1:
            for product in products:
                covariance = box_filter(product, window) - box_filter(mean, window) ** 2
                yield np.sign(covariance) * np.sqrt(np.abs(covariance))


def _cooccurrence(tone: Floats) -> Iterator[Floats]:
    """Yield Haralick's mean, contrast, homogeneity, energy and entropy, on four levels."""
    count = len(LEVELS) + 1
    level = np.digitize(tone, LEVELS).astype(np.uint8)
    pairs = [level * count + _shifted(level, lag) for lag in LAGS[:2]]
    matrix = [sum(blocks(pair == code) for pair in pairs) / 2 for code in range(count**2)]
    first, second = np.divmod(np.arange(count**2, dtype=np.float32), count)
    for window in WINDOWS:
        p = np.stack([box_filter(np.asarray(entry), window) for entry in matrix], axis=-1).clip(0)
        yield p @ first / count
        yield np.sqrt(p @ (first - second) ** 2)
        yield p @ (1 / (1 + np.abs(first - second)))
        yield (p * p).sum(axis=-1)
        yield -(p * np.log(p + 1e-9)).sum(axis=-1)


def _gabor(tone: Floats) -> Iterator[Floats]:
    for wavelength in WAVELENGTHS:
        for angle in np.arange(ORIENTATIONS) * np.pi / ORIENTATIONS:
            size = (2 * wavelength + 1,) * 2
            kernel = cv2.getGaborKernel(size, 0.45 * wavelength, angle, wavelength, 1, 0)
            kernel -= kernel.mean()
            energy = blocks(np.abs(cv2.filter2D(tone, -1, 4 * kernel / np.abs(kernel).sum())))
            for window in WINDOWS[1:]:
                yield box_filter(energy, window)
