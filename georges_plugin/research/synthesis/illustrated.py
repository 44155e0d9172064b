"""Pages of text with a picture, whose regions are known."""

import cv2
import numpy as np

from georges_plugin.imaging.segmentation.names import PICTURE, TEXT
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.research.synthesis.ageing import Ageing, age
from georges_plugin.research.synthesis.defects import random_field
from georges_plugin.research.synthesis.typefaces import TYPEFACES
from georges_plugin.research.synthesis.typesetting import Typography, prose, typeset

WIDTH, HEIGHT, MARGIN = 1000, 1400, 110


def illustrated_page(seed: int) -> tuple[Pixels, Pixels]:
    """Return a page and its labels. Odd seeds give an engraving, and even ones a photograph."""
    rng = np.random.default_rng(seed)
    letter, typeface = int(rng.integers(16, 26)), list(TYPEFACES)[seed % len(TYPEFACES)]
    printed, ocr = typeset(Typography(typeface, letter, WIDTH, HEIGHT, MARGIN), prose(50 * seed))
    page, labels = np.full_like(printed, 255), np.zeros_like(printed)
    x, y, height = rng.integers((MARGIN, 250, 300), (300, 650, 480)).tolist()
    picture = Box(x, y, WIDTH - 2 * x, height)
    for line in ocr.lines:
        if not y - 2 * letter < line.box.bottom < picture.bottom + 3 * letter:
            where = line.box.grown(2, 0.3 * letter).slices()
            page[line.box.slices()], labels[where] = printed[line.box.slices()], TEXT

    shape = page[picture.slices()].shape
    fields = (weight * random_field(shape, grain, rng) for weight, grain in ((16, 120), (9, 25)))
    light = 0.45 + sum(fields) / 100 + 0.04 * random_field(shape, 5, rng)
    if seed % 2:
        hatching = np.sin(np.indices(shape).sum(axis=0) * 0.8 + 4 * random_field(shape, 50, rng))
        light = cv2.GaussianBlur((hatching < 2 * light - 1).astype(np.float32), (0, 0), 0.5)
    page[picture.slices()], labels[picture.slices()] = 255 * np.clip(light, 0, 1), PICTURE
    return age(page, Ageing.random(rng, letter), letter, rng), labels
