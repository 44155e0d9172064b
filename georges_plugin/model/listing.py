"""Whether a page is published, and under which label. Neither changes a pixel."""

import re
from collections.abc import Iterator
from itertools import count
from typing import Any, Final, NamedTuple

from georges_plugin.errors import Refusal

# Why a page is withheld.
DECIDED: Final = "decision"
BLANK: Final = "blank"
TARGET: Final = "target"
LISTED = "withheld", "label"  # what a listing decides
LONGEST_LABEL = 200

FIRST_NUMBER = re.compile(r"(.*[\s.\[(])?(\d{1,6}|[ivxlcdm]+|[IVXLCDM]+)([rv])?([\])])?")
NO_FIRST_NUMBER = "{0} is no first number. Give one such as 1, i, I, 1r or p. 1."
NUMERALS = {
    **{"m": 1000, "cm": 900, "d": 500, "cd": 400, "c": 100, "xc": 90, "l": 50, "xl": 40},
    **{"x": 10, "ix": 9, "v": 5, "iv": 4, "i": 1},
}
LARGEST_NUMERAL = 3999


class Listing(NamedTuple):
    """A listing is what an operator decided about the scan with the stem `page`.

    Identical scans share all other decisions, but one of two duplicates can be withheld, and each
    has its own number. If `withheld` is False, no option withholds the page.
    """

    page: str = ""
    withheld: bool | None = None
    label: str | None = None

    def to_json(self) -> dict[str, Any]:
        chosen = {"withheld": self.withheld, "label": self.label}
        return {key: value for key, value in chosen.items() if value is not None}

    @property
    def is_sound(self) -> bool:
        return isinstance(self.withheld, bool | None) and (
            self.label is None or is_label(self.label)
        )


NOT_LISTED = Listing()


def is_label(text: object) -> bool:
    """Return whether this is one short line of text."""
    if not isinstance(text, str) or re.search("[\0-\x1f\x7f\ud800-\udfff]", text):
        return False
    return bool(text.strip()) and len(text) <= LONGEST_LABEL


class Withheld(NamedTuple):
    """A scan of this `size` is withheld for this `reason`. A target `is_no_leaf` of the book."""

    reason: str
    size: tuple[int, int]
    is_no_leaf: bool = False


def number_pages(first: str) -> Iterator[str]:
    """Return the labels that count on from the first, in its style.

    >>> from itertools import islice
    >>> [list(islice(number_pages(first), 3)) for first in ("iv", "f. 9v", "[08]")]
    [['iv', 'v', 'vi'], ['f. 9v', 'f. 10r', 'f. 10v'], ['[08]', '[09]', '[10]']]
    """
    found = FIRST_NUMBER.fullmatch(first) if is_label(first) else None
    start = _read_number(found[2]) if found else None
    if not found or start is None:
        raise Refusal(NO_FIRST_NUMBER, repr(first))
    before, number, side, after = found.groups("")

    def write(value: int) -> str:
        if number.isdigit():
            return str(value).zfill(len(number))
        return _to_roman(value).upper() if number.isupper() else _to_roman(value)

    if not side:
        return (before + write(value) + after for value in count(start))
    sides = count(2 * start + "rv".index(side))
    return (before + write(n // 2) + "rv"[n % 2] + after for n in sides)


def _read_number(text: str) -> int | None:
    if text.isdigit():
        return int(text)
    return next((n for n in range(1, LARGEST_NUMERAL) if _to_roman(n) == text.lower()), None)


def _to_roman(value: int) -> str:
    text = ""
    for numeral, worth in NUMERALS.items():
        times, value = divmod(value, worth)
        text += numeral * times
    return text
