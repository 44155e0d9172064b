"""What time and a scanner do to a pristine page."""

import io
from dataclasses import dataclass

import cv2
import numpy as np
from PIL import Image

from georges_plugin.model.arrays import Floats, Pixels
from georges_plugin.research.synthesis.defects import diffuse, random_field


@dataclass(frozen=True)
class Ageing:
    """Greys and strengths run from 0 to 1; `blur` is in pixels."""

    paper: float
    ink: float
    uneven_ink: float = 0
    show_through: float = 0
    uneven_light: float = 0
    blur: float = 0.5
    sharpening: float = 0
    noise: float = 0
    jpeg_quality: int = 90

    @classmethod
    def random(cls, rng: np.random.Generator, letter_height: float) -> "Ageing":
        paper = rng.triangular(0.5, 0.82, 1.03)
        contrast = rng.triangular(0.25, 0.75, 1.05)
        return cls(
            paper=paper,
            ink=paper * (1 - contrast),
            uneven_ink=rng.uniform(0.03, 0.2),
            show_through=rng.uniform(0, 0.25) * contrast,
            uneven_light=rng.uniform(0, 0.04),
            blur=0.35 + letter_height * rng.triangular(0, 0.008, 0.03),
            sharpening=rng.choice([0, 0, 0, rng.uniform(0.2, 1)]),
            noise=rng.uniform(0.005, 0.035) * contrast,
            jpeg_quality=int(rng.integers(60, 96)),
        )


def age(pristine: Pixels, ageing: Ageing, letter_height: float, rng: np.random.Generator) -> Pixels:
    """Return the page as it would be scanned. Nothing moves, so pixels can be compared."""
    shape = pristine.shape
    printed = 1 - pristine.astype(np.float32) / 255
    verso: Floats = np.roll(printed[:, ::-1], int(rng.integers(1, int(2 * letter_height))), axis=0)
    verso = diffuse(verso, 0.06 * letter_height, rng)
    paper = ageing.paper * (1 - ageing.show_through * verso)

    # Type takes ink unevenly from letter to letter, and paper from fibre to fibre.
    inking = sum(random_field(shape, max(grain * letter_height, 1), rng) for grain in (1, 0.1))
    cover = printed * np.clip(1 - ageing.uneven_ink * (0.5 + 0.6 * inking), 0.2, 1.05)
    page = paper + (ageing.ink - paper) * cover
    page *= 1 + ageing.uneven_light * random_field(shape, max(shape) / 2, rng)

    page = cv2.GaussianBlur(page, (0, 0), ageing.blur)
    page += ageing.noise * 0.7 * sum(random_field(shape, grain, rng) for grain in (1, 3))
    page += ageing.sharpening * (page - cv2.GaussianBlur(page, (0, 0), 1.5))
    scan = io.BytesIO()
    pixels = np.rint(255 * page.clip(0, 1)).astype(np.uint8)
    Image.fromarray(pixels).save(scan, "JPEG", quality=ageing.jpeg_quality)
    return np.asarray(Image.open(scan))
