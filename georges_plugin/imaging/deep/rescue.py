"""A cleaned page with its text restored by the prior."""

import cv2
import numpy as np

from georges_plugin.imaging.bitonal.choice import find_ink
from georges_plugin.imaging.bitonal.names import LEARNT
from georges_plugin.imaging.deep.restoring import draw_cover, estimate_ink_cover
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.measures import luma
from georges_plugin.imaging.morphology import dilate
from georges_plugin.imaging.resampling import resize
from georges_plugin.model.arrays import Pixels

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
