"""Turning the references in a METS file or a manifest into files, within what the user allows."""

import os
import re
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING
from unicodedata import normalize
from urllib.parse import unquote, urljoin

from georges_plugin.errors import DownloadError, InputError
from georges_plugin.model.settings import Settings
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES
from georges_plugin.sources.listing import list_files
from georges_plugin.sources.manifests.canvases import file_name
from georges_plugin.sources.manifests.nodes import Node, objects, read_json
from georges_plugin.sources.ocr.reader import read_ocr
from georges_plugin.sources.replies import check_image

if TYPE_CHECKING:
    from georges_plugin.sources.downloads import Downloader

Check = Callable[[Path], object]


class MissingFileError(InputError):
    """The reference is allowed, but nothing is there."""


def is_remote(reference: str) -> bool:
    return reference.lower().startswith(("http://", "https://"))


class References:
    """`origin` is the address of a remote manifest, whose references are all remote.

    Unless it `follows` them, nothing is at hand. To `peek`, no page's file is downloaded.
    """

    def __init__(
        self,
        folder: Path,
        settings: Settings,
        origin: str | None = None,
        *,
        follows: bool = True,
        peek: bool = False,
    ) -> None:
        self._folder, self._settings, self._origin = folder, settings, origin
        self._follows, self._peek = follows, peek

    def at_hand(self, reference: str) -> Path | None:
        """Return the file, if it is here already and so needs no download."""
        try:
            if self._follows:
                return self._copy_of(reference) if is_remote(reference) else self._local(reference)
        except InputError:
            pass
        return None

    def is_here(self, reference: str) -> bool:
        return not is_remote(reference) and bool(self.at_hand(reference))

    def is_barred(self, reference: str) -> bool:
        """Return whether it is a path that may not be followed."""
        try:
            return not (is_remote(reference) or self._local(reference))
        except InputError as error:
            return not isinstance(error, MissingFileError)

    def image(self, references: Sequence[str], name: str) -> Path:
        """Return the first reference that gives an image, downloaded under `name` if need be."""
        errors, check_new = [], partial(check_image, is_new=True)
        for reference in references:
            try:
                copy = self._copy_of(reference) if is_remote(reference) else None
                return copy or self._file(reference, name, check_image, check_new)
            except DownloadError as error:
                errors.append(error)
        raise errors[0]

    def ocr(self, reference: str, name: str) -> Path:
        return self._file(reference, name, read_ocr)

    def information(self, url: str, may_fetch: bool) -> Node:
        """Return a service's info.json, from the cache unless `may_fetch`, or an empty one."""
        try:
            if may_fetch or self._downloader.place(url, "info.json").is_file():
                return next(
                    iter(objects(read_json(self.download(url, "info.json", read_json)))), {}
                )
        except InputError:
            pass
        return {}

    @property
    def transfers(self) -> int:
        """The number of files that have come over the network."""
        return self._downloader.transfers if self._settings.allow_downloads else 0

    def is_downloaded(self, path: Path) -> bool:
        return self._settings.allow_downloads and path.is_relative_to(self._downloader.cache)

    def download(
        self,
        url: str,
        name: str,
        check: Check,
        *,
        fresh: bool = False,
        check_new: Check | None = None,
    ) -> Path:
        if not is_remote(url):
            raise DownloadError(url, "a remote manifest may only refer to http and https addresses")
        if not self._settings.allow_downloads:
            raise DownloadError(url, "is remote; --allow-downloads fetches it")
        return self._downloader.fetch(url, name, check, fresh=fresh, check_new=check_new)

    def _file(
        self, reference: str, name: str, check: Check, check_new: Check | None = None
    ) -> Path:
        if self._peek and self._settings.allow_downloads and (self._origin or is_remote(reference)):
            return Path(reference)
        if self._origin:
            try:
                return self.download(
                    urljoin(self._origin, reference), name, check, check_new=check_new
                )
            except ValueError as error:
                raise DownloadError(reference, f"not an address: {error}") from None
        return (
            self.download(reference, name, check, check_new=check_new)
            if is_remote(reference)
            else self._local(reference)
        )

    def _local(self, reference: str) -> Path:
        # file://./a.xml and file:///./a.xml are how docWorks writes a relative path; Goobi writes
        # backslashes.
        text = re.sub(
            r"^file:(/+(?=\.\.?/)|//(localhost)?(?=/)|//)?", "", reference.replace("\\", "/")
        )
        if "\0" in unquote(text):
            raise InputError(self._folder, f"{reference!r} is not a path")
        for spelling in dict.fromkeys([text, unquote(text), normalize("NFD", unquote(text))]):
            path = self._folder / spelling
            if not self._is_allowed(path):
                raise InputError(
                    path, "lies outside the document's folder; --allow-outside reads it"
                )
            if os.path.isfile(path):  # noqa: PTH113 - unlike Path's, it never raises
                return path
        raise MissingFileError(path, "no such file")

    def _is_allowed(self, path: Path) -> bool:
        inside = Path(os.path.realpath(path)).is_relative_to(self._folder.resolve())
        return inside or self._settings.allow_outside

    def _copy_of(self, url: str) -> Path | None:
        """Return an image in the folder that has the name of the remote one."""
        return self._images.get(file_name(url))

    @cached_property
    def _images(self) -> dict[str, Path]:
        found = [] if self._origin else list_files(self._folder, IMAGE_SUFFIXES)
        return {path.stem: path for path in found if self._is_allowed(path)}

    @cached_property
    def _downloader(self) -> "Downloader":
        from georges_plugin.sources.downloads import Downloader

        return Downloader(self._settings.cache, self._settings.timeout, self._settings.max_download)
