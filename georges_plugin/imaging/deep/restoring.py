"""Restoring a page with the prior: fit all that is not ink, and divide it out."""

import cv2
import numpy as np

from georges_plugin.imaging.bitonal.choice import find_ink
from georges_plugin.imaging.bitonal.names import LEARNT
from georges_plugin.imaging.deep.prior import fill_in
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.measures import box_filter, luma, ramp
from georges_plugin.imaging.morphology import dilate, square
from georges_plugin.imaging.resampling import resize
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.progress import Progress

HALO = 2  # pixels around a stroke that are not trusted as paper
OUTLINE = 0.42  # the cover from which a pixel is ink
SOFT_EDGE = 0.74, 0.1  # the covers between which black turns into white


def estimate_ink_cover(
    grey: Pixels, likely: Mask, seed: int = 0, progress: Progress = None
) -> Floats:
    """Return 0 on paper and up to 1 in a stroke. `likely` is a first guess at the ink."""
    near = dilate(likely, HALO)
    half = [-(-side // 2) for side in grey.shape[::-1]]
    small, hidden = (
        cv2.resize(values.astype(np.float32), half, interpolation=cv2.INTER_AREA)
        for values in (grey, near)
    )
    paper = cv2.resize(fill_in(small, hidden == 0, seed, progress), grey.shape[::-1])
    darkness = 1 - grey / np.maximum(paper, 8)
    darkest = cv2.dilate(cv2.GaussianBlur(darkness * near, (0, 0), 0.8), square(7))
    inked = box_filter(darkest * likely, 15) / np.maximum(box_filter(likely, 15), 1e-4)
    return np.asarray(np.clip(darkness / np.maximum(inked, 0.08), 0, 1) * near, np.float32)


def prior_ink(grey: Pixels, seed: int = 0, progress: Progress = None) -> Mask:
    return estimate_ink_cover(grey, find_ink(grey, LEARNT)[0], seed, progress) > OUTLINE


def draw_cover(cover: Floats) -> Pixels:
    """Return the ink's cover as black on white, with soft edges."""
    return np.rint(255 * ramp(cover, *SOFT_EDGE)).astype(np.uint8)


COLOURED = 40


def rescue(grey: Pixels, cleaned: Pixels, layout: Layout, spares_pictures: bool) -> Pixels:
    """Return the restored page. Pictures, coloured ink and whitened places stay as `cleaned`."""
    pictures = resize(dilate((layout.pictures & spares_pictures) | layout.kept, 3), grey.shape)
    likely = find_ink(grey, LEARNT)[0] & dilate(luma(cleaned) < 250, 8)
    text, kept = draw_cover(estimate_ink_cover(grey, likely)), pictures
    if cleaned.ndim == 3:
        kept = (kept | dilate(np.ptp(cleaned, axis=2) > COLOURED, 1))[..., None]
        text = cv2.cvtColor(text, cv2.COLOR_GRAY2RGB)
    return np.where(kept, cleaned, text)
