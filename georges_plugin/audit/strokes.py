"""Strokes that the scan has and the cleaned page has not."""

import cv2
import numpy as np

from georges_plugin.layout.finding import Layout
from georges_plugin.layout.leaves import FRINGE
from georges_plugin.layout.lettering import FEWEST_CELLS, is_lettered
from georges_plugin.layout.maps import Window, among, grown, parts, quantile, square, variety
from georges_plugin.layout.sight import SURE
from georges_plugin.layout.views import BROADEST_STROKE, halved
from georges_plugin.model.arrays import Mask, Pixels

# A stroke counts from this contrast, in greys, and is lost if less than this share of it is left.
CONTRAST, LEFT = 22, 0.3
OVER_MOTTLE = 2.5  # and from so many times the mottle of the bare paper, show-through included
CRISP = 0.25  # of its contrast, a stroke loses so much to a slight blur; show-through loses less


def lost_strokes(layout: Layout, cleaned: Pixels) -> list[Window]:
    """In cells. `cleaned` is grey, and has the size of the working copy.

    A stroke counts if the network took it for writing, or if it looks like writing all the same:
    crisp, well inside the leaf, and running in all directions.
    """
    sight, scan, reach = layout.sight, layout.sight.flat, square(BROADEST_STROKE)
    before = cv2.morphologyEx(cv2.GaussianBlur(scan, (3, 3), 0.6), cv2.MORPH_BLACKHAT, reach)
    after = cv2.dilate(cv2.morphologyEx(cleaned, cv2.MORPH_BLACKHAT, reach), square(3))
    gone = (after < cv2.convertScaleAbs(before, alpha=LEFT)) & (cleaned == 255)
    apart = ~grown(_cells(cleaned < 128), 3)  # between black strokes, show-through looks crisp
    lost, faint = (_cells(gone & (before > least)) & apart for least in (CONTRAST, CONTRAST // 2))
    believed = faint & (sight.writing > SURE) & (sight.leaf > SURE)
    lost &= ~grown(layout.surround, FRINGE * max(layout.shape))
    bare = np.append(among(halved(before), layout.paper & ~_cells(after > 0)), 0)
    lost &= _cells(before > int(OVER_MOTTLE * quantile(bare, 0.95)))
    found = []
    for window, group in parts(grown(lost | believed, 3), 8 * FEWEST_CELLS):
        if np.count_nonzero(group & believed[window]) >= 2 * FEWEST_CELLS:
            is_inland = layout.paper[window][group].mean() > SURE
            found += [window] * bool(is_inland or is_lettered(sight, window, group))
        elif np.count_nonzero(group & lost[window]) >= 4 * FEWEST_CELLS:
            fine = tuple(slice(2 * span.start, 2 * span.stop) for span in window)
            strokes = gone[fine] & (before[fine] > CONTRAST)
            depth = before[fine][strokes].mean()
            sharpness = cv2.subtract(cv2.GaussianBlur(scan[fine], (0, 0), 1.5), scan[fine])
            is_crisp = sharpness[strokes].mean() > CRISP * depth
            red, _, blue = sight.levelled[fine][strokes].astype(int).T
            is_ink = np.maximum(red - blue, 0).mean() < depth / 3
            if is_crisp and is_ink and variety(scan[fine], grown(strokes, 1)) > LEFT:
                found.append(window)
    return found


def _cells(mask: Mask) -> Mask:
    return np.asarray(halved(mask.view(np.uint8) * 4) > 0)
