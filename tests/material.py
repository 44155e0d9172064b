"""Where the test material lies, and how to load it."""

import json
from pathlib import Path

import numpy as np
from PIL import Image

from georges_plugin.ocr.reader import read_ocr

ROOT = Path(__file__).resolve().parent.parent
ALMANACH = ROOT / "fixtures" / "almanach"
TRUTH = ROOT / "fixtures" / "truth"
SHARED = ROOT.parent / "shared"
NAMES = ["page-1", "page-2", "page-3", "page-4"]


def grey(path):
    with Image.open(path) as image:
        return np.asarray(image.convert("L"))


def scan(number):
    return grey(ALMANACH / f"page-{number}.jpg")


def true_ocr(number):
    return read_ocr(TRUTH / f"page-{number}.xml")[0]


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


def reported(out):
    return {page["name"]: page for page in load(out / "report.json")["pages"]}


def overlap(a, b):
    """Intersection over union of two boxes."""
    across = max(min(a.right, b.right) - max(a.x, b.x), 0)
    down = max(min(a.bottom, b.bottom) - max(a.y, b.y), 0)
    return across * down / (a.width * a.height + b.width * b.height - across * down)
