"""All that went from a page which should have stayed."""

from georges_plugin.audit.areas import is_bleached, is_changed_in_vain, lost_colours, lost_tones
from georges_plugin.audit.strokes import lost_strokes
from georges_plugin.layout.maps import Window
from georges_plugin.layout.survey import luma
from georges_plugin.layout.views import halved, shrunk_to
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.loss import Loss

STROKES, COLOUR, TONES = "strokes went", "a colour went", "the tones of a picture went"
BLEACHED = "a dark or coloured page came out blank"
NO_PAPER = "a picture that fills the page has changed its tones: it may be better as scanned"
MARGIN = 6  # pixels of the working copy, around each box


def find_losses(copy: Pixels, cleaned: Pixels, in_colour: bool, with_tones: bool) -> list[Loss]:
    """`copy` is the scan, made smaller. The boxes are in the pixels of `cleaned`."""
    height, width = cleaned.shape[:2]
    after = shrunk_to(cleaned, copy.shape)
    cells, greys = (halved(copy), halved(after)), (luma(copy), luma(after))
    if with_tones and is_bleached(*cells):
        return [Loss(BLEACHED, (Box(0, 0, width, height),))]

    def box(window: Window, step: int) -> Box:
        (rows, columns), scale = window, width / copy.shape[1]
        left, top = (
            max(round((step * span.start - MARGIN) * scale), 0) for span in (columns, rows)
        )
        right, bottom = (round((step * span.stop + MARGIN) * scale) for span in (columns, rows))
        return Box.from_corners(left, top, min(right, width), min(bottom, height))

    found = {
        STROKES: [box(at, 1) for light in (False, True) for at in lost_strokes(*greys, light)],
        COLOUR: [box(at, 2) for at in lost_colours(*cells)] if in_colour else [],
        TONES: [box(at, 2) for at in lost_tones(*cells)] if with_tones else [],
    }
    if with_tones and in_colour and is_changed_in_vain(*cells):
        found[NO_PAPER] = [Box(0, 0, width, height)]
    return [Loss(reason, tuple(boxes)) for reason, boxes in found.items() if boxes]
