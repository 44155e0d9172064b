"""Degrading any page, scanned or rendered, with the models of Kieu et al. 2014."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import cv2
import numpy as np

from georges_plugin.imaging.measures import luma
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.ocr import OcrPage
from georges_plugin.research.synthesis.binding import Binding
from georges_plugin.research.synthesis.defects import add_edge_noise, add_salt_and_pepper, diffuse
from georges_plugin.research.synthesis.paper import paper_texture
from georges_plugin.research.synthesis.presets import Spots
from georges_plugin.research.synthesis.spots import add_spots

MIN_INK_DARKNESS = 40
STROKE_REACH = 31


@dataclass(frozen=True, kw_only=True)
class Degradation:
    """Strengths run from 0 to 1. `paper` holds grey patches of bare paper."""

    spots: Spots = field(default_factory=Spots)
    edge_noise: float = 0
    show_through: float = 0
    gutter_shadow: float = 0
    curl: float = 0
    gutter_on_right: bool = False
    salt_and_pepper: float = 0
    paper: Sequence[Pixels] = ()


def degrade(
    pixels: Pixels, ocr: OcrPage, degradation: Degradation, rng: np.random.Generator
) -> tuple[Pixels, OcrPage]:
    """Return the page with its print, paper and scan damaged, and the OCR that follows it."""
    height, width = pixels.shape[:2]
    page = pixels.reshape(height, width, -1).astype(np.float32) / 255
    darkness = _darkness(luma(pixels))
    threshold, _ = cv2.threshold(darkness, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    ink = darkness > max(threshold, MIN_INK_DARKNESS)

    result = page
    if degradation.edge_noise:
        result = np.asarray(add_edge_noise(result, ink, degradation.edge_noise, rng), np.float32)
    result = np.asarray(add_spots(result, ink, degradation.spots, rng), np.float32)
    if degradation.show_through:
        # The page's own mirror image, a little out of register, stands for its verso.
        verso = np.roll(ink[:, ::-1], int(rng.integers(4, 20)), axis=0).astype(np.float32)
        result = result * (1 - degradation.show_through * diffuse(verso, 2, rng)[..., None])
    if degradation.paper:
        result = result * paper_texture(ink.shape, degradation.paper, rng)[..., None]
    binding = Binding(
        width, height, degradation.curl, degradation.gutter_shadow, degradation.gutter_on_right
    )
    scanned = binding.apply(result)
    if degradation.salt_and_pepper:
        scanned = add_salt_and_pepper(scanned, degradation.salt_and_pepper, rng)
    degraded = np.rint(255 * scanned.clip(0, 1)).astype(np.uint8).reshape(pixels.shape)
    return degraded, binding.carry(ocr)


def _darkness(grey: Pixels) -> Pixels:
    """Return how much darker each pixel is than the paper round it, and 0 on a dark bed."""
    paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((STROKE_REACH,) * 2, np.uint8))
    darkness = 255 - cv2.divide(grey, paper, scale=255)
    darkness[paper < 0.5 * np.percentile(paper[::4, ::4], 90)] = 0
    return np.asarray(darkness)
