"""The black-and-white page that is published beside a cleaned one."""

import cv2

from georges_plugin.arrays import Mask, Pixels
from georges_plugin.bitonal.choice import find_ink

WHITE, SOLID = 250, 96


def published_ink(grey: Pixels, cleaned: Pixels) -> Mask:
    """The scan's ink, without what cleaning whitened, and with the solid blacks that it kept."""
    tones = cleaned if cleaned.ndim == 2 else cv2.cvtColor(cleaned, cv2.COLOR_RGB2GRAY)
    ink: Mask = (find_ink(grey)[0] & (tones < WHITE)) | (tones < SOLID)
    return ink
