"""How a page of a PDF becomes pixels: as its one image, or as a viewer would draw it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pypdfium2 import raw

from georges_plugin.model.arrays import Floats, Pixels
from georges_plugin.model.box import Box, bounding_box
from georges_plugin.sources.images.orientation import turn_upright

POINTS_PER_INCH = 72
# A page is rendered as finely as its finest part is. Past `FINE_DPI`, a small part is a mere logo.
USUAL_DPI, FINE_DPI, MAX_DPI = 300, 610, 1200
SMALL, LARGE, HALF, WHOLE = 0.02, 0.1, 0.5, 0.95  # shares of the page's area
MOST_COVERS = 500
UNSHOWN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
UNDRAWN = raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_POPUP
Sides = tuple[float, float, float, float]  # left, bottom, right and top, in the page's coordinates
# By the directions in which an image's rows and columns run on the page as it is shown.
ORIENTATIONS = {
    ((1, 0), (0, 1)): 1,
    ((-1, 0), (0, 1)): 2,
    ((-1, 0), (0, -1)): 3,
    ((1, 0), (0, -1)): 4,
    ((0, 1), (1, 0)): 5,
    ((0, 1), (-1, 0)): 6,
    ((0, -1), (-1, 0)): 7,
    ((0, -1), (1, 0)): 8,
}


@dataclass(frozen=True, eq=False)
class View:
    """A view says how a page becomes pixels. `matrix` takes (x, y, 1) on it to the upright scan.

    With an `image`, the scan is that image, turned by `orientation` and cut from `corner` on.
    `covers` are the boxes of what may hide some text. Most of a page that `is_scan` is images.
    """

    size: tuple[int, int]
    matrix: Floats
    resolution: tuple[float, float]
    image: Any = None
    orientation: int = 1
    corner: tuple[int, int] = (0, 0)
    covers: tuple[Box, ...] = ()
    is_scan: bool = False

    def cut(self, samples: Pixels) -> Pixels:
        """Return the scan, out of the samples of its image or its rendering."""
        (left, top), (width, height) = self.corner, self.size
        return turn_upright(samples, self.orientation)[top : top + height, left : left + width]


def choose_view(page: Any, masks: Mapping[tuple[int, ...], tuple[int, ...]]) -> View:
    """Return a page's view. `masks` are by the size of their partly transparent images."""
    shown, (width, height) = _as_shown(page), page.get_size()
    objects, notes = (
        [part for part in page.get_objects() if _is_visible(part)],
        [*_locate_annotations(page)],
    )
    images, shares = _images(page, objects)
    sizes = {n: tuple(objects[n].get_px_size()) for n in images}
    last = len(objects) - 1
    # Text may lie under an image that covers the page, unless it shows through.
    if list(images) == [last] and shares[last] > (WHOLE if last else LARGE) and not notes:
        is_opaque = sizes[last] not in masks and not raw.FPDFPageObj_HasTransparency(objects[last])
        if (is_opaque or not last) and masks.get(sizes[last], sizes[last]) == sizes[last]:
            view = _view_of_image(objects[last], images[last], shown, (width, height))
            if view:
                return replace(view, is_scan=bool(shares[last] > HALF))
    dpis = {
        n: POINTS_PER_INCH
        * max(np.divide(masks.get(size, size), np.hypot(*images[n][:2, :2]) + 1e-9))
        for n, size in sizes.items()
    }
    dpi = _find_finest(dpis, shares)
    # An image that lets other objects show through, such as a watermark, is no scan.
    scanned = sum(shares[n] for n in images if sizes[n] not in masks or len(objects) == len(images))
    if scanned <= WHOLE:  # then it has type of its own
        dpi = max(dpi, USUAL_DPI)
    view = _rendering(page, dpi)
    drawn = [part for part in objects[1:] if part.type != raw.FPDF_PAGEOBJ_TEXT][-MOST_COVERS:]
    covers = tuple(_box(view.matrix, sides) for sides in (*notes, *map(_locate_object, drawn)))
    return replace(view, covers=covers, is_scan=bool(scanned > HALF))


def early_view_of(page: Any) -> View:
    """Return the page as release 0.2 saw it, by which its decisions know it."""
    objects = [part for part in page.get_objects() if _is_visible(part)]
    (images, shares), last = _images(page, objects), len(objects) - 1
    is_one_image = list(images) == [last] and shares[last] > (WHOLE if last else LARGE)
    if is_one_image:
        view = _view_of_image(objects[last], images[last], _as_shown(page), page.get_size())
        if view:
            return view
    dpis = (
        POINTS_PER_INCH * objects[n].get_px_size()[0] / math.hypot(*images[n][:2, 0])
        for n in images
        if shares[n] > LARGE
    )
    dpi = min(max(dpis, default=USUAL_DPI), MAX_DPI)
    is_covered = any(share > WHOLE for share in shares.values())
    return _rendering(page, dpi if is_covered else max(dpi, USUAL_DPI))


