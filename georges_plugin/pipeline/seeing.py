"""What lies on a page: the ink of its other side, its things, and so its kind."""

from dataclasses import replace

import numpy as np
import pluggy

from georges_plugin.errors import InputError
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.kinds import Verdict, page_kind
from georges_plugin.model.additions import PLAIN
from georges_plugin.model.choices import Choices
from georges_plugin.model.kinds import AS_SCANNED, PICTURE, TEXT
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.settings import Settings
from georges_plugin.model.things import Thing
from georges_plugin.pipeline.values import Neighbours
from georges_plugin.showthrough.removing import front_of
from georges_plugin.sources.neighbours import borrowed, laid_over
from georges_plugin.sources.page import Page


def seen(
    hook: pluggy.HookRelay,
    settings: Settings,
    page: Page,
    ocr: OcrPage,
    neighbours: Neighbours,
    chosen: Choices,
) -> Page:
    """The page without its show-through, and with its layout if it gets more than a triple."""
    if found := page.master.shelf.get(("seen", page.master.key)):
        return Page(page.master, *found)
    page = _front(hook, settings, page, neighbours) if settings.uses_other_side else page
    is_plain = settings.additions == PLAIN and settings.treatment in (None, TEXT)
    if is_plain and not any(zone.sort == PICTURE for zone in chosen.zones):
        return page
    return laid_out(hook, settings, page, ocr)


def keep_seen(page: Page) -> None:
    """Leave it on the shelf, with all that the networks have said by now."""
    page.master.shelf.put(("seen", page.master.key), (page.front, page.other_side, page.layout))


def _front(hook: pluggy.HookRelay, settings: Settings, page: Page, neighbours: Neighbours) -> Page:
    """The page itself, unless the other side of its leaf is found and matches it."""
    side = page.master.side  # a fault of its own must not pass for a neighbour's
    before, after = ([Page.of(scan, page.master.shelf) for scan in row] for row in neighbours)
    other = hook.georges_find_other_side(page=page, before=before, after=after, settings=settings)
    if not other:
        return page
    if not isinstance(other, Page):
        raise InputError(page.scan.path, "georges_find_other_side must return a page or False")
    if not ((match := laid_over(page, other)) and (back := borrowed(lambda: other.master.side))):
        return page
    return replace(page, front=front_of(page.sight, side, back, match), other_side=other.scan)


def laid_out(hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage) -> Page:
    layout: Layout = hook.georges_find_layout(page=page, settings=settings)
    page = replace(page, layout=layout)
    if not settings.additions.pictures:
        return page
    pictures = hook.georges_find_pictures(page=page, ocr=ocr, settings=settings)
    if pictures is None:
        return page
    if (pictures := np.asarray(pictures, bool)).shape != page.size[::-1]:
        cause = "georges_find_pictures must return an array of the size of the scan"
        raise InputError(page.scan.path, cause)
    return replace(page, layout=layout.with_pictures(pictures))


def sort(page: Page, settings: Settings, chosen: Choices) -> Verdict:
    if settings.treatment or not (settings.audits and page.layout):
        return Verdict(settings.treatment or TEXT)
    return page_kind(page.layout.with_things(chosen.things), (page.scan.label, page.scan.role))


def things_of(
    layout: Layout | None, verdict: Verdict, settings: Settings, chosen: Choices
) -> tuple[Thing, ...] | None:
    if verdict.kind == AS_SCANNED and not (verdict.is_clean and settings.additions.margins):
        return ()
    if not layout or chosen.things is not None:
        return chosen.things
    return (layout.as_plate() if verdict.kind == PICTURE else layout).things
