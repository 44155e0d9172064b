"""The pages that a cleaned scan gives: itself, or what its frames take out of it."""

from collections.abc import Sequence
from dataclasses import replace

from lxml import etree

from georges_plugin.model.affine import Affine
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Scan
from georges_plugin.model.frames import Frame, page_names
from georges_plugin.model.ocr import OcrPage
from georges_plugin.reframing.cutting import cut
from georges_plugin.sources.ocr.hocr import serialised_hocr
from georges_plugin.sources.ocr.moving.alto import move_alto
from georges_plugin.sources.ocr.moving.hocr import move_hocr
from georges_plugin.sources.ocr.moving.move import Move
from georges_plugin.sources.ocr.moving.page_xml import move_page_xml
from georges_plugin.sources.ocr.reader import parse_ocr
from georges_plugin.sources.ocr.splitting import file_of
from georges_plugin.sources.ocr.writers import as_text, to_alto
from georges_plugin.sources.page import Page, Part
from georges_plugin.storage.markup import decode, parse_html, parse_xml

MOVERS = {"alto": move_alto, "hocr": move_hocr, "page": move_page_xml}


def parts_of(page: Page, ocr: OcrPage, cleaned: Pixels) -> Sequence[Part]:
    return page.parts or [Part(page.name, cleaned, ocr, Frame.whole(page.size))]


def framed_parts(
    scan: Scan, ocr: OcrPage, cleaned: Pixels, frames: Sequence[Frame]
) -> tuple[Part, ...]:
    names = page_names(scan.name, len(frames))
    return tuple(
        Part(name, cut(cleaned, frame), moved_ocr(scan, ocr, frame, name), frame)
        for name, frame in zip(names, frames, strict=False)
    )


def moved_ocr(scan: Scan, ocr: OcrPage, frame: Frame, name: str) -> OcrPage:
    """It is read back from the moved file, so that the two cannot differ.

    OCR that has no file in a format that viewers read, such as a plugin's, becomes ALTO.
    """
    if not (ocr.lines or ocr.format):
        return ocr
    placement = Affine() if ocr.generated else ocr.placement
    kind = ocr.format or ""
    if not (placement and kind in MOVERS and (data := file_of(scan, ocr))):
        data, kind, placement = to_alto(ocr), "alto", Affine()
    root = (parse_html if kind == "hocr" else parse_xml)(decode(data))
    MOVERS[kind](root, Move(placement, frame, as_text(name + scan.path.suffix)))
    if kind == "hocr":
        data = serialised_hocr(root)
    else:
        data = etree.tostring(root, encoding="UTF-8", xml_declaration=True)
    return replace(parse_ocr(data)[0], generated=data, warnings=ocr.warnings)
