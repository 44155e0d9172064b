"""A cleaned page with its text restored by the prior."""

import cv2
import numpy as np

from georges_plugin.arrays import Pixels
from georges_plugin.bitonal.choice import find_ink
from georges_plugin.bitonal.names import LEARNT
from georges_plugin.cleaning.maps import grown
from georges_plugin.cleaning.survey import luma
from georges_plugin.deep.restoring import ink_cover, restored
from georges_plugin.segmentation.page import find_pictures

COLOURED = 40


def rescued(pixels: Pixels, grey: Pixels, cleaned: Pixels) -> Pixels:
    """Pictures and coloured ink stay as in `cleaned`, and so does what it whitened all around."""
    likely = find_ink(grey, LEARNT)[0] & grown(luma(cleaned) < 250, 8)
    text, kept = restored(ink_cover(grey, likely)), find_pictures(pixels)
    if cleaned.ndim == 3:
        kept = (kept | grown(np.ptp(cleaned, axis=2) > COLOURED, 1))[..., None]
        text = cv2.cvtColor(text, cv2.COLOR_GRAY2RGB)
    return np.where(kept, cleaned, text)
