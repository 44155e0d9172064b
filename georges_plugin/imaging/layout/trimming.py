"""Cutting the outlines of a page's regions at its folds."""

from collections.abc import Sequence

import numpy as np

from georges_plugin.imaging.morphology import erode, keep_connected
from georges_plugin.imaging.polygons import as_outline, fill_polygons, trace_outlines
from georges_plugin.model.regions import KEEPSAKE, LEAF, MIDDLE, Fold, Region

GRID = 900  # cells on the long side of the map on which outlines are cut
STRIP = 5  # cells of that map: half the breadth of a piece that is too thin to keep


def cut_at(
    regions: Sequence[Region], folds: Sequence[Fold], size: tuple[int, int]
) -> tuple[Region, ...]:
    """Return the regions without what lies in or beyond these folds.

    A picture or a band that runs across the middle of a spread stays whole.
    """
    scale = min(GRID / max(size), 1)
    shape = max(round(size[1] * scale), 1), max(round(size[0] * scale), 1)
    kept = list(regions)
    for fold in folds:
        gone, before, kept = fill_polygons([np.multiply(fold.outline, scale)], shape), kept, []
        for region in before:
            own = fill_polygons([np.multiply(region.outline, scale)], shape)
            share = float((own & gone).sum() / max(int(own.sum()), 1))
            is_whole = region.sort == KEEPSAKE or (region.sort != LEAF and fold.side == MIDDLE)
            if not share or (is_whole and share < 0.5):
                kept.append(region)
            elif share < 0.9 and not is_whole:
                # A thin strip that the cut leaves behind is still of the fold.
                pieces = keep_connected(own & ~gone, erode(own & ~gone, STRIP))
                for line in trace_outlines(pieces, 0.5):
                    kept.append(Region(region.sort, as_outline(line / scale, size)))
    return tuple(kept)
