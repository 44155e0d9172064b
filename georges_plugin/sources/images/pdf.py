"""The pages of a PDF as scans, by PDFium: the embedded image if a page is one, else a rendering."""

import math
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pypdfium2 as pdfium
from PIL import Image
from pypdfium2 import raw

from georges_plugin.errors import InputError
from georges_plugin.model.arrays import Pixels
from georges_plugin.sources.images.header import Header
from georges_plugin.sources.images.holding import Holder
from georges_plugin.sources.images.pdf_parts import open_parts
from georges_plugin.sources.images.pdf_view import View, choose_view
from georges_plugin.sources.images.rights import ARTIST, read_rights
from georges_plugin.sources.images.samples import Raster
from georges_plugin.storage.limits import MAX_FRAMES

FLAT_END = 32  # pixels

_ONE_AT_A_TIME = threading.RLock()  # PDFium is not safe in threads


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
def opened_document(path: Path) -> Iterator[Any]:
    try:
        with _ONE_AT_A_TIME, _HOLDER.opened(path, 0) as document:
            yield document
    except (pdfium.PdfiumError, OSError, UnicodeError) as error:
        raise InputError(path, f"cannot read: {error}") from None


@contextmanager
def opened_page(path: Path, frame: int) -> Iterator[tuple[Any, View]]:
    with open_parts(path, frame, checks=False) as parts:
        masks = parts.masks
    with _ONE_AT_A_TIME, _HOLDER.opened(path, frame) as document:
        try:
            with closing(document[frame]) as page:
                yield page, choose_view(page, masks)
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
        return Header.of(path, view.size, view.resolution, rights=rights, has_paper_size=True)


def pixels(path: Path, frame: int) -> Raster:
    with open_parts(path, frame) as parts, opened_page(path, frame) as (page, view):
        samples = samples_of(path, page, view)
        # Where its data ends too soon, PDFium fills an image with one tone.
        end = samples[-1, -FLAT_END:]
        damage = parts.damage(looks_whole=view.image is not None and bool((end != end[0]).any()))
    colours = view.cut(samples)
    is_grey = all(np.array_equal(colours[..., 0], colours[..., n]) for n in (1, 2))
    return Raster(colours[..., 0] if is_grey else colours, "L" if is_grey else "RGB", None, damage)


def samples_of(path: Path, page: Any, view: View) -> Pixels:
    """Return the colours of the view's image, or of the page as it is rendered."""
    if view.image is None:
        scale = math.hypot(*view.matrix[0, :2])
        return np.asarray(page.render(scale, rev_byteorder=True).to_pil().convert("RGB"))
    if not (shown := _draw_embedded(view.image)):
        raise InputError(path, "the image of the page is damaged")
    return np.asarray(shown)


def _draw_embedded(image: Any) -> Image.Image | None:
    """Return an image drawn pixel for pixel, with its colours and masks, or None if damaged."""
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
