"""From a scan to its front: the same page without what shows through from the other side."""

import pluggy

from georges_plugin.errors import InputError
from georges_plugin.model.regions import TONES
from georges_plugin.model.settings import Settings
from georges_plugin.showthrough.removing import blank_behind, without_show_through
from georges_plugin.sources.neighbours import borrowed, laid_over
from georges_plugin.sources.page import Page


def front_of(hook: pluggy.HookRelay, settings: Settings, page: Page) -> Page:
    """The page itself, unless the other side of its leaf is found and matches it."""
    if settings.uses_other_side and not page.has_sought_other_side:
        page.front = _found(hook, settings, page)
        page.has_sought_other_side = True
    return page.front or page


def _found(hook: pluggy.HookRelay, settings: Settings, page: Page) -> Page | None:
    pixels = page.pixels
    before, after = ([Page(scan, page.shelf) for scan in row] for row in page.neighbours)
    other = hook.georges_find_other_side(page=page, before=before, after=after, settings=settings)
    if not other:
        return None
    if not isinstance(other, Page):
        raise InputError(page.scan.path, "georges_find_other_side must return a page or False")
    if not (match := laid_over(page, other)):
        return None
    if not (back := borrowed(lambda: other.side)):  # it broke after it was matched
        return None
    sight = page.sight
    pictures = sight.regions[TONES] > 0.5
    front = page.with_pixels(
        without_show_through(pixels, page.side, sight.levelled, back, match, pictures)
    )
    front.other_side, front.sight.blank_behind = other.scan, blank_behind(page.side, back, match)
    return front
