"""The one owner of a scan's pixels. It decodes them once, and leaves them for the next step."""

import hashlib
from functools import cached_property
from typing import NamedTuple

from georges_plugin.layout.sight import Sight
from georges_plugin.layout.views import working_copy
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Scan
from georges_plugin.showthrough.sides import Side
from georges_plugin.sources.images.decoding import Decoded, decode, grey_of, read_header
from georges_plugin.sources.images.header import Header
from georges_plugin.storage.shelf import Shelf

TAGS = 1 << 20  # bytes that a file holds at most beside its pixels
HUGE = 30e6  # pixels


class Essentials(NamedTuple):
    """All that most pages need. `icc` and `damage` are as in `Decoded`.

    With `has_stored`, the file's own samples can be published.
    """

    grey: Pixels
    is_colour: bool
    icc: bytes | None
    damage: str | None
    has_stored: bool


class Master:
    """Nothing is read until it is asked for. Unless this step `is_last`, it goes on the shelf."""

    def __init__(self, scan: Scan, shelf: Shelf | None = None, is_last: bool = False) -> None:
        self.scan, self.shelf, self.key = scan, shelf or Shelf(), (scan.path, scan.frame)
        self._is_last, self._parks = is_last, bool(self.shelf.folder) and not is_last
        self._decoded: Decoded | None = None

    @cached_property
    def header(self) -> Header:
        return read_header(self.scan.path, self.scan.frame)

    @cached_property
    def essentials(self) -> Essentials:
        with self.shelf.reserved(self.key):
            found: Essentials | None = self.shelf.get(("grey", self.key))
            if found:
                return found
            pixels, icc, stored, damage = decoded = self.decoded
            found = Essentials(
                _read_only(grey_of(pixels)), pixels.ndim == 3, icc, damage, bool(stored)
            )
            if self._parks:
                self.shelf.put(("grey", self.key), found)
                # An uncompressed file is as quick to read as the shelf.
                if found.is_colour and not 0 <= self.scan.path.stat().st_size - pixels.size < TAGS:
                    self.shelf.put(("colours", self.key), decoded)
        return found

    @property
    def decoded(self) -> Decoded:
        self._decoded = (
            self._decoded
            or self.shelf.get(("colours", self.key))
            or decode(self.scan.path, self.scan.frame, self.header)
        )
        return self._decoded

    @property
    def pixels(self) -> Pixels:
        known = self.essentials
        return _read_only(self.decoded.pixels) if known.is_colour else known.grey

    @cached_property
    def fingerprint(self) -> str:
        if self.scan.alias:
            return self.scan.alias.fingerprint
        return hashlib.sha256(self.essentials.grey.data).hexdigest()

    @cached_property
    def sight(self) -> Sight:
        copy = self.shelf.get(("copy", self.key))
        if copy is None:
            copy = working_copy(self.pixels)
            if self._parks:
                self.shelf.put(("copy", self.key), copy)
        return Sight(copy)

    @cached_property
    def side(self) -> Side:
        """It stays on the shelf, for the pages on either side."""
        with self.shelf.reserved(key := ("side", self.key)):
            return self.shelf.kept(key, lambda: Side.of(self.sight, self.header.size))

    def spare_colours(self) -> Pixels | None:
        """In the last step, those of a huge scan may be drawn over, since a copy takes too much."""
        known = self.essentials
        if not (self._is_last and known.is_colour and known.grey.size > HUGE):
            return None
        pixels = self.decoded.pixels
        self.free_colours()
        return pixels if pixels.flags.writeable else pixels.copy()

    def free_colours(self) -> None:
        """They take most of the memory. Whoever asks for them again gets them afresh."""
        self._decoded = None

    def clear_shelf(self) -> None:
        """Of all that only this page needed."""
        for part in "grey", "colours", "copy", "ocr", "seen":
            self.shelf.drop((part, self.key))


def _read_only(pixels: Pixels) -> Pixels:
    view = pixels.view()
    view.flags.writeable = False
    return view
