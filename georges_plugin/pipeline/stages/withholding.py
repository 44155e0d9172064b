"""The part of each stage that concerns which pages are published, and under which label."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.withholding.blanks import is_blank
from georges_plugin.imaging.withholding.targets import is_target
from georges_plugin.model.document import Scan
from georges_plugin.model.listing import BLANK, DECIDED, NOT_LISTED, TARGET, Listing, Withheld
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.page_result import PageResult
from georges_plugin.pipeline.stages.other_side import read_other_page
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.render import Rendering
from georges_plugin.pipeline.stages.values import Context, PageState
from georges_plugin.sources.master import Master

NOT_OBEYED = (
    "a decision withholds or turns this page, which GEORGES cannot do for a host, since that keeps "
    "its own list of pages and their OCR; do it there"
)


def find_listing(
    listings: Sequence[Listing], scan: Scan, fingerprint: str, scans: Mapping[str, Scan]
) -> Listing:
    """Return a scan's own among the `listings` for its pixels. `scans` are its document's, by stem.

    One under another name was made before the scan was renamed, unless that name is a duplicate's.
    """

    def is_duplicate(listing: Listing) -> bool:
        other = scans.get(listing.page)
        return bool(other and read_other_page(lambda: Master(other).fingerprint) == fingerprint)

    for listing in listings:
        if listing.page == scan.stem:
            return listing
    return listings[-1] if listings and not any(map(is_duplicate, listings)) else NOT_LISTED


def load_listing(context: Context, scan: Scan, fingerprint: str) -> Listing:
    listings = context.listed.listings(fingerprint)
    return find_listing(listings, scan, fingerprint, context.scans_by_stem)


def withhold_unseen(
    context: Context, page: Page, ocr: OcrPage, state: PageState
) -> PageResult | None:
    """Return the page's result if it is withheld by a decision or as a target."""
    withheld = state.listing.withheld
    if context.keeps_pages or not (
        withheld or (withheld is None and context.settings.withhold_targets)
    ):
        return None
    is_no_leaf = is_target(page.master.predictions, (page.scan.label, page.scan.role), ocr)
    if not (withheld or is_no_leaf):
        return None
    return _withheld(state, Withheld(DECIDED if withheld else TARGET, page.size, is_no_leaf))


def withhold_if_blank(
    context: Context, rendering: Rendering, state: PageState
) -> PageResult | None:
    """Return the page's result if it is withheld as blank."""
    page, image, _ = rendering
    if (
        context.keeps_pages
        or state.listing.withheld is False
        or not context.settings.withhold_blank
    ):
        return None
    layout = page.layout or Layout(page.predictions, page.size)
    return _withheld(state, Withheld(BLANK, page.size)) if is_blank(layout, image) else None


def _withheld(state: PageState, withheld: Withheld) -> PageResult:
    assert state.plan
    return replace(state.plan, withheld=withheld, losses=())
