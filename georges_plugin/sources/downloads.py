"""Fetching remote files into a cache. Used only when the user allows downloads."""

import hashlib
import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import requests
from urllib3 import BaseHTTPResponse, Retry
from urllib3.exceptions import HTTPError

from georges_plugin.errors import DownloadError, InputError
from georges_plugin.model.version import __version__
from georges_plugin.storage.atomic import staged

RETRIES = 3
BACKOFF_SECONDS = 0.5
LONGEST_WAIT_SECONDS = 300
# A server that drips data is given up on after this many time-outs' worth.
PATIENCE = 30


class _PoliteRetry(Retry):
    def get_retry_after(self, response: BaseHTTPResponse) -> float | None:
        wait = super().get_retry_after(response)
        if wait and wait > LONGEST_WAIT_SECONDS:
            raise HTTPError(f"the server asks to come back in {wait:.0f} s")
        return wait


class Downloader:
    def __init__(self, cache: Path | None, timeout: float, megabytes: float) -> None:
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        self.cache, self.transfers = cache or home / "georges", 0
        self._timeout, self._limit = timeout, megabytes * 1e6
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"georges-plugin/{__version__}"
        retry = _PoliteRetry(
            RETRIES,
            backoff_factor=BACKOFF_SECONDS,
            status_forcelist=(429, 500, 502, 503, 504),
            raise_on_status=False,
        )
        for scheme in ("http://", "https://"):
            self._session.mount(scheme, requests.adapters.HTTPAdapter(max_retries=retry))

    def place(self, url: str, name: str) -> Path:
        return self.cache / hashlib.sha256(url.encode("utf-8", "replace")).hexdigest()[:32] / name

    def fetch(
        self, url: str, name: str, check: Callable[[Path], object], *, fresh: bool = False
    ) -> Path:
        """The cached copy of `url`, under the file name `name`; `fresh` fetches it anew.

        `check` raises InputError for a file of the wrong kind, such as a login page: none is kept.
        """
        path = self.place(url, name)
        with suppress(InputError):
            if not fresh and path.is_file():
                check(path)
                return path
        for attempts_left in reversed(range(RETRIES)):
            try:
                with staged(path, durable=True) as draft:
                    self._download(url, draft)
                    try:
                        check(draft)
                    except InputError as error:
                        raise DownloadError(url, f"the reply is unusable: {error.cause}") from None
                break
            except HTTPError as error:  # the body broke off, which urllib3 does not retry
                if not attempts_left:
                    raise DownloadError(url, f"the transfer broke off: {error}") from error
        self.transfers += 1
        return path

    def _download(self, url: str, path: Path) -> None:
        try:
            response = self._session.get(url, stream=True, timeout=self._timeout)
        except (requests.RequestException, HTTPError, ValueError) as error:
            cause = getattr(next(iter(error.args), None), "reason", error)
            raise DownloadError(url, f"cannot download: {cause}") from error
        too_large = DownloadError(url, f"larger than {self._limit / 1e6:g} MB (--max-download)")
        with response:
            if response.status_code != requests.codes.ok:
                raise DownloadError(url, f"cannot download: HTTP {response.status_code}")
            length = response.headers.get("Content-Length", "")
            if length.isdecimal() and int(length) > self._limit:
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
