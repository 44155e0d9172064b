"""Where the network that found the things was itself unsure."""

import numpy as np

from georges_plugin.audit.page import boxes_of
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.kinds import MAY_BE_COVER
from georges_plugin.layout.maps import opened, parts
from georges_plugin.layout.outlines import OBLONG, REACH
from georges_plugin.layout.sight import MAYBE, SURE
from georges_plugin.layout.things import has_tones, is_sure
from georges_plugin.model import reasons
from georges_plugin.model.box import Box
from georges_plugin.model.kinds import AS_SCANNED, Kind
from georges_plugin.model.loss import Loss
from georges_plugin.model.regions import KEPT, TONES

LARGE = 0.01  # of the page


def doubts_about(layout: Layout, kind: Kind) -> tuple[Loss, ...]:
    sight, whole = layout.sight, (Box(0, 0, *layout.size),)
    if kind == AS_SCANNED:
        return (Loss(reasons.MAY_BE_LEAF, whole),) * (MAYBE < sight.leafless < SURE - 0.1)
    may_be_cover = (Loss(reasons.MAY_BE_COVER, whole),) * (sight.leafless > MAY_BE_COVER)
    return may_be_cover + (_unsure_places(layout) if layout.given is None else ())


def _unsure_places(layout: Layout) -> tuple[Loss, ...]:
    """Those that were whitened but may have tones, and the reverse."""
    sight = layout.sight
    toned = sight.regions[TONES] + sight.regions[KEPT]
    unsure = ~(layout.pictures | layout.kept) & (toned > MAYBE)
    for window, picture in parts(layout.pictures):
        is_oblong = picture.mean() > OBLONG  # then its edges bear it out
        unsure[window] |= picture & (not is_oblong and not is_sure(toned[window][picture]))
    found = []
    for window, part in parts(opened(unsure, REACH * max(layout.shape)), LARGE * unsure.size):
        inside = np.zeros_like(unsure)
        inside[window] = part
        # Dense hatching loses nothing by being cleaned as text.
        is_hatched = layout.dark_marks[inside].mean() > SURE and not layout.pictures[inside].any()
        if not is_hatched and has_tones(sight, inside):
            found.append(window)
    boxes = boxes_of(found, layout)
    return (Loss(reasons.UNSURE, boxes),) * bool(boxes)
