"""One page, with its layers and its text, as a PDF file of its own."""

import io
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pikepdf
from pikepdf import Dictionary
from PIL import Image, ImageDraw, ImageFont

from georges_plugin.imaging.dirtiness.snapping import snap_words
from georges_plugin.imaging.layout.survey import choose_letter_height
from georges_plugin.imaging.measures import luma
from georges_plugin.imaging.morphology import Window, dilate
from georges_plugin.imaging.polygons import fill_polygons
from georges_plugin.imaging.resampling import downsample
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.decision import WHITE
from georges_plugin.model.folder import layers_path
from georges_plugin.model.ocr import Line, OcrPage, Point, Word, is_backwards
from georges_plugin.model.regions import LEAF, Region
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.parts import CleanedPage, Part
from georges_plugin.outputs.pdf import images
from georges_plugin.outputs.pdf.font import make_font
from georges_plugin.outputs.pdf.layers import CELL, cells_of, split_layers
from georges_plugin.outputs.pdf.sizes import LONGEST, NOTE, SHORTEST, Sheet
from georges_plugin.outputs.pdf.text import make_text_layer
from georges_plugin.storage.atomic import write_bytes

USUAL_DPI = 300, 300  # assumed of a scan that does not know its own
POINTS = 72  # in an inch
# Pixels. An image that sticks out by a rounding error is drawn a whole pixel larger, and blurred.
INSET = 0.02
NOTICE_SIZE, NOTICE_LETTER = (1748, 2480), 48  # pixels: A5

Resolution = tuple[float, float]


def write_layers(
    page: CleanedPage, parts: Sequence[Part], output: Path, settings: Settings
) -> None:
    """Store each part of a page as a file of its own, from which the document's PDF is bound."""
    for part in parts:
        write_bytes(
            output / layers_path(part.name),
            page_file(page, part, settings.pdf_greys, settings.pdf_picture_dpi),
        )


def page_file(
    page: CleanedPage, part: Part, keeps_greys: bool, picture_dpi: int | None = None
) -> bytes:
    _, cleaned, ocr, frame = part
    treatment, resolution = page.treatment, page.master.header.resolution or USUAL_DPI
    assert treatment
    zones = (Region.of_box(*zone) for zone in treatment.zones if zone.sort != WHITE)
    regions = (region for region in (*(treatment.things or ()), *zones) if region.sort != LEAF)
    outlines = [list(map(frame.matrix.point, region.outline)) for region in regions]
    letter = choose_letter_height(treatment.tones.letter_height, page.master.size)
    pdf = pikepdf.new()
    pictures = _cells(outlines, cleaned.shape)
    _add_page(
        pdf, cleaned, _snap(ocr, cleaned), pictures, letter, resolution, keeps_greys, picture_dpi
    )
    is_known = bool(page.master.header.resolution)
    pdf.pages[0].obj[NOTE] = list(Sheet(resolution[0], is_known, max(page.master.size)))
    return _saved(pdf)


def make_notice(lines: list[str]) -> bytes:
    """Return a page that says why it stands in for another."""
    image, font = Image.new("L", NOTICE_SIZE, 255), ImageFont.load_default(NOTICE_LETTER)
    pen, written = ImageDraw.Draw(image), []
    for number, text in enumerate(lines):
        place = 3 * NOTICE_LETTER, (12 + 2 * number) * NOTICE_LETTER
        pen.text(place, text, 0, font)
        box = Box.from_corners(*pen.textbbox(place, text, font))
        written.append(Line((Word(text, box),), box))
    pdf, pixels = pikepdf.new(), np.asarray(image)
    pictures = _cells([], pixels.shape)
    _add_page(pdf, pixels, OcrPage(tuple(written)), pictures, NOTICE_LETTER, USUAL_DPI, False)
    return _saved(pdf)


def _cells(outlines: list[list[Point]], shape: tuple[int, ...]) -> Mask:
    cover = fill_polygons((np.divide(outline, CELL) for outline in outlines), cells_of(shape))
    return dilate(cover, 1)


def _snap(ocr: OcrPage, cleaned: Pixels) -> OcrPage:
    """Return the OCR with each word where the ink shows it, if only lines were boxed."""
    grey = luma(cleaned)

    def snapped(line: Line) -> Line:
        is_level = line.box.width > line.box.height and not is_backwards(line.text)
        if not (is_level and any(word.estimated for word in line.words)):
            return line
        found = zip(line.words, snap_words(grey, line), strict=True)
        words = (
            replace(word, box=word.box._replace(x=box.x, width=box.width)) if box else word
            for word, box in found
        )
        return replace(line, words=tuple(words))

    return replace(ocr, lines=tuple(map(snapped, ocr.lines)))


def _add_page(
    pdf: pikepdf.Pdf,
    pixels: Pixels,
    ocr: OcrPage,
    pictures: Mask,
    letter: float,
    resolution: Resolution,
    keeps_greys: bool,
    picture_dpi: int | None = None,
) -> None:
    height, width = pixels.shape[:2]
    layers, drawn = split_layers(pixels, pictures, letter, keeps_greys), []
    if layers.pale:
        drawn.append((layers.pale.window, images.sparse(pdf, layers.pale.pixels, keeps_greys)))
    scale = min(picture_dpi / max(resolution), 1) if picture_dpi else 1
    for window, part in layers.pictures:
        shape = tuple(max(round(side * scale), 1) for side in part.shape[:2])
        drawn.append((window, images.picture(pdf, downsample(part, shape) if scale < 1 else part)))
    if layers.ink is not None:
        drawn.append((np.s_[0:height, 0:width], images.stencil(pdf, layers.ink)))
    sides = width * POINTS / resolution[0], height * POINTS / resolution[1]
    unit = int(np.ceil(max(sides) / LONGEST))
    across, down = (round(max(side / unit, SHORTEST), 3) for side in sides)
    page = pdf.add_blank_page(page_size=(across, down))
    if unit > 1:
        page.UserUnit = unit
    operators = [f"{across / width:.8f} 0 0 {down / height:.8f} 0 0 cm"]
    operators += [f"q {_place(at, width, height)} cm /I{n} Do Q" for n, (at, _) in enumerate(drawn)]
    page.Resources = Dictionary(XObject={f"/I{n}": image for n, (_, image) in enumerate(drawn)})
    if text := make_text_layer(ocr, (width, height)):
        page.Resources.Font = Dictionary(F=make_font(pdf, text.characters))
        operators.append(text.operators)
    page.Contents = pdf.make_stream("\n".join(operators).encode())


def _place(window: Window, width: int, height: int) -> str:
    rows, columns = window
    right, bottom = min(columns.stop, width), min(rows.stop, height)
    box = Box.from_corners(columns.start, height - bottom, right, height - rows.start)
    return "{2:.2f} 0 0 {3:.2f} {0:.2f} {1:.2f}".format(*box.grown(-INSET, -INSET))


def _saved(pdf: pikepdf.Pdf) -> bytes:
    pdf.save(file := io.BytesIO(), deterministic_id=True, fix_metadata_version=False)
    return file.getvalue()
