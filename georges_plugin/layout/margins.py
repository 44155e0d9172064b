"""What lies around the print: the scanner's bed, the edges of the leaves, and specks."""

import cv2
import numpy as np

from georges_plugin.layout.maps import connected_to, frame, grown, hull, parts
from georges_plugin.layout.survey import Survey
from georges_plugin.model.arrays import Mask

MARGIN = 0.09  # of the page's width or height
MIN_LINE, MAX_SPECK, SOLITUDE = 6, 0.3, 1.2  # in letters


def clutter(survey: Survey, marks: Mask, surround: Mask, pictures: Mask) -> Mask:
    """The cells to make white. `marks` are those that cleaning would leave dark.

    Anything that may be print or writing stays. A mark goes only if it keeps to the margin and
    lies against the surround, or runs along the image's border; or if it is a lone speck.
    """
    letter = survey.letter
    printed = grown(hull(survey.text | pictures), letter / 2)
    outside = grown(surround, 0.4 * letter)
    marks = marks & ~outside
    x, y, width, height = cv2.boundingRect((~outside).view(np.uint8))
    dx, dy = round(MARGIN * width), round(MARGIN * height)
    inner = survey.text | pictures
    inner[y + dy : y + height - dy, x + dx : x + width - dx] = True
    attached = connected_to(marks, inner)
    loose = marks & ~attached

    lines = connected_to(loose, _long_lines(loose, letter))
    border = frame(marks.shape, max(round(letter / 2), 1))
    edges = connected_to(grown(lines, letter / 2), outside | border)
    touching = connected_to(loose, grown(edges | outside, 1))
    edges |= grown(touching & ~connected_to(loose, survey.words), 2)

    if survey.text.any():
        edges |= _lone_specks(marks & ~edges, letter) & ~printed
    return np.asarray((edges & ~grown(attached, 1) | outside) & ~pictures & ~survey.text)


def _long_lines(marks: Mask, letter: float) -> Mask:
    """Level or upright runs, a little slant allowed."""
    length, found = round(MIN_LINE * letter) | 1, np.zeros_like(marks)
    for widen, run in ((1, 3), (length, 1)), ((3, 1), (1, length)):
        widened = cv2.dilate(marks.view(np.uint8), np.ones(widen, np.uint8))
        found |= cv2.erode(widened, np.ones(run, np.uint8), borderValue=0).view(bool)
    return grown(found, 1)


def _lone_specks(marks: Mask, letter: float) -> Mask:
    reach = round(SOLITUDE * letter)
    specks = np.zeros_like(marks)
    for window, part in parts(grown(marks, reach)):
        if max(part.shape) <= 2 * reach + 1 + MAX_SPECK * letter:
            specks[window] |= part
    return specks & grown(marks, 2)
