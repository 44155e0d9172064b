"""The first stage: from a scan, its OCR and its neighbours to an `Analysis`."""

from dataclasses import replace

import numpy as np
import pluggy

from georges_plugin.errors import InputError
from georges_plugin.imaging.audit.doubts import find_doubts
from georges_plugin.imaging.dirtiness.anchors import is_anchor
from georges_plugin.imaging.groups.profiles import make_profile
from georges_plugin.imaging.layout.kinds import classify_page
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.showthrough.removing import Front
from georges_plugin.model.decision import Decision
from georges_plugin.model.document import Scan
from georges_plugin.model.kinds import AS_SCANNED, PICTURE, TEXT, Verdict
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.profile import Profile
from georges_plugin.model.settings import PLAIN, Settings
from georges_plugin.pipeline.plugins import is_extended
from georges_plugin.pipeline.stages.analysis import Analysis, MeasuredWords
from georges_plugin.pipeline.stages.framing import measure_geometry
from georges_plugin.pipeline.stages.measuring import measure_words
from georges_plugin.pipeline.stages.other_side import remove_show_through
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.values import SHORT_WORDS, Context, Example, Neighbours, Request


def analyse(context: Context, page: Page, ocr: OcrPage, request: Request) -> Analysis:
    """Return the page's regions and kind, how its anchor words look, and how its leaves lie."""
    if context.settings.uses_other_side:
        _ = page.master.side  # first, since another worker may be waiting for it
    hook, decision = context.hook, context.decision_about(page.scan, page.fingerprint)
    settings = decision.over(context.settings)
    page = prepare_page(hook, settings, page, ocr, request.neighbours, decision)
    words = _measure(hook, settings, page, ocr, request)
    layout, verdict = page.layout, _find_kind(page, settings, decision)
    # Where the whole document stays as scanned, the networks need not look at it.
    is_profiled = not context.settings.treatment == settings.treatment == AS_SCANNED
    is_our_guess = settings.audits and not settings.treatment and decision.things is None
    geometry = None
    if settings.reframes:
        leaves = layout or find_layout(hook, settings, page, ocr)
        geometry = measure_geometry(page, leaves, settings, decision, verdict)
    return Analysis(
        page.fingerprint,
        words,
        request.fallback_digest,
        verdict,
        all_over=bool(layout and is_profiled and layout.is_all_over),
        doubts=find_doubts(layout, verdict.kind) if layout and is_our_guess else (),
        profile=profile_page(page, layout) if layout and is_profiled else None,
        other_sides=tuple(scan.name for scan in page.other_sides),
        is_hazy=settings.uses_other_side and page.master.side.is_hazy,
        ocr_source=_name_ocr_source(page, ocr),
        geometry=geometry,
        early_fingerprint=context.early_cases.alias(page.master),
    )


def lacks_word(context: Context, ocr: OcrPage, word: str) -> bool:
    """Return whether the OCR alone shows that the page will need a second request."""
    if not (ocr.lines or ocr.format) or is_extended(context.hook, ["georges_find_anchor_words"]):
        return False
    return not any(is_anchor(candidate, word) for candidate in ocr.words())


def prepare_page(
    hook: pluggy.HookRelay,
    settings: Settings,
    page: Page,
    ocr: OcrPage,
    neighbours: Neighbours,
    decision: Decision,
) -> Page:
    """Return the page without its show-through, and with its layout if it needs one.

    Rendering starts from this too, so it is worked out only once.
    """

    def prepare() -> tuple[Front | None, tuple[Scan, ...], Layout | None]:
        front = page
        if settings.uses_other_side:
            front = remove_show_through(hook, settings, page, neighbours)
        is_plain = settings.additions == PLAIN and settings.treatment in (None, TEXT)
        needs_layout = not is_plain or any(zone.sort == PICTURE for zone in decision.zones)
        layout = find_layout(hook, settings, front, ocr) if needs_layout else None
        return front.front, front.other_sides, layout

    return Page(page.master, *page.master.remember("prepared", prepare))


def find_layout(hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage) -> Layout:
    """Return the page's layout, with the pictures that a plugin finds in place of its own."""
    layout: Layout = hook.georges_find_layout(page=page, settings=settings)
    if not settings.additions.pictures:
        return layout
    page = replace(page, layout=layout)
    pictures = hook.georges_find_pictures(page=page, ocr=ocr, settings=settings)
    if pictures is None:
        return layout
    if (pictures := np.asarray(pictures, bool)).shape != page.size[::-1]:
        cause = "georges_find_pictures must return an array of the size of the scan"
        raise InputError(page.scan.path, cause)
    return layout.with_pictures(pictures)


def profile_page(page: Page, layout: Layout) -> Profile:
    return make_profile(layout, (page.scan.label, page.scan.role), page.master.essentials.is_colour)


def _measure(
    hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage, request: Request
) -> MeasuredWords | None:
    if not request.word:
        return None
    word = None if request.fallback == SHORT_WORDS else request.word
    example = request.fallback if isinstance(request.fallback, Example) else None
    words = measure_words(hook, settings, page, ocr, word, example)
    if not words and word and not (ocr.lines or ocr.format):  # without OCR, any letters will do
        words = measure_words(hook, settings, page, ocr, None)
    if words and settings.audits and page.layout:
        # Words that only show through from the other side would be made black.
        return words if page.layout.is_written(words.boxes, page.size[::-1]) else None
    return words


def _find_kind(page: Page, settings: Settings, decision: Decision) -> Verdict:
    if settings.treatment or not (settings.audits and page.layout):
        return Verdict(settings.treatment or TEXT)
    return classify_page(
        page.layout.with_regions(decision.things), (page.scan.label, page.scan.role)
    )


def _name_ocr_source(page: Page, ocr: OcrPage) -> str | None:
    if ocr.generated:
        return "tesseract"
    path = page.scan.path if ocr.format == "pdf" else page.scan.ocr_path
    return path.name if path and (ocr.lines or not ocr.warnings) else None
