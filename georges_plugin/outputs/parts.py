"""The pages that a cleaned scan gives: itself, or what its frames take out of it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

from georges_plugin.imaging.reframing.cutting import cut
from georges_plugin.model.affine import Affine
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Scan
from georges_plugin.model.frames import Frame, page_names
from georges_plugin.model.kinds import AS_SCANNED
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.treatment import Treatment
from georges_plugin.outputs.ocr.alto import move_alto
from georges_plugin.outputs.ocr.hocr import move_hocr
from georges_plugin.outputs.ocr.move import Move
from georges_plugin.outputs.ocr.page_xml import move_page_xml
from georges_plugin.outputs.ocr.processing import MOVED, parse_file, record_step, serialise_file
from georges_plugin.outputs.ocr.splitting import read_page_file
from georges_plugin.outputs.ocr.writers import as_text, convert_to_alto
from georges_plugin.sources.master import Master
from georges_plugin.sources.ocr.reader import parse_ocr

MOVERS = {"alto": move_alto, "hocr": move_hocr, "page": move_page_xml}


class Part(NamedTuple):
    """A part is a page as it is delivered, with the `frame` that took it from its scan."""

    name: str
    pixels: Pixels
    ocr: OcrPage
    frame: Frame


class CleanedPage(Protocol):
    """This is what the outputs need to know of a page. It has `parts` only if it is reframed."""

    @property
    def master(self) -> Master: ...
    @property
    def treatment(self) -> Treatment | None: ...
    @property
    def parts(self) -> tuple[Part, ...]: ...


def parts_of(page: CleanedPage, ocr: OcrPage, cleaned: Pixels) -> Sequence[Part]:
    """Return the page's reframed parts, or else its whole scan as one."""
    return page.parts or [Part(page.master.scan.name, cleaned, ocr, Frame.whole(page.master.size))]


def choose_samples(page: CleanedPage, pixels: Pixels) -> tuple[Pixels, bytes | None]:
    """Return the samples and the ICC profile to write. An unchanged scan keeps its own."""
    if page.treatment and page.treatment.kind != AS_SCANNED:
        return pixels, None
    return page.master.stored_samples(pixels) or (pixels, None)


def framed_parts(
    scan: Scan, ocr: OcrPage, cleaned: Pixels, frames: Sequence[Frame]
) -> tuple[Part, ...]:
    names = page_names(scan.name, len(frames))
    return tuple(
        Part(name, cut(cleaned, frame), move_ocr(scan, ocr, frame, name), frame)
        for name, frame in zip(names, frames, strict=False)
    )


def move_ocr(scan: Scan, ocr: OcrPage, frame: Frame, name: str, suffix: str = "") -> OcrPage:
    """Return a frame's OCR. It is read back from the moved file, so the two cannot differ.

    OCR that has no file in a format that viewers read, such as a plugin's, becomes ALTO. Its image
    has this `name`, and this `suffix` or else the scan's.
    """
    if not (ocr.lines or ocr.format):
        return ocr
    placement = Affine() if ocr.generated else ocr.placement
    kind = ocr.format or ""
    if not (placement and kind in MOVERS and (data := read_page_file(scan, ocr))):
        data, kind, placement = convert_to_alto(ocr), "alto", Affine()
    root = parse_file(data, kind)
    MOVERS[kind](root, Move(placement, frame, as_text(name + (suffix or scan.path.suffix))))
    record_step(root, kind, MOVED)
    data = serialise_file(root, kind)
    return replace(parse_ocr(data)[0], generated=data, warnings=ocr.warnings)
