"""The day on which an issue appeared, as a record or a folder's name gives it."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

YEAR = r"(?P<year>1[4-9]\d\d|20\d\d)"
# With slashes and the year last, nobody can tell the day from the month.
DAYS = (
    re.compile(rf"(?<!\d){YEAR}([-_./]?)(?P<month>\d\d)\2(?P<day>\d\d)(?!\d)"),
    re.compile(rf"(?<![\d.])(?P<day>\d\d?)\.\s?(?P<month>\d\d?)\.\s?{YEAR}(?!\d)"),
)


def find_day(texts: Iterable[str]) -> str | None:
    """Return the one day that the texts name, as IIIF's `navDate` has it.

    >>> find_day(["revue/1921/03/05"]), find_day(["5.3.1921"]), find_day(["1921", "19213505"])
    ('1921-03-05T00:00:00Z', '1921-03-05T00:00:00Z', None)
    """
    days = set()
    for found in (found for text in texts for pattern in DAYS for found in pattern.finditer(text)):
        with suppress(ValueError):
            days.add(date(*(int(found[part]) for part in ("year", "month", "day"))))
    return f"{days.pop().isoformat()}T00:00:00Z" if len(days) == 1 else None
