"""Drawing pages as the share of light that each pixel lets through."""

from dataclasses import replace

import cv2
import numpy as np
from PIL import Image, ImageDraw
from skimage import data

from georges_plugin import hookimpl
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.research.synthesis.defects import random_field
from georges_plugin.research.synthesis.typefaces import load_typeface
from material import TRUTH, grey, true_ocr

PAPER = np.array([215, 198, 160])
PRISTINE = grey(TRUTH / "page-1.png")
STROKES = cv2.erode((PRISTINE < 60).view(np.uint8), np.ones((2, 2), np.uint8)) > 0
BARE = cv2.erode(PRISTINE, np.ones((7, 7), np.uint8)) == 255
ROWS, COLUMNS = np.indices(PRISTINE.shape)
INSIDE = np.s_[450:800, 200:700]


def printed(lines=slice(None)):
    """What the ink lets through of each channel, and the OCR, for some lines of the text."""
    ocr = replace(true_ocr(1), lines=true_ocr(1).lines[lines])
    top, bottom = ocr.lines[0].box.y - 3, ocr.lines[-1].box.bottom + 3
    text = np.where((top < ROWS) & (bottom > ROWS), PRISTINE, 255)
    return np.dstack([0.2 + 0.8 * text / 255] * 3), ocr


def photograph(shape, low=0.15, high=0.9, seed=0):
    rng = np.random.default_rng(seed)
    tones = random_field(shape, 90, rng) + 0.5 * random_field(shape, 20, rng)
    return (low + (high - low) * np.clip(0.5 + tones / 5, 0, 1))[..., None]


def halftone(shape):
    """A real photograph with a pale sky."""
    return cv2.resize(0.12 + data.camera() / 255, shape[::-1]).clip(0, 0.94)[..., None]


def lettering(text, at, height, face="script"):
    """How much of each pixel these words cover."""
    cover = Image.new("L", PRISTINE.shape[::-1])
    ImageDraw.Draw(cover).text(at, text, 255, load_typeface(face, height))
    return np.asarray(cover)[..., None] / 255


def scanned(light, path, paper=PAPER):
    noise = np.random.default_rng(0).normal(0, 2, (*light.shape[:2], 1))
    scan = cv2.GaussianBlur(light * paper, (0, 0), 0.5) + noise
    Image.fromarray(scan.clip(0, 255).astype(np.uint8)).save(path, quality=92)
    return np.asarray(Image.open(path))


class Blind:
    """A layout whose networks take the lower part of the page for bare paper."""

    @hookimpl
    def georges_find_layout(self, page):
        seen = page.pixels.copy()
        seen[440:] = np.median(seen[:60], axis=(0, 1))
        layout, wrong = Layout.of(page.pixels), Layout.of(seen).predictions
        layout.predictions._planes, layout.predictions._marks = wrong._planes, wrong._marks
        return layout
