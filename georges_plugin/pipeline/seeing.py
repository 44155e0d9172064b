"""What lies on a page: the ink of its other side, its things, and so its kind."""

from dataclasses import replace

import numpy as np
import pluggy

from georges_plugin.errors import InputError
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.kinds import page_kind
from georges_plugin.model.additions import PLAIN
from georges_plugin.model.choices import Choices
from georges_plugin.model.kinds import PICTURE, TEXT, Verdict
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.profile import Profile
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.values import Neighbours
from georges_plugin.showthrough.removing import Back, front_of
from georges_plugin.showthrough.sides import HALVES, Half, is_wide
from georges_plugin.sources.neighbours import borrowed, laid_over
from georges_plugin.sources.page import Page
from georges_plugin.volume.profiles import profile_of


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
    page.master.shelf.put(("seen", page.master.key), (page.front, page.other_sides, page.layout))


def _front(hook: pluggy.HookRelay, settings: Settings, page: Page, neighbours: Neighbours) -> Page:
    """The page itself, unless the other side of a leaf on it is found and matches it.

    If both halves of a wide scan have one scan behind them, they are one oblong leaf.
    """
    side = page.master.side  # a fault of its own must not pass for a neighbour's
    before, after = ([Page.of(scan, page.master.shelf) for scan in row] for row in neighbours)
    others: dict[Half | None, Page | None] = {}
    for half in HALVES if is_wide(side.size) else [None]:
        other = hook.georges_find_other_side(
            page=replace(page, half=half), before=before, after=after, settings=settings
        )
        if other and not isinstance(other, Page):
            raise InputError(page.scan.path, "georges_find_other_side must return a page or False")
        others[half] = other or None
    left, right = map(others.get, HALVES)
    if left and right and left.scan == right.scan and laid_over(page, left):
        others = {None: left}
    backs = {half: _back(replace(page, half=half), other) for half, other in others.items()}
    if not (scans := [other.scan for half, other in others.items() if other and backs[half]]):
        return page
    front = front_of(page.sight, side, backs)
    return replace(page, front=front, other_sides=tuple(dict.fromkeys(scans)))


def _back(page: Page, other: Page | None) -> Back | None:
    if not other:
        return None
    if (over := laid_over(page, other)) and (side := borrowed(lambda: other.master.side)):
        return over.side_of(side), over.match
    return None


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


def profile(page: Page) -> Profile | None:
    if not page.layout:
        return None
    names, in_colour = (page.scan.label, page.scan.role), page.master.essentials.is_colour
    return profile_of(page.layout, names, in_colour)
