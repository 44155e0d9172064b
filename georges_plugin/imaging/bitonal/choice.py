"""Predicting each method's error on a page, and using the method with the least."""

import json
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import cv2
import numpy as np

from georges_plugin.imaging.bitonal.classical import CLASSICAL
from georges_plugin.imaging.bitonal.learnt import Layers, classify
from georges_plugin.imaging.bitonal.measured_page import MeasuredPage
from georges_plugin.imaging.bitonal.names import AUTO, CANDIDATES, FLAT, LEARNT
from georges_plugin.imaging.bitonal.quality import quality_features
from georges_plugin.imaging.measures import luma
from georges_plugin.model.arrays import Floats, Mask, Pixels

COEFFICIENTS = Path(__file__).with_name("coefficients.json")
SHARED_RIDGE, OWN_RIDGE = 20, 400
FAINTEST, MIN_INK = 220, 0.003
FURTHEST = 3  # deviations; a linear model is not trusted beyond what it saw


@dataclass(frozen=True, eq=False)
class ErrorModels:
    """Each method has a ridge regression of the logarithm of its error, 100 - F-measure.

    Most of an error is the page's difficulty, which the methods share. How they differ is learnt
    from few pages, so that part is shrunk much harder. `misses` is by how much, as a root mean
    square, each method's predicted gain over the last method was wrong.
    """

    centre: Floats
    scale: Floats
    weights: Floats
    offsets: Floats
    misses: Floats

    @classmethod
    def fit(cls, features: Floats, errors: Floats) -> "ErrorModels":
        centre, scale = features.mean(axis=0), features.std(axis=0) + 1e-6
        x, y = (features - centre) / scale, np.log1p(errors)
        shared = y.mean(axis=1, keepdims=True)
        common, own = (
            np.linalg.solve(x.T @ x + ridge * np.eye(x.shape[1]), x.T @ part)
            for ridge, part in ((SHARED_RIDGE, shared), (OWN_RIDGE, y - shared))
        )
        models = cls(centre, scale, common + own, y.mean(axis=0), np.zeros(y.shape[1]))
        wrong = models.predict(features) - errors
        return replace(models, misses=np.sqrt(np.mean((wrong - wrong[:, -1:]) ** 2, axis=0)))

    def choose(self, features: Floats) -> int:
        """Return the last method, unless another's predicted gain exceeds the model's error."""
        return int((self.predict(features) + self.misses).argmin())

    def predict(self, features: Floats) -> Floats:
        x = np.clip((features - self.centre) / self.scale, -FURTHEST, FURTHEST)
        return np.asarray(np.clip(np.expm1(x @ self.weights + self.offsets), 0, 100))


@cache
def shipped() -> tuple[ErrorModels, Layers]:
    data = json.loads(COEFFICIENTS.read_text())
    layers = [(np.array(w, np.float32), np.array(b, np.float32)) for w, b in data["layers"]]
    return ErrorModels(**{name: np.array(v) for name, v in data["errors"].items()}), layers


def page_features(sheet: MeasuredPage) -> Floats:
    return np.concatenate([quality_features(sheet.grey), quality_features(sheet.flat)])


def apply_classical(sheet: MeasuredPage, method: str) -> Mask:
    grey = sheet.flat if method.startswith(FLAT) else sheet.grey
    return CLASSICAL[method.removeprefix(FLAT)](grey, sheet.window)


def find_ink(grey: Pixels, method: str = AUTO) -> tuple[Mask, str]:
    """Return the ink, and the method that found it."""
    if method == AUTO and np.isin(np.flatnonzero(np.bincount(grey.ravel())), (0, 255)).all():
        return grey == 0, "none"
    sheet = MeasuredPage(grey)
    if method == AUTO and np.mean(cv2.blur(sheet.flat, (3, 3)) < FAINTEST) < MIN_INK:
        method = FLAT + "sauvola"  # the models saw no empty page, and most methods blacken one
    elif method == AUTO:
        method = CANDIDATES[shipped()[0].choose(page_features(sheet))]
    if method == LEARNT:
        return classify(sheet, shipped()[1]), method
    return apply_classical(sheet, method), method


WHITE, SOLID = 250, 96


def find_published_ink(grey: Pixels, cleaned: Pixels) -> Mask:
    """Return the scan's ink, less what cleaning whitened, and with the solid blacks it kept."""
    tones = luma(cleaned)
    ink: Mask = (find_ink(grey)[0] & (tones < WHITE)) | (tones < SOLID)
    return ink
