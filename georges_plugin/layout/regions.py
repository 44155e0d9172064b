"""Sorting what is not clean paper into pictures, solid ink, the surround, and stains."""

from functools import reduce

import cv2
import numpy as np

from georges_plugin.layout.hues import is_tinted
from georges_plugin.layout.maps import (
    averaged,
    connected_to,
    frame,
    grown,
    opened,
    parts,
    shrunk,
    square,
)
from georges_plugin.layout.survey import Survey
from georges_plugin.model.arrays import Floats, Mask

# Depths, as shares of the paper's lightness.
OFF_PAPER, FAINT, BLACK = 0.15, 0.06, 0.7
MIN_DETAIL = 0.03
MIN_PICTURE = 20  # square letters
MIN_SHARPNESS = 0.55


def find_regions(survey: Survey, ink: float) -> tuple[Mask, Mask, Mask]:
    """The pictures, the solid ink and the surround.

    `ink` is the grey of the text as a share of the paper's. When in doubt, a picture: a stain
    left in place does less harm than a picture bleached.
    """
    letter, depth = survey.letter, survey.depth
    tinted = is_tinted(survey.relative)
    off_paper = ((depth > OFF_PAPER) | tinted) & ~survey.text
    detail = _detail(depth, letter)
    busy = off_paper & (detail > MIN_DETAIL)
    pictures, beyond = np.zeros_like(busy), np.zeros_like(busy)
    border = frame(busy.shape, 1)
    sharpness = _sharpness(depth, letter)

    for window, part in parts(off_paper, MIN_PICTURE * letter**2 / 4):
        area = np.count_nonzero(part)
        cores = opened(np.pad(busy[window] & part, 1), 0.9 * letter)[1:-1, 1:-1]
        detailed = np.count_nonzero(cores & ~survey.lined[window]) / area
        contact = np.count_nonzero(part & border[window])
        if contact > 0.25 * min(busy.shape) and detailed < 0.15:
            beyond[window] |= part
        elif area >= MIN_PICTURE * letter**2 and shrunk(np.pad(part, 1), 1.1 * letter).any():
            printed = tinted[window][part].mean() > 0.5 or _is_sharp(part, sharpness[window])
            deep = np.percentile(depth[window][part], 90) > 0.3
            if (detailed > 0.15 and deep) or (printed and not contact):
                pictures[window] |= part

    pictures |= _bleeding(survey, beyond, detail) | _pale(survey)
    surround = _surround(survey, beyond & ~pictures, sharpness, ink)
    free = ~survey.text & ~grown(surround, letter)
    strokes = (survey.tone < 0.9 * (1 - depth)) & free
    hatched = opened(averaged(strokes & ~beyond & ~survey.lined, letter) > 0.5, letter)
    for window, part in parts(hatched, MIN_PICTURE * letter**2):
        pictures[window] |= part
    if pictures.any():
        pictures = _completed(survey, pictures, strokes, free, ink)
    return pictures, _solid(survey, sharpness) & ~beyond, surround & ~pictures


def _bleeding(survey: Survey, beyond: Mask, detail: Floats) -> Mask:
    """Pictures that run off the image. A scanner's bed is narrow, or else featureless."""
    found, reach = np.zeros_like(beyond), max(0.07 * min(beyond.shape), 2 * survey.letter)
    # Holes that highlights make do not count against the width.
    filled = shrunk(grown(beyond, reach / 2), reach / 2) & ~survey.text
    cores = shrunk(filled & ~frame(beyond.shape, 1), reach)
    for window, core in parts(cores, survey.letter**2):
        if (detail[window][core] > MIN_DETAIL / 2).mean() > 0.09:
            found[window] |= core
    return grown(found, 1.5 * reach) & filled if found.any() else found


