"""The pages of a PDF as scans, by PDFium: the embedded image if a page is one, else a rendering."""

import math
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pypdfium2 as pdfium
from PIL import Image
from pypdfium2 import raw

from georges_plugin.errors import InputError
from georges_plugin.model.arrays import Floats
from georges_plugin.sources.images.header import Header
from georges_plugin.sources.images.holding import Holder
from georges_plugin.sources.images.orientation import upright
from georges_plugin.sources.images.rights import ARTIST, read_rights
from georges_plugin.sources.images.samples import Raster
from georges_plugin.storage.limits import MAX_FRAMES

POINTS_PER_INCH = 72
# A page is rendered as finely as its large images are.
USUAL_DPI, MAX_DPI = 300, 1200
LARGE, WHOLE = 0.1, 0.95  # shares of the page's area
FLAT_END = 32  # pixels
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

_ONE_AT_A_TIME = threading.RLock()  # PDFium is not safe in threads


@dataclass(frozen=True, eq=False)
class View:
    """How a page becomes pixels. `matrix` takes (x, y, 1) on the page to the upright scan.

    With an `image`, the scan is that image, turned by `orientation` and cut from `corner` on.
    """

    size: tuple[int, int]
    matrix: Floats
    resolution: tuple[float, float]
    image: Any = None
    orientation: int = 1
    corner: tuple[int, int] = (0, 0)


@contextmanager
def _document(path: Path, file: BinaryIO) -> Iterator[Any]:
    try:
        document = pdfium.PdfDocument(file)
    except pdfium.PdfiumError as error:
        locked = error.err_code == raw.FPDF_ERR_PASSWORD
        cause = "the PDF needs a password" if locked else "not a PDF, or a damaged one"
        raise InputError(path, cause) from None
    with closing(document):
        yield document


_HOLDER = Holder(_document, _ONE_AT_A_TIME)


@contextmanager
def opened_page(path: Path, frame: int) -> Iterator[tuple[Any, View]]:
    with _ONE_AT_A_TIME, _HOLDER.opened(path, frame) as document:
        try:
            with closing(document[frame]) as page:
                yield page, _view(page)
        except pdfium.PdfiumError:
            raise InputError(path, "the page is damaged") from None


def frames(path: Path) -> list[int]:
    with _ONE_AT_A_TIME, _HOLDER.opened(path, 0) as document:
        if len(document) > MAX_FRAMES:
            raise InputError(path, f"is over the limit of {MAX_FRAMES:,} pages")
        return list(range(len(document)))


def header(path: Path, frame: int) -> Header:
    with opened_page(path, frame) as (page, view):
        for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
            Header.of(path, image.get_px_size(), None)  # refuses one that is too large
        rights = read_rights({ARTIST: page.pdf.get_metadata_value("Author")})
        return Header.of(path, view.size, view.resolution, rights=rights)


def pixels(path: Path, frame: int) -> Raster:
    from georges_plugin.sources.images.pdf_parts import parts_of

    with parts_of(path, frame) as parts, opened_page(path, frame) as (page, view):
        if view.image is None:
            scale = math.hypot(*view.matrix[0, :2])
            shown = page.render(scale, rev_byteorder=True).to_pil().convert("RGB")
        elif not (shown := _embedded(view.image)):
            raise InputError(path, "the image of the page is damaged")
        samples = np.asarray(shown)
        # Where its data ends too soon, PDFium fills an image with one tone.
        end = samples[-1, -FLAT_END:]
        damage = parts.damage(looks_whole=view.image is not None and bool((end != end[0]).any()))
    (left, top), (width, height) = view.corner, view.size
    colours = upright(samples, view.orientation)[top : top + height, left : left + width]
    is_grey = all(np.array_equal(colours[..., 0], colours[..., n]) for n in (1, 2))
    return Raster(colours[..., 0] if is_grey else colours, "L" if is_grey else "RGB", None, damage)


def _embedded(image: Any) -> Image.Image | None:
    """Drawn pixel for pixel, which applies its colour space and masks. None if it is damaged."""
    if image.get_filters()[-1:] == ["DCTDecode"]:
        data = bytes(image.get_data(decode_simple=True))
        if data.rfind(b"\xff\xd9") < data.rfind(b"\xff\xda"):  # PDFium would show what there is
            return None
    width, height = image.get_px_size()
    image.set_matrix(pdfium.PdfMatrix(width, 0, 0, height, 0, 0))
    drawn = image.get_bitmap(render=True, scale_to_original=False).to_pil().convert("RGBA")
    if not drawn.getbbox() and image.get_metadata().bits_per_pixel != 1:  # a stencil may be blank
        return None
    return Image.alpha_composite(Image.new("RGBA", drawn.size, "white"), drawn).convert("RGB")


def _view(page: Any) -> View:
    shown, (width, height) = _as_shown(page), page.get_size()
    objects = [part for part in page.get_objects() if _is_visible(part)]
    images = {
        n: shown @ _placement(part)
        for n, part in enumerate(objects)
        if part.type == raw.FPDF_PAGEOBJ_IMAGE and min(part.get_px_size()) > 0
    }
    shares = {n: abs(np.linalg.det(placed)) / (width * height) for n, placed in images.items()}
    last = len(objects) - 1
    # Text may lie under an image that covers the page; other images may show through its mask.
    if list(images) == [last] and shares[last] > (WHOLE if last else LARGE):
        view = _view_of_image(objects[last], images[last], shown, (width, height))
        if view:
            return view
    finest = (
        POINTS_PER_INCH * objects[n].get_px_size()[0] / math.hypot(*images[n][:2, 0])
        for n in images
        if shares[n] > LARGE
    )
    dpi = min(max(finest, default=USUAL_DPI), MAX_DPI)
    if not any(share > WHOLE for share in shares.values()):  # then it has type of its own
        dpi = max(dpi, USUAL_DPI)
    scale = dpi / POINTS_PER_INCH * (1 - 1e-6)  # or rounding up would add a row
    size = math.ceil(width * scale), math.ceil(height * scale)
    return View(size, np.diag([scale, scale, 1]) @ shown, (dpi, dpi))


def _view_of_image(
    image: Any, placed: Floats, shown: Floats, page_size: tuple[float, float]
) -> View | None:
    """`placed` takes the image's unit square, from its first pixel, to the page as shown."""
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
    """From the page's coordinates to points from its top left corner, once it is rotated."""
    left, bottom, right, top = page.get_bbox()
    rows = {
        0: [[1, 0, -left], [0, -1, top]],
        90: [[0, 1, -bottom], [1, 0, -left]],
        180: [[-1, 0, right], [0, 1, -bottom]],
        270: [[0, -1, top], [-1, 0, right]],
    }
    return np.array([*rows[page.get_rotation()], [0, 0, 1]], float)


def _placement(part: Any) -> Floats:
    """From an image's unit square, with y running down its rows, to the page's coordinates."""
    matrix = np.array([[1, 0, 0], [0, -1, 1], [0, 0, 1]], float)
    while part is not None:
        a, b, c, d, e, f = part.get_matrix().get()
        matrix, part = np.array([[a, c, e], [b, d, f], [0, 0, 1]]) @ matrix, part.container
    return matrix
