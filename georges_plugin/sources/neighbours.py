"""Which of the pages around a scan is the other side of its leaf."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from georges_plugin.errors import DiskFullError
from georges_plugin.showthrough.matching import Match, match
from georges_plugin.sources.page import Page

Value = TypeVar("Value")
OTHER_SHAPE = 1.5  # a scan that is so many times as slender, or as squat, is of another leaf


def other_side(page: Page, before: Sequence[Page], after: Sequence[Page]) -> Page | None:
    """The neighbours come nearest first.

    Ink also rubs off on the facing page, mirrored too. So a neighbour that matches its own next
    page better belongs to that one.
    """
    if not (before or after) or not page.master.side.is_hazy:
        return None
    rows = [row for row in (before, after) if row and laid_over(page, row[0])]
    for neighbour, *beyond in sorted(rows, key=lambda row: -_fit(page, row[0])):
        rival = _fit(neighbour, beyond[0]) if beyond else 0
        if not rival or rival < max(_fit(page, neighbour), _fit(neighbour, page)):
            return neighbour
    return None


def laid_over(page: Page, other: Page) -> Match | None:
    """None if the match is poor, or if either scan cannot be read."""

    def attempt() -> Match | None:
        (width, height), (its_width, its_height) = page.size, other.size
        is_alike = 1 / OTHER_SHAPE < width * its_height / (height * its_width) < OTHER_SHAPE
        return match(page.master.side, other.master.side) if is_alike else None

    key = "match", page.master.key, other.master.key
    return page.master.shelf.kept(key, lambda: borrowed(attempt))


def borrowed(read: Callable[[], Value]) -> Value | None:
    """What is read from another page, or None. Its fault is reported when its own turn comes."""
    try:
        return read()
    except DiskFullError:
        raise
    except Exception:
        return None


def _fit(page: Page, other: Page) -> float:
    return found.correlation if (found := laid_over(page, other)) else 0
