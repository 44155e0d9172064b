"""The zones that an operator has drawn, which have the last word."""

import cv2
import numpy as np

from georges_plugin.imaging.cleaning.scan_pixels import ScanPixels
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.decision import WHITE
from georges_plugin.model.kinds import AS_SCANNED
from georges_plugin.model.treatment import Treatment


def paint_zones(cleaned: Pixels, source: ScanPixels, treatment: Treatment) -> Pixels:
    """Return the page with its zones. A picture zone has kept its tones in `cleaned` already."""
    if not (zones := treatment.zones):
        return cleaned
    scan = source.pixels(treatment.additions.colour != "grey")
    if scan.ndim > cleaned.ndim and any(zone.sort == AS_SCANNED for zone in zones):
        cleaned = cv2.cvtColor(cleaned, cv2.COLOR_GRAY2RGB)
    page = cleaned.copy()
    for sort, box in zones:
        at = box.slices()
        if sort == WHITE:
            page[at] = 255
        else:
            shown = source.in_srgb(scan[at]) if sort == AS_SCANNED else cleaned[at]
            np.atleast_3d(page)[at] = np.atleast_3d(shown)
    return page