def _pale(survey: Survey) -> Mask:
    """Light photographs and tints. Unlike stains, they end sharply and keep off the border."""
    letter, relative = survey.letter, survey.relative
    tint = 1 - (relative if relative.ndim == 2 else reduce(np.minimum, cv2.split(relative)))
    faint = opened((tint > FAINT) & ~survey.text, letter / 2)
    found, border, sharpness = np.zeros_like(faint), frame(faint.shape, 1), None
    for window, part in parts(faint, 3 * MIN_PICTURE * letter**2):
        if (part & border[window]).any() or survey.lined[window][part].mean() > 0.4:
            continue
        sharpness = _sharpness(tint, letter) if sharpness is None else sharpness
        if shrunk(np.pad(part, 1), 2 * letter).any() and _is_sharp(part, sharpness[window]):
            found[window] |= part
    return found


def _completed(survey: Survey, seeds: Mask, strokes: Mask, free: Mask, ink: float) -> Mask:
    """The seeds with the strokes and pale washes that are joined to them, less any woodcuts.

    A woodcut is bold lines on bare paper. It has no tones to keep and looks best treated as text.
    """
    letter = survey.letter
    wash = opened((survey.depth > FAINT) & free, letter / 2) & grown(seeds, 6 * letter)
    if not survey.text.any():  # then only their look keeps columns of text from joining in
        wash, strokes = wash & ~survey.lined, strokes & ~survey.lined
    pictures = connected_to(wash | strokes | seeds, seeds)
    for window, part in parts(pictures):
        bold = survey.tone[window][part] < ink + 0.3 * (1 - ink)
        toned = survey.depth[window][part] > OFF_PAPER
        if bold.mean() > 0.15 and toned.mean() < 0.2:
            pictures[window] &= ~part
    return pictures


def _surround(survey: Survey, beyond: Mask, sharpness: Floats, ink: float) -> Mask:
    """The scanner's bed: black, or else past a sharp edge and with nothing written on it.

    What lies past a soft edge is a shadow on the page.
    """
    if not beyond.any():
        return beyond
    letter = survey.letter
    rim = beyond & grown(~beyond, 2) & ~grown(survey.text, letter)
    sharp = averaged(rim * (sharpness - MIN_SHARPNESS), 6 * letter) > 0
    to_sharp, to_soft = (
        cv2.distanceTransform((~(rim & kind)).view(np.uint8), cv2.DIST_L1, 3)
        for kind in (sharp, ~sharp)
    )
    written = survey.tone < min((1 + ink) / 2, 0.8) * (1 - survey.depth)
    bed = (to_sharp < to_soft) & ~grown(written | survey.text, letter)
    return opened(beyond & (bed | (survey.depth > BLACK)), 1)


def _detail(depth: Floats, letter: float) -> Floats:
    """Change of tone per letter in the quieter direction: edges and stacked leaves have none."""
    across, down = (cv2.Sobel(depth, cv2.CV_32F, *axis, scale=1 / 8) for axis in ((1, 0), (0, 1)))
    xx, xy, yy = (averaged(p, 2 * letter) for p in (across * across, across * down, down * down))
    smaller = (xx + yy) / 2 - cv2.magnitude((xx - yy) / 2, xy)
    return np.asarray(np.sqrt(np.maximum(smaller, 0)) * letter / 2)


def _sharpness(depth: Floats, letter: float) -> Floats:
    """How much of the change within a letter's distance happens within a cell or two."""
    near, far = (cv2.morphologyEx(depth, cv2.MORPH_GRADIENT, square(s)) for s in (5, 2.5 * letter))
    return np.asarray(near / (far + 0.03))


def _is_sharp(part: Mask, sharpness: Floats) -> bool:
    outline = part & ~shrunk(np.pad(part, 1), 1)[1:-1, 1:-1]
    return bool(np.median(sharpness[outline]) > MIN_SHARPNESS)


def _solid(survey: Survey, sharpness: Floats) -> Mask:
    """Ink too broad to be closed over, as in the stems of a title: it is dark and ends sharply."""
    solid = np.zeros(sharpness.shape, bool)
    for window, part in parts(survey.depth > 0.3):
        if _is_sharp(part, sharpness[window]):
            solid[window] |= part
    return solid
