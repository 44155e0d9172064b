"""Fetching remote files into a cache. Used only when the user allows downloads."""

import hashlib
import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import requests
from urllib3.exceptions import HTTPError

from georges_plugin.errors import DownloadError, InputError, write_error
from georges_plugin.model.version import __version__
from georges_plugin.sources.pauses import LongPauseError, Pauses
from georges_plugin.sources.replies import begins_well
from georges_plugin.storage.atomic import clear_stale_drafts
from georges_plugin.storage.scratch import Scratch, clear_abandoned

RETRIES = 3
BACKOFF_SECONDS = 0.5
PASSING_STATUSES = (429, 500, 502, 503, 504)
# A server that drips data is given up on after this many time-outs' worth.
PATIENCE = 30
DRAFTS = "drafts"

Check = Callable[[Path], object]


class _PassingError(DownloadError):
    """Another try may fare better."""


class _PoliteAdapter(requests.adapters.HTTPAdapter):
    """Every request passes here, also one that follows a redirect to another host."""

    def __init__(self, pauses: Pauses) -> None:
        super().__init__()
        self._pauses = pauses

    def send(self, request: requests.PreparedRequest, *args: Any, **options: Any) -> Any:
        url = str(request.url)
        self._pauses.wait(url)
        response = super().send(request, *args, **options)
        if response.status_code in PASSING_STATUSES:
            response.close()
            self._pauses.note(url, response.headers)
            self._pauses.left(url)
        return response


class Downloader:
    def __init__(self, cache: Path | None, timeout: float, megabytes: float) -> None:
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        self.cache, self.transfers = cache or home / "georges", 0
        self._timeout, self._limit = timeout, megabytes * 1e6
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"georges-plugin/{__version__}"
        adapter = _PoliteAdapter(Pauses())
        for scheme in ("http://", "https://"):
            self._session.mount(scheme, adapter)
        clear_abandoned(self.cache / DRAFTS)

    def place(self, url: str, name: str) -> Path:
        return self.cache / hashlib.sha256(url.encode("utf-8", "replace")).hexdigest()[:32] / name

    def fetch(
        self,
        url: str,
        name: str,
        check: Check,
        *,
        fresh: bool = False,
        check_new: Check | None = None,
    ) -> Path:
        """Return the cached copy of `url`, under the file name `name`. `fresh` fetches it anew.

        `check` raises InputError for a file of the wrong kind, such as a login page: none is kept.
        `check_new` stands in for it on a file that has just come.
        """
        path = self.place(url, name)
        clear_stale_drafts(path.parent)  # earlier releases wrote them here
        with suppress(InputError):
            if not fresh and os.path.isfile(path):  # noqa: PTH113 - unlike Path's, it never raises
                check(path)
                return path
        with Scratch(self.cache / DRAFTS) as folder:
            try:
                self._download_patiently(url, draft := folder / "reply", check_new or check)
                path.parent.mkdir(exist_ok=True)
                draft.replace(path)
            except OSError as error:
                raise write_error(path, error) from error
        self.transfers += 1
        return path

    def _download_patiently(self, url: str, path: Path, check: Check) -> None:
        for retry in range(RETRIES):
            with suppress(_PassingError):
                return self._download_checked(url, path, check)
            time.sleep(BACKOFF_SECONDS * 2**retry)
        return self._download_checked(url, path, check)

    def _download_checked(self, url: str, path: Path, check: Check) -> None:
        with self._ask(url) as response:
            if (status := response.status_code) != requests.codes.ok:
                kind = _PassingError if status in PASSING_STATUSES else DownloadError
                raise kind(url, f"cannot download: HTTP {status}")
            has_length = response.raw.chunked or response.raw.length_remaining is not None
            try:
                self._receive(url, response, path)
            except HTTPError as error:
                raise _PassingError(url, f"the transfer broke off: {error}") from error
        if not path.stat().st_size:
            raise _PassingError(url, "the transfer broke off: the reply is empty")
        try:
            check(path)
        except InputError as error:
            if not has_length and begins_well(path):
                raise _PassingError(url, f"the transfer broke off: {error.cause}") from None
            raise DownloadError(url, f"the reply is unusable: {error.cause}") from None

    def _ask(self, url: str) -> requests.Response:
        try:
            return self._session.get(url, stream=True, timeout=self._timeout)
        except (requests.RequestException, HTTPError, ValueError, LongPauseError) as error:
            cause = getattr(next(iter(error.args), None), "reason", error)
            passes = isinstance(error, requests.ConnectionError | requests.Timeout)
            kind = _PassingError if passes else DownloadError
            raise kind(url, f"cannot download: {cause}") from error

    def _receive(self, url: str, response: requests.Response, path: Path) -> None:
        too_large = DownloadError(url, f"larger than {self._limit / 1e6:g} MB (--max-download)")
        if (response.raw.length_remaining or 0) > self._limit:
            raise too_large
        deadline = time.monotonic() + PATIENCE * self._timeout
        with path.open("wb") as file:
            while chunk := response.raw.read1(65536, decode_content=True):
                file.write(chunk)
                if file.tell() > self._limit:
                    raise too_large
                if time.monotonic() > deadline:
                    raise DownloadError(url, "the server is too slow (--timeout)")
            if response.raw.length_remaining:
                raise HTTPError(f"{response.raw.length_remaining} bytes are missing")
            file.flush()
            os.fsync(file.fileno())
