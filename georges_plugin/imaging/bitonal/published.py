"""The black-and-white page that is published beside a cleaned one."""

from georges_plugin.imaging.bitonal.choice import find_ink
from georges_plugin.imaging.measures import luma
from georges_plugin.model.arrays import Mask, Pixels

WHITE, SOLID = 250, 96


def find_published_ink(grey: Pixels, cleaned: Pixels) -> Mask:
    """Return the scan's ink, less what cleaning whitened, and with the solid blacks it kept."""
    tones = luma(cleaned)
    ink: Mask = (find_ink(grey)[0] & (tones < WHITE)) | (tones < SOLID)
    return ink
