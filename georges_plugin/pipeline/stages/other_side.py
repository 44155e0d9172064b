"""Which of the pages around a scan is the other side of its leaf."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

import pluggy

from georges_plugin.errors import DiskFullError, InputError
from georges_plugin.imaging.showthrough.matching import Match, match_sides
from georges_plugin.imaging.showthrough.removing import Back, make_front
from georges_plugin.imaging.showthrough.sides import HALVES, Half, Side, is_wide
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.values import Neighbours
from georges_plugin.storage.scratch_cache import NEIGHBOURS

Value = TypeVar("Value")
OTHER_SHAPE = 1.5  # a scan that is so many times as slender, or as squat, is of another leaf
UPRIGHT, ANY_WAY = (0,), (0, 2, 1, 3)  # quarter turns, the likeliest first


class Overlay(NamedTuple):
    """What shows through is the other scan after these quarter `turns`, or this `half` of it."""

    match: Match
    turns: int
    half: Half | None

    def side_of(self, other: Side) -> Side:
        return other.turned(self.turns).part(self.half)


def remove_show_through(
    hook: pluggy.HookRelay, settings: Settings, page: Page, neighbours: Neighbours
) -> Page:
    """Return the page without the ink of its other side, if that is found and matches it.

    If both halves of a wide scan have one scan behind them, they are one oblong leaf.
    """
    side = page.master.side  # a fault of its own must not pass for a neighbour's
    before, after = ([Page(page.master.open_neighbour(s)) for s in row] for row in neighbours)
    others: dict[Half | None, Page | None] = {}
    for half in HALVES if is_wide(side.size) else [None]:
        other = hook.georges_find_other_side(
            page=replace(page, half=half), before=before, after=after, settings=settings
        )
        if other and not isinstance(other, Page):
            raise InputError(page.scan.path, "georges_find_other_side must return a page or False")
        others[half] = other or None
    left, right = map(others.get, HALVES)
    if left and right and left.scan == right.scan and lay_over(page, left):
        others = {None: left}
    backs = {half: _load_back(replace(page, half=half), other) for half, other in others.items()}
    if not (scans := [other.scan for half, other in others.items() if other and backs[half]]):
        return page
    front = make_front(page.predictions, side, backs)
    return replace(page, front=front, other_sides=tuple(dict.fromkeys(scans)))


def _load_back(page: Page, other: Page | None) -> Back | None:
    if (
        other
        and (over := lay_over(page, other))
        and (side := read_other_page(lambda: other.master.side))
    ):
        return over.side_of(side), over.match
    return None


def find_other_side(page: Page, before: Sequence[Page], after: Sequence[Page]) -> Page | None:
    """Return the other side of the page or of its `half`. The neighbours come nearest first.

    Ink also rubs off on the facing page, mirrored too. So a neighbour that matches its own next
    page better belongs to that one. In a spread, the facing page is no neighbour.
    """
    if not (before or after) or not page.master.side.part(page.half).is_hazy:
        return None
    for ways in UPRIGHT, ANY_WAY:
        tried = ((lay_over(page, row[0], ways), row) for row in (before, after) if row)
        found = sorted(((o, row) for o, row in tried if o), key=lambda p: -p[0].match.correlation)
        for over, (neighbour, *beyond) in found:
            rival = _measure_fit(neighbour, beyond[0], ways) if beyond and not over.half else 0
            if not rival or rival < max(
                over.match.correlation, _measure_fit(neighbour, page, ways)
            ):
                return neighbour
    return None


def lay_over(page: Page, other: Page, ways: Sequence[int] = ANY_WAY) -> Overlay | None:
    """Return how another scan lies behind a page, or None if it does not or cannot be read."""
    for turns in ways:
        key = "match", page.master.key, page.half, other.master.key, turns
        attempt = partial(read_other_page, partial(_find_overlay, page, other, turns))
        if found := page.master.cache.get_or_make(NEIGHBOURS, key, attempt):
            return found
    return None


def _find_overlay(page: Page, other: Page, turns: int) -> Overlay | None:
    own = page.master.side.part(page.half)
    for half in _list_halves(own, page.half, other, turns):
        if found := match_sides(own, other.master.side.turned(turns).part(half)):
            return Overlay(found, turns, half)
    return None


def _list_halves(own: Side, half: Half | None, other: Page, turns: int) -> Iterator[Half | None]:
    """Yield the other scan's parts that are shaped like our leaf. Left lies behind right."""
    width, height = other.size[:: -1 if turns % 2 else 1]
    ratio = own.size[0] * height / (own.size[1] * width)
    if is_wide(other.size) and not turns % 2 and 1 / OTHER_SHAPE < 2 * ratio < OTHER_SHAPE:
        yield from (its for its in HALVES if its != half)
    elif 1 / OTHER_SHAPE < ratio < OTHER_SHAPE:
        yield None


def read_other_page(read: Callable[[], Value]) -> Value | None:
    """Return what is read from another page, or None. Its fault is reported in its own turn."""
    try:
        return read()
    except DiskFullError:
        raise
    except Exception:
        return None


def _measure_fit(page: Page, other: Page, ways: Sequence[int]) -> float:
    return found.match.correlation if (found := lay_over(page, other, ways)) else 0
