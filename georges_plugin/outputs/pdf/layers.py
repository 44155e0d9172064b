"""Parting a cleaned page into its black ink, its pale marks and its pictures."""

from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.imaging.measures import luma
from georges_plugin.imaging.morphology import Window, dilate, square
from georges_plugin.model.arrays import Integers, Mask, Pixels

# Greys: from which a pixel is paper, under which it is plain to see, and under which it is black.
PAPER, VISIBLE, BLACK = 240, 205, 110
INK = 132  # a darker pixel is black in the mask, so that a stem keeps its breadth
HAIRLINE = 18  # greys by which the middle of a thin line is darker than both its sides
SMOOTHING = 0.5  # pixels
COLOURED = 14  # greys between a pixel's strongest and weakest channel
PALE_SHARE = 0.3  # of a mark: if so much of it is grey, it keeps its tones
PALE_PART = 0.06  # of the square of a word's height: so does a grey part of a mark of this size
SPECK, COLOURED_SPECK = 3, 6  # pixels
FINE_WORD, FINEST = 38, 2  # a word's height in pixels of the mask, and the greatest enlargement
LEAST_SCALE = 1.25  # a slighter enlargement blurs more than it tells
SOFT_WORD = 40  # pixels: the edges of larger words take more than one
MOST_MASK_PIXELS = 120e6
CELL = 16  # pixels: a block of a colour JPEG
NEAR = 5  # cells across which two parts of a picture are one


class Cutout(NamedTuple):
    """A cutout has the `pixels` of this part of the page."""

    window: Window
    pixels: Pixels


class Layers(NamedTuple):
    """The layers go from the bottom up. The `ink` covers the page, at a resolution of its own."""

    pale: Cutout | None
    pictures: list[Cutout]
    ink: Mask | None


def split_layers(page: Pixels, pictures: Mask, word_height: float, keeps_greys: bool) -> Layers:
    """Return a page's layers. `pictures` says, in cells, where every tone counts."""
    grey = luma(page)
    lowest = _lowest(page)
    coloured = cv2.subtract(_highest(page), lowest) > COLOURED if page.ndim == 3 else None
    rich = pictures | _find_grounds(lowest < PAPER)
    toned = _in_pixels(rich, grey.shape)
    if coloured is not None:
        rich = rich | (_in_cells(coloured) > 0)
    ink = None
    if keeps_greys:
        tones = page.copy()
    else:
        if not toned.all():
            toned |= _find_toned_marks(grey, lowest < PAPER, coloured, toned, word_height)
        away = toned.view(np.uint8) * np.uint8(255)
        ink = _trace_ink(cv2.max(grey, away), word_height)
        tones = cv2.max(page, cv2.merge([~away] * 3) if page.ndim == 3 else ~away)
    patches = []
    for window in _find_windows(rich):
        if (part := tones[window]).min() < PAPER:
            has_colour = coloured is not None and np.ptp(part[::2, ::2], axis=2).max() > 2
            patches.append(Cutout(window, part.copy() if has_colour else luma(part).copy()))
            part[:] = 255
    return Layers(_cropped(luma(tones)), patches, ink)


