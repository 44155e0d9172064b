"""A cleaned page with its text restored by the prior."""

import cv2
import numpy as np

from georges_plugin.imaging.bitonal.choice import find_ink
from georges_plugin.imaging.bitonal.names import LEARNT
from georges_plugin.imaging.deep.restoring import ink_cover, restored
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.measures import luma
from georges_plugin.imaging.morphology import dilate
from georges_plugin.imaging.resampling import resize
from georges_plugin.model.arrays import Pixels

COLOURED = 40


def rescued(grey: Pixels, cleaned: Pixels, layout: Layout, spares_pictures: bool) -> Pixels:
    """Pictures and coloured ink stay as in `cleaned`, and so does what it whitened all around."""
    pictures = resize(dilate((layout.pictures & spares_pictures) | layout.kept, 3), grey.shape)
    likely = find_ink(grey, LEARNT)[0] & dilate(luma(cleaned) < 250, 8)
    text, kept = restored(ink_cover(grey, likely)), pictures
    if cleaned.ndim == 3:
        kept = (kept | dilate(np.ptp(cleaned, axis=2) > COLOURED, 1))[..., None]
        text = cv2.cvtColor(text, cv2.COLOR_GRAY2RGB)
    return np.where(kept, cleaned, text)