def _images(page: Any, objects: list[Any]) -> tuple[dict[int, Floats], dict[int, float]]:
    """Return where each image among the objects lies, and its share of the page, by its place."""
    shown, (width, height) = _as_shown(page), page.get_size()
    images: dict[int, Floats] = {
        n: shown @ _placement(part)
        for n, part in enumerate(objects)
        if part.type == raw.FPDF_PAGEOBJ_IMAGE and min(part.get_px_size()) > 0
    }
    return images, {n: abs(np.linalg.det(at)) / (width * height) for n, at in images.items()}


def _rendering(page: Any, dpi: float) -> View:
    scale = dpi / POINTS_PER_INCH * (1 - 1e-6)  # or rounding up would add a row
    width, height = page.get_size()
    size = math.ceil(width * scale), math.ceil(height * scale)
    return View(size, np.diag([scale, scale, 1]) @ _as_shown(page), (dpi, dpi))


def _find_finest(dpis: dict[int, float], shares: dict[int, float]) -> float:
    """Return the highest resolution that enough of the page has, in however many pieces."""
    covered = 0.0
    for n in sorted(dpis, key=dpis.__getitem__, reverse=True):
        covered += shares[n]
        if covered > (SMALL if dpis[n] < FINE_DPI else LARGE):
            return min(float(dpis[n]), MAX_DPI)
    return USUAL_DPI


def _locate_annotations(page: Any) -> Iterator[Sides]:
    """Yield where the page's annotations lie, if a viewer draws them."""
    for number in range(raw.FPDFPage_GetAnnotCount(page)):
        note, rectangle = raw.FPDFPage_GetAnnot(page, number), raw.FS_RECTF()
        try:
            is_shown = not raw.FPDFAnnot_GetFlags(note) & UNSHOWN
            is_drawn = raw.FPDFAnnot_GetSubtype(note) not in UNDRAWN
            if note and is_shown and is_drawn and raw.FPDFAnnot_GetRect(note, rectangle):
                yield rectangle.left, rectangle.bottom, rectangle.right, rectangle.top
        finally:
            raw.FPDFPage_CloseAnnot(note)


def _locate_object(part: Any) -> Sides:
    """Return an object's sides on the page, also if it lies in a form."""
    sides: Sides = part.get_bounds()
    while part := part.container:
        sides = part.get_matrix().on_rect(*sides)
    return sides


def _box(matrix: Floats, sides: Sides) -> Box:
    left, bottom, right, top = sides
    return bounding_box((matrix[:2] @ [[left, right], [bottom, top], [1, 1]]).T.tolist())


def _view_of_image(
    image: Any, placed: Floats, shown: Floats, page_size: tuple[float, float]
) -> View | None:
    """Return an image's view. `placed` takes its unit square to the page as it is shown."""
    directions = tuple(
        (int(np.sign(x)), 0) if abs(x) > abs(y) else (0, int(np.sign(y)))
        for x, y in placed[:2, :2].T
    )
    if directions not in ORIENTATIONS:
        return None
    turn = np.array(directions).T
    size = np.abs(turn) @ image.get_px_size()
    to_upright = np.eye(3)
    to_upright[:2] = size[:, None] * np.column_stack([turn, turn.sum(axis=1) < 0])
    to_pixels = to_upright @ np.linalg.inv(placed)
    # The page may show only a part of the image, such as one half of a spread.
    (width, height), slack = page_size, (1 - WHOLE) / 2 * size
    corners = (to_pixels @ [[0, width, 0, width], [0, 0, height, height], [1, 1, 1, 1]])[:2]
    start, end = np.rint(corners.min(axis=1)).astype(int), np.rint(corners.max(axis=1)).astype(int)
    start, end = np.where(start > slack, start, 0), np.where(end < size - slack, end, size)
    if (end <= start).any():
        return None
    across, down = POINTS_PER_INCH * np.hypot(*to_pixels[:2, :2].T)
    to_pixels[:2, 2] -= start
    return View(
        tuple((end - start).tolist()),
        to_pixels @ shown,
        (across, down),
        image,
        ORIENTATIONS[directions],
        tuple(start.tolist()),
    )


def _is_visible(part: Any) -> bool:
    if part.type == raw.FPDF_PAGEOBJ_TEXT:
        return bool(raw.FPDFTextObj_GetTextRenderMode(part) != raw.FPDF_TEXTRENDERMODE_INVISIBLE)
    return bool(part.type != raw.FPDF_PAGEOBJ_FORM)


def _as_shown(page: Any) -> Floats:
    """Return the matrix from page coordinates to points from the rotated page's top left."""
    left, bottom, right, top = page.get_bbox()
    rows = {
        0: [[1, 0, -left], [0, -1, top]],
        90: [[0, 1, -bottom], [1, 0, -left]],
        180: [[-1, 0, right], [0, 1, -bottom]],
        270: [[0, -1, top], [-1, 0, right]],
    }
    return np.array([*rows[page.get_rotation()], [0, 0, 1]], float)


def _placement(part: Any) -> Floats:
    """Return the matrix from an image's unit square, with y running down, to the page."""
    matrix = np.array([[1, 0, 0], [0, -1, 1], [0, 0, 1]], float)
    while part is not None:
        a, b, c, d, e, f = part.get_matrix().get()
        matrix, part = np.array([[a, c, e], [b, d, f], [0, 0, 1]]) @ matrix, part.container
    return matrix
