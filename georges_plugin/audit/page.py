"""All that went from a page and should have stayed, and all that stayed and should have gone."""

from collections.abc import Iterable

from georges_plugin.audit import reasons
from georges_plugin.audit.areas import is_bleached, is_changed_in_vain, lost_colours, lost_tones
from georges_plugin.audit.leftovers import blotches, rags
from georges_plugin.audit.strokes import lost_strokes
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.maps import Window
from georges_plugin.layout.survey import luma
from georges_plugin.layout.views import halved, shrunk_to
from georges_plugin.model.additions import Additions
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.loss import Loss


def audit(layout: Layout, cleaned: Pixels, additions: Additions) -> list[Loss]:
    """Pictures that a plugin names are its own affair."""
    after, whole = shrunk_to(cleaned, layout.copy.shape), Box(0, 0, *layout.size)
    cells, grey = halved(after), luma(after)
    in_colour, with_tones = additions.colour != "grey", layout.given is None
    if with_tones and is_bleached(layout.sight.cells, cells):
        return [Loss(reasons.BLEACHED, (whole,))]
    found = {
        reasons.STROKES: boxes_of(lost_strokes(layout, grey), layout),
        reasons.COLOUR: boxes_of(lost_colours(layout, cells) if in_colour else (), layout),
        reasons.TONES: boxes_of(lost_tones(layout, cells) if with_tones else (), layout),
    }
    if with_tones and in_colour and is_changed_in_vain(layout, cells):
        found[reasons.NO_PAPER] = (whole,)
    if additions.flatten and additions.margins:
        found[reasons.BLOTCH] = boxes_of(blotches(layout, cells), layout)
        found[reasons.RAG] = boxes_of(rags(layout, grey), layout)
    return [Loss(reason, boxes) for reason, boxes in found.items() if boxes]


def boxes_of(windows: Iterable[Window], layout: Layout) -> tuple[Box, ...]:
    """From windows of cells to boxes in the scan's pixels, a cell wider all round."""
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
