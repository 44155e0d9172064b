"""A sky can be as pale as paper and have no edge, so a picture gets the benefit of the doubt."""

import numpy as np

from georges_plugin.layout.finding import Layout
from georges_plugin.layout.maps import averaged, connected_to, grown, opened, parts
from georges_plugin.model.arrays import Mask

LEAST_AREA, OBLONG = 0.02, 0.65  # a picture's share of the page, and of the box around it
HEADROOM = 0.2  # of its height
INKED, CLEAR_OF_EDGE = 0.12, 0.02  # the share of marks in a line of text; a share of the page


def with_skies(layout: Layout, headroom: float = HEADROOM) -> Mask:
    """The pictures. Oblong ones get their whole box, and room above it as far as the next text."""
    found, pictures = layout.pictures, layout.pictures.copy()
    for (rows, columns), part in parts(found, LEAST_AREA * found.size):
        if part.mean() < OBLONG:
            continue
        window = slice(max(rows.start - round(headroom * len(part)), 0), rows.stop), columns
        text = averaged((layout.dark_marks[window] > 0.5) & ~found[window], 7) > INKED
        edge = grown(layout.surround, CLEAR_OF_EDGE * max(found.shape))[window]
        free = opened(~grown(text, 2) & ~edge, 3) | found[window]
        pictures[window] |= connected_to(free, found[window])
    return np.asarray(pictures)
