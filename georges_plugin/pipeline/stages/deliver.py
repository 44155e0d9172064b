"""The fourth stage: reframing a cleaned page if that is asked for, and writing it."""

from dataclasses import replace

import numpy as np
import xxhash

from georges_plugin.errors import InputError
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.kinds import AS_SCANNED
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.page_result import PageResult
from georges_plugin.pipeline.stages.framing import reframe
from georges_plugin.pipeline.stages.ocr_agreement import is_foreign
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.recognition import is_printed
from georges_plugin.pipeline.stages.render import Rendering
from georges_plugin.pipeline.stages.values import Context, PageState, Writer
from georges_plugin.pipeline.stages.withholding import NOT_OBEYED
from georges_plugin.sources.ocr.legibility import keep_legible
from georges_plugin.storage.checksums import digest

FOREIGN_OCR = "the OCR's words do not lie on the ink: it may belong to another page"
READ_ANEW = "its OCR file has no words, so Tesseract read the page"
NO_WORDS = "the page is printed, but its OCR has no words, so it has no text"
NOT_FOLLOWED = "a plugin's georges_emit_derivatives does not publish the page's reframed parts"


def deliver(
    context: Context, rendering: Rendering, ocr: OcrPage, state: PageState, write: Writer
) -> PageResult:
    """Hand the page and its text to `write`, and return its result."""
    (page, image, findings), plan = rendering, state.plan
    assert plan and page.treatment
    text = keep_legible(ocr) if context.publishes_ocr or page.treatment.frames else ocr
    warnings = [*page.master.warnings, *ocr.warnings, *text.warnings]
    if page.scan.ocr_path and ocr.generated:
        warnings.insert(0, READ_ANEW)
    elif page.scan.ocr_path and is_foreign(page.grey, ocr):
        warnings.append(FOREIGN_OCR)
    is_bare = context.publishes_ocr and not text.lines and page.treatment.kind != AS_SCANNED
    lacks_text = bool(is_bare and page.layout and is_printed(page.layout))
    if lacks_text and ocr.format and not (ocr.warnings or text.warnings):
        warnings.append(NO_WORDS)
    if context.keeps_pages and (state.listing.withheld or state.decision.turn):
        warnings.append(NOT_OBEYED)
    if page.treatment.frames:
        settings = state.taught_decision.over(context.settings)
        page = reframe(context.hook, settings, page, text, image)
    written = write(context.hook, page, text, image)
    sizes = [(files.width, files.height) for files in written.each] if written else None
    if sizes and page.parts and sizes != [part.frame.size for part in page.parts]:
        raise InputError(page.scan.path, NOT_FOLLOWED)
    return replace(
        plan,
        treatment=page.treatment,
        losses=(*plan.losses, *findings),
        derivatives=written,
        warnings=tuple(dict.fromkeys(warnings)),
        lacks_text=lacks_text,
        pixels=_checksum(page, image) if written else None,
    )


def _checksum(page: Page, cleaned: Pixels) -> str:
    """Return a checksum of the images that the page is published as, in whatever order."""
    images = [part.pixels for part in page.parts] or [cleaned]
    sums = ((i.shape, xxhash.xxh3_128_hexdigest(np.ascontiguousarray(i).data)) for i in images)
    return digest(sorted(sums))
