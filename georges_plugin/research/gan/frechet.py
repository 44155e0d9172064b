"""The Fréchet distance between two sets of patches, and the features that it is measured on."""

import warnings
from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np
import torch

from georges_plugin.errors import InputError
from georges_plugin.model.arrays import Floats, Pixels

Features = Callable[[Pixels], Floats]
BANDS = "colour and band-pass statistics"


def frechet_distance(first: Floats, second: Floats) -> float:
    """Return the distance between Gaussians that are fitted to the rows of each."""
    a, b = (np.cov(rows, rowvar=False) for rows in (first, second))
    root = np.sqrt(np.linalg.eigvals(a @ b).real.clip(0)).sum()
    means = np.square(first.mean(axis=0) - second.mean(axis=0)).sum()
    return float(means + np.trace(a + b) - 2 * root)


def band_features(patches: Pixels) -> Floats:
    """Return each channel's mean and deviation, and the slopes at four scales, in greys."""
    rows = []
    for patch in patches.astype(np.float32):
        row, grey = [*patch.mean(axis=(0, 1)), *patch.std(axis=(0, 1))], patch.mean(axis=2)
        for _ in range(4):
            row += (np.abs(np.diff(grey, axis=axis)).mean() for axis in (0, 1))
            grey = cv2.pyrDown(grey)
        rows.append(row)
    return np.array(rows, float)


def inception_features(path: Path) -> Features:
    """Return the features of TorchScript that maps N x 3 x 299 x 299, from 0 to 1, to N rows."""

    def features(patches: Pixels) -> Floats:
        rows = []
        for batch in torch.split(torch.from_numpy(patches).permute(0, 3, 1, 2), 16):
            with torch.no_grad():
                large = torch.nn.functional.interpolate(batch / 255, 299, mode="bilinear")
                rows.append(network(large).flatten(1))
        return np.asarray(torch.cat(rows).numpy(), float)

    try:
        with warnings.catch_warnings(action="ignore"):
            network = torch.jit.load(path, "cpu").eval()  # type: ignore[no-untyped-call, unused-ignore]
        features(np.zeros((2, 64, 64, 3), np.uint8))
    except Exception:  # PyTorch raises many kinds for a wrong file
        raise InputError(path, "is not a TorchScript network from images to features") from None
    return features
