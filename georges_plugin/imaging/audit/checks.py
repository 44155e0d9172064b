"""All that went from a page and should have stayed, and all that stayed and should have gone."""

from collections.abc import Iterable, Sequence

import cv2
import numpy as np

from georges_plugin.imaging.audit.leftovers import find_blotches, find_folds_left, find_rags
from georges_plugin.imaging.audit.lost_areas import (
    find_lost_colours,
    find_lost_tones,
    is_bleached,
    is_changed_in_vain,
)
from georges_plugin.imaging.audit.lost_strokes import find_lost_strokes, find_lost_tabs
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.measures import luma
from georges_plugin.imaging.morphology import Window, dilate, square
from georges_plugin.imaging.resampling import downsample, halve, rasterise_boxes
from georges_plugin.model import reasons
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.decision import WHITE, Zone
from georges_plugin.model.reasons import Loss
from georges_plugin.model.regions import Region
from georges_plugin.model.settings import Additions


def audit(
    layout: Layout, cleaned: Pixels, additions: Additions, zones: Sequence[Zone] = ()
) -> list[Loss]:
    """Return the faults of a page as it is published.

    What lies in an operator's zones is meant, and pictures that a plugin names are its own affair.
    """
    after, whole = downsample(cleaned, layout.copy.shape), Box(0, 0, *layout.size)
    cells, grey = halve(after), luma(after)
    in_colour, with_tones = additions.colour != "grey", layout.given is None
    if with_tones and not zones and is_bleached(layout.predictions.cells, cells):
        return [Loss(reasons.BLEACHED, (whole,))]
    scan = layout.size[::-1]
    zoned = dilate(rasterise_boxes([zone.box for zone in zones], scan, layout.shape), 1)
    whitened = dilate(
        rasterise_boxes([z.box for z in zones if z.sort == WHITE], scan, layout.shape), 2
    )
    beyond = layout.cover(
        (Region(WHITE, fold.outline) for fold in layout.folds.found), layout.shape
    )
    meant = whitened | dilate(beyond, 1) & dilate(layout.surround, 1)
    darkest = cv2.erode(np.minimum.reduce(cv2.split(after)), square(3))
    found = {reasons.STROKES: find_lost_strokes(layout, darkest, meant)}
    found[reasons.TAB] = find_lost_tabs(layout, darkest, meant)
    if in_colour:
        found[reasons.COLOUR] = find_lost_colours(layout, cells, meant)
    if with_tones:
        found[reasons.TONES] = find_lost_tones(layout, cells, meant)
    if additions.flatten and additions.margins:
        found[reasons.BLOTCH] = find_blotches(layout, cells, zoned)
        found[reasons.FOLD] = find_folds_left(layout, grey, zoned)
        found[reasons.RAG] = find_rags(layout, grey, zoned)
    losses = [Loss(reason, windows_to_boxes(at, layout)) for reason, at in found.items() if at]
    if with_tones and in_colour and is_changed_in_vain(layout, cells):
        losses.append(Loss(reasons.NO_PAPER, (whole,)))
    return losses


def windows_to_boxes(windows: Iterable[Window], layout: Layout) -> tuple[Box, ...]:
    """Return windows of cells as boxes in the scan's pixels, a cell wider all round."""
    (width, height), scale = layout.size, layout.size[0] / layout.shape[1]
    return tuple(
        Box.from_corners(
            max(round((columns.start - 1) * scale), 0),
            max(round((rows.start - 1) * scale), 0),
            min(round((columns.stop + 1) * scale), width),
            min(round((rows.stop + 1) * scale), height),
        )
        for rows, columns in windows
    )