def cells_of(shape: tuple[int, ...]) -> tuple[int, int]:
    return -(-shape[0] // CELL), -(-shape[1] // CELL)


def _lowest(page: Pixels) -> Pixels:
    return np.minimum.reduce(cv2.split(page)) if page.ndim == 3 else page


def _highest(page: Pixels) -> Pixels:
    return np.asarray(np.maximum.reduce(cv2.split(page)))


def _in_cells(mask: Mask) -> Pixels:
    """Return how much of each cell a mask covers, from 0 to 255."""
    below, beside = (-side % CELL for side in mask.shape)
    whole = cv2.copyMakeBorder(mask.view(np.uint8) * 255, 0, below, 0, beside, cv2.BORDER_REPLICATE)
    return np.asarray(cv2.resize(whole, cells_of(mask.shape)[::-1], interpolation=cv2.INTER_AREA))


def _in_pixels(cells: Mask, shape: tuple[int, ...]) -> Mask:
    return np.ascontiguousarray(cells.repeat(CELL, 0).repeat(CELL, 1)[: shape[0], : shape[1]])


def _find_grounds(marked: Mask) -> Mask:
    """Return the cells of grounds that are not white, such as paper that was not cleaned."""
    core = cv2.erode((_in_cells(marked) > 250).view(np.uint8), np.ones((NEAR, NEAR), np.uint8))
    return np.asarray(cv2.dilate(core, np.ones((NEAR + 2, NEAR + 2), np.uint8)) > 0)


def _find_toned_marks(
    grey: Pixels, marked: Mask, coloured: Mask | None, taken: Mask, word_height: float
) -> Mask:
    """Return the marks that are coloured, grey or of a picture, whole so that no seam shows.

    Where pencil runs into print, only the pencil goes.
    """
    count, labels = cv2.connectedComponents(marked.view(np.uint8))
    places = np.flatnonzero(marked)
    owners = labels.ravel()[places]

    def pixels(chosen: Mask) -> Integers:
        return np.bincount(owners[chosen.ravel()[places]], minlength=count)

    visible = grey < VISIBLE
    reach = 3 if word_height < SOFT_WORD else 5
    is_grey = visible & (cv2.erode(grey, square(reach)) >= BLACK)  # not just a stroke's soft edge
    sizes = pixels(visible)
    is_toned = (pixels(is_grey) > PALE_SHARE * sizes) & (sizes >= SPECK) | (pixels(taken) > 0)
    is_toned |= (sizes < SPECK) & (pixels(grey < BLACK) > 0)  # smoothing would lose such a dot
    is_far = marked & (cv2.erode(grey, square(reach + 2)) >= BLACK)
    least, far = PALE_PART * min(word_height, SOFT_WORD) ** 2, pixels(is_far)
    is_toned |= (far > PALE_SHARE * pixels(marked)) & (far > least / 2)
    if coloured is not None:
        is_toned |= pixels(coloured) > COLOURED_SPECK
    toned = np.zeros(marked.shape, bool)
    toned.ravel()[places] = is_toned[owners]

    pale = (is_far & ~toned).view(np.uint8)
    count, labels = cv2.connectedComponents(pale, labels)
    owners = labels.ravel()[places]
    is_large = np.bincount(owners, minlength=count) > least
    is_large[0] = False
    pale.ravel()[places] = is_large[owners]
    return toned | dilate(pale.view(bool), reach / 2 + 0.5) & marked


def _trace_ink(grey: Pixels, word_height: float) -> Mask | None:
    """Return the ink. The greys of a letter's edge tell where between two pixels it runs."""
    if grey.min() >= VISIBLE:
        return None
    scale = max(min(FINE_WORD / word_height, FINEST, (MOST_MASK_PIXELS / grey.size) ** 0.5), 1)
    if not cv2.inRange(grey, 1, 254).any():  # a bitonal scan has nothing finer to tell
        return grey < INK
    if scale > LEAST_SCALE:
        size = [round(side * scale) for side in grey.shape[::-1]]
        grey = cv2.resize(grey, size, interpolation=cv2.INTER_CUBIC)
    grey = cv2.GaussianBlur(grey, (3, 3), SMOOTHING)
    return (grey < INK) | _hairlines(grey)


def _hairlines(grey: Pixels) -> Mask:
    """Return the middles of the lines that are too thin to be black, one pixel broad."""
    middles = np.zeros(grey.shape, bool)
    for across in np.ones((1, 5), np.uint8), np.ones((5, 1), np.uint8):
        is_darkest = grey == cv2.erode(grey, across[:3, :3])
        middles |= is_darkest & (cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, across) > HAIRLINE)
    return middles & (grey < VISIBLE)


def _find_windows(cells: Mask) -> list[Window]:
    """Return rectangles round the groups of cells. None overlaps another."""
    taken = cells.astype(np.uint8)
    while True:
        groups = cv2.dilate(taken, np.ones((NEAR, NEAR), np.uint8))
        boxes = [
            cv2.boundingRect(rim)
            for rim in cv2.findContours(groups, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
        ]
        before, windows = int(taken.sum()), []
        for x, y, width, height in boxes:
            left, top, width, height = cv2.boundingRect(taken[y : y + height, x : x + width])
            x, y = x + left, y + top
            taken[y : y + height, x : x + width] = 1
            windows.append(np.s_[y * CELL : (y + height) * CELL, x * CELL : (x + width) * CELL])
        if taken.sum() == before:
            return windows


def _cropped(grey: Pixels) -> Cutout | None:
    x, y, width, height = cv2.boundingRect(~grey)
    window = np.s_[y : y + height, x : x + width]
    return Cutout(window, grey[window]) if width else None
