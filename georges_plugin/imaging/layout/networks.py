"""Running the two trained networks. OpenCV does it; PyTorch only trains them."""

import threading
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from georges_plugin.imaging.layout.views import make_marks_input, make_regions_input
from georges_plugin.model.arrays import Floats, Pixels

REGIONS_FILE, MARKS_FILE = (Path(__file__).with_name(f"{n}.onnx") for n in ("regions", "marks"))
# Marks are sought strip by strip, which bounds memory. Sizes are in pixels, and multiples of 16.
TILE, OVERLAP, MULTIPLE = 1200, 32, 16
MIDDLE, SPREAD = 160, 64  # the grey that a network sees as 0, and the step that it sees as 1
LOGITS = (np.arange(256, dtype=np.float32) - 128) / 16

_ONE_AT_A_TIME = threading.Lock()  # a network holds its input


def as_input(views: Pixels) -> Floats:
    """Return the greys as the numbers that a network is given."""
    rows = np.ascontiguousarray(views).reshape(-1, views.shape[-1])
    scaled = cv2.addWeighted(rows, 1 / SPREAD, rows, 0, -MIDDLE / SPREAD, dtype=cv2.CV_32F)
    return np.asarray(scaled).reshape(views.shape)


@cache
def _load_network(path: Path) -> Any:
    return cv2.dnn.readNetFromONNX(np.fromfile(path, np.uint8))


def _run_network(path: Path, planes: Pixels) -> Floats:
    """Return the network's logits, as an array of outputs by rows by columns."""
    batch = as_input(planes)[None]
    with _ONE_AT_A_TIME:
        network = _load_network(path)
        network.setInput(batch)
        return np.array(network.forward()[0])


def predict_regions(copy: Pixels) -> Floats:
    """Return a map of the probability of each label. All but the last add up to 1."""
    regions, cover_probability = np.split(
        _run_network(REGIONS_FILE, make_regions_input(copy).transpose(2, 0, 1)), [-1]
    )
    probability = np.exp(regions - regions.max(axis=0))
    return np.vstack([probability / probability.sum(axis=0), _sigmoid(cover_probability)])


def _sigmoid(logits: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(-logits.clip(-20, 20))))


def unpack_probabilities(packed: Pixels) -> Floats:
    return np.asarray(cv2.LUT(packed.reshape(len(packed), -1), _sigmoid(LOGITS))).reshape(
        packed.shape
    )


def predict_marks(copy: Pixels, level: Pixels | None = None) -> Pixels:
    """Return the probabilities of a dark mark, a light mark and coloured ink, in cells.

    Each answer is packed into a byte, as its place among the `LOGITS`.
    """
    rows, columns = copy.shape[:2]
    border = 0, -rows % MULTIPLE, 0, -columns % MULTIPLE, cv2.BORDER_REPLICATE
    view = np.stack([cv2.copyMakeBorder(plane, *border) for plane in make_marks_input(copy, level)])
    logits = np.empty((3, view.shape[1] // 2, view.shape[2] // 2), np.float32)
    for y, x in product(range(0, rows, TILE), range(0, columns, TILE)):
        top, left = max(y - OVERLAP, 0), max(x - OVERLAP, 0)
        part = _run_network(
            MARKS_FILE, view[:, top : y + TILE + OVERLAP, left : x + TILE + OVERLAP]
        )
        own = logits[:, y // 2 : (y + TILE) // 2, x // 2 : (x + TILE) // 2]
        own[:] = part[:, (y - top) // 2 :, (x - left) // 2 :][:, : own.shape[1], : own.shape[2]]
    planes, step = logits[:, : rows // 2, : columns // 2], float(LOGITS[1] - LOGITS[0])
    return np.stack([cv2.addWeighted(p, 1 / step, p, 0, 128, dtype=cv2.CV_8U) for p in planes])
