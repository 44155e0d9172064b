"""Where the network that found the regions was itself unsure."""

import numpy as np

from georges_plugin.imaging.audit.checks import windows_to_boxes
from georges_plugin.imaging.layout.kinds import MAY_BE_COVER
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.pictures import has_tones, is_sure
from georges_plugin.imaging.layout.predictions import MAYBE, SURE
from georges_plugin.imaging.morphology import components, opening
from georges_plugin.imaging.polygons import OBLONG, REACH
from georges_plugin.model import reasons
from georges_plugin.model.box import Box
from georges_plugin.model.kinds import AS_SCANNED, Kind
from georges_plugin.model.labels import KEPT, TONES
from georges_plugin.model.reasons import Loss

LARGE = 0.01  # of the page
LIKELY_COVER = 0.65  # the probability from which a cover raises no doubt


def find_doubts(layout: Layout, kind: Kind) -> tuple[Loss, ...]:
    predictions, whole = layout.predictions, (Box(0, 0, *layout.size),)
    cover = predictions.cover_probability
    if kind == AS_SCANNED:
        return (Loss(reasons.MAY_BE_LEAF, whole),) if MAYBE < cover < LIKELY_COVER else ()
    unsure = _find_unsure_places(layout) if layout.given is None else ()
    return (Loss(reasons.MAY_BE_COVER, whole), *unsure) if cover > MAY_BE_COVER else unsure


def _find_unsure_places(layout: Layout) -> tuple[Loss, ...]:
    """Return a doubt about places that were whitened but may have tones, or the reverse."""
    predictions = layout.predictions
    toned = predictions.probability[TONES] + predictions.probability[KEPT]
    unsure = ~(layout.pictures | layout.kept) & (toned > MAYBE)
    for window, picture in components(layout.pictures):
        is_oblong = picture.mean() > OBLONG  # then its edges bear it out
        unsure[window] |= picture & (not is_oblong and not is_sure(toned[window][picture]))
    found = []
    for window, part in components(opening(unsure, REACH * max(layout.shape)), LARGE * unsure.size):
        inside = np.zeros_like(unsure)
        inside[window] = part
        # Dense hatching loses nothing by being cleaned as text.
        is_hatched = layout.dark_marks[inside].mean() > SURE and not layout.pictures[inside].any()
        if not is_hatched and has_tones(predictions, inside):
            found.append(window)
    boxes = windows_to_boxes(found, layout)
    return (Loss(reasons.UNSURE, boxes),) if boxes else ()
