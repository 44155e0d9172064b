"""The dates that are written down. `SOURCE_DATE_EPOCH` fixes them, for reproducible results.

See https://reproducible-builds.org/specs/source-date-epoch/.
"""

import os
from datetime import UTC, datetime

from georges_plugin.errors import UsageError

VARIABLE = "SOURCE_DATE_EPOCH"


def read_fixed_time() -> datetime | None:
    """Return the time that the environment sets, if it sets one."""
    if not (text := os.environ.get(VARIABLE, "").strip()):
        return None
    try:
        return datetime.fromtimestamp(int(text), UTC)
    except (ValueError, OverflowError, OSError):
        raise UsageError(f"{VARIABLE} must be whole seconds since 1970, not {text!r}") from None


def now() -> str:
    """Return the present or the fixed time, in ISO 8601."""
    return (read_fixed_time() or datetime.now(UTC)).isoformat(timespec="seconds")


def clamp(date: str | None) -> str | None:
    """Return a stored date in UTC, but no later than the fixed time. What is no date gives None."""
    try:
        found = datetime.fromisoformat(date or "")
        found = (found if found.tzinfo else found.replace(tzinfo=UTC)).astimezone(UTC)
    except (ValueError, OverflowError):
        return None
    return min(found, read_fixed_time() or found).isoformat(timespec="seconds")
