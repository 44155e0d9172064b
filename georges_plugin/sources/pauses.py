"""The pauses that servers ask for with `Retry-After`. They bind the host, for a run or a batch."""

import hashlib
import re
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import UTC
from email.utils import parsedate_to_datetime
from pathlib import Path
from urllib.parse import urlsplit

from georges_plugin.errors import write_error

LONGEST_WAIT_SECONDS = 300
FOR_EVER_SECONDS = 1e9

_shared: ContextVar[Path | None] = ContextVar("pauses", default=None)


class LongPauseError(Exception):
    """The host is to be left alone for longer than a run waits."""


class Pauses:
    """In a batch, each is also an empty file, named by its host and its end in milliseconds."""

    def __init__(self) -> None:
        self._ends, self._folder = dict[str, float](), _shared.get()

    def note(self, url: str, headers: Mapping[str, str]) -> None:
        if (seconds := parse_retry_after(headers)) <= 0:
            return
        host, end = _host(url), time.time() + seconds
        self._ends[host] = max(end, self._ends.get(host, 0))
        if self._folder:
            try:
                self._folder.mkdir(exist_ok=True)
                (self._folder / f"{host}-{int(end * 1000) + 1}").touch()
            except OSError as error:
                raise write_error(self._folder, error) from error

    def left(self, url: str) -> float:
        """Return the seconds still to wait, or raise LongPauseError if they are too many."""
        host = _host(url)
        noted = self._folder.glob(f"{host}-*") if self._folder else ()
        ends = [int(path.name.rpartition("-")[2]) / 1000 for path in noted]
        seconds = max([self._ends.get(host, 0), *ends]) - time.time()
        if round(seconds) > LONGEST_WAIT_SECONDS:
            raise LongPauseError(f"the server asks to come back in {seconds:.0f} s")
        return seconds

    def wait(self, url: str) -> None:
        while (seconds := self.left(url)) > 0:  # another process may be asked for more meanwhile
            time.sleep(seconds)


@contextmanager
def keep_pauses_in(folder: Path) -> Iterator[None]:
    """Keep pauses in this folder during a batch. Those of a killed batch do not bind it."""
    shutil.rmtree(folder, ignore_errors=True)
    try:
        yield
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def share_pauses(folder: Path | None) -> Iterator[None]:
    """Make the downloads in this block share their pauses with all that name the folder."""
    token = _shared.set(folder)
    try:
        yield
    finally:
        _shared.reset(token)


def parse_retry_after(headers: Mapping[str, str]) -> float:
    """Return the seconds to wait, or 0 for nonsense. A date counts from the server's clock."""
    value = headers.get("Retry-After", "").strip()
    # A header that was sent twice comes joined by a comma.
    if re.fullmatch(r"(\d+(\.\d*)?|\.\d+)(, +\d+(\.\d*)?)*", value, re.ASCII):
        return min(max(map(float, value.split(","))), FOR_EVER_SECONDS)
    end = _moment(value)
    return max(end - (_moment(headers.get("Date", "")) or time.time()), 0) if end else 0


def _moment(text: str) -> float | None:
    with suppress(ValueError, OverflowError):
        moment = parsedate_to_datetime(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    return None


def _host(url: str) -> str:
    parts = urlsplit(url)
    host = parts.hostname, None if parts.port in (80, 443) else parts.port
    return hashlib.sha256(ascii(host).encode()).hexdigest()[:32]
