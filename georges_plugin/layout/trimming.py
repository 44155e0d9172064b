"""Cutting the outlines of a page's things at its folds."""

from collections.abc import Sequence

import numpy as np

from georges_plugin.layout.maps import (
    connected_to,
    shrunk,
)
from georges_plugin.layout.outlines import as_outline, filled, traced
from georges_plugin.model.fold import MIDDLE, Fold
from georges_plugin.model.things import KEEPSAKE, LEAF, Thing

GRID = 900  # cells on the long side of the map on which outlines are cut
STRIP = 5  # cells of that map: half the breadth of a piece that is too thin to keep


def cut_at(
    things: Sequence[Thing], folds: Sequence[Fold], size: tuple[int, int]
) -> tuple[Thing, ...]:
    """Return the things without what lies in or beyond these folds.

    A picture or a band that runs across the middle of a spread stays whole.
    """
    scale = min(GRID / max(size), 1)
    shape = max(round(size[1] * scale), 1), max(round(size[0] * scale), 1)
    kept = list(things)
    for fold in folds:
        gone, before, kept = filled([np.multiply(fold.outline, scale)], shape), kept, []
        for thing in before:
            own = filled([np.multiply(thing.outline, scale)], shape)
            share = float((own & gone).sum() / max(int(own.sum()), 1))
            is_whole = thing.sort == KEEPSAKE or (thing.sort != LEAF and fold.side == MIDDLE)
            if not share or (is_whole and share < 0.5):
                kept.append(thing)
            elif share < 0.9 and not is_whole:
                # A thin strip that the cut leaves behind is still of the fold.
                pieces = connected_to(own & ~gone, shrunk(own & ~gone, STRIP))
                for line in traced(pieces, 0.5):
                    kept.append(Thing(thing.sort, as_outline(line / scale, size)))
    return tuple(kept)
