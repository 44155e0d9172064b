"""A scan's pixels, which are decoded when they are first asked for."""

import hashlib
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Scan
from georges_plugin.sources.images.decoding import Decoded, decode, read_header, to_grey
from georges_plugin.sources.images.header import Header
from georges_plugin.sources.images.profiles import read_profile, to_srgb


class Essentials(NamedTuple):
    """These are all that a page without colour needs. `icc` and `damage` are as in `Decoded`.

    With `has_stored`, the file's own samples can be published.
    """

    grey: Pixels
    is_colour: bool
    icc: bytes | None
    damage: str | None
    has_stored: bool


class Master:
    """A master is one frame of a scan's file. Its arrays are read-only, and turned as its scan."""

    def __init__(self, scan: Scan) -> None:
        self._quarters = scan.turn.degrees // 90 if scan.turn else 0
        self.scan, self.key = scan, (scan.path, scan.frame, self._quarters)

    @cached_property
    def stored_header(self) -> Header:
        return read_header(self.scan.path, self.scan.frame)

    @cached_property
    def header(self) -> Header:
        stored = self.stored_header
        if self._quarters % 2 == 0:
            return stored
        resolution = stored.resolution and stored.resolution[::-1]
        return replace(stored, size=stored.size[::-1], resolution=resolution)

    @cached_property
    def decoded(self) -> Decoded:
        found = decode(self.scan.path, self.scan.frame, self.stored_header)
        if not self._quarters:
            return found
        stored = found.stored and (_turn(found.stored[0], self._quarters), found.stored[1])
        return found._replace(pixels=_turn(found.pixels, self._quarters), stored=stored)

    @cached_property
    def essentials(self) -> Essentials:
        pixels, icc, stored, damage = self.decoded
        return Essentials(_read_only(to_grey(pixels)), pixels.ndim == 3, icc, damage, bool(stored))

    @property
    def size(self) -> tuple[int, int]:
        """The width and height in pixels, once the EXIF orientation is applied."""
        return self.header.size

    @property
    def dpi(self) -> float | None:
        """The dots per inch across, if the file knows them."""
        return self.header.resolution and self.header.resolution[0]

    @property
    def grey(self) -> Pixels:
        return self.essentials.grey

    @property
    def pixels(self) -> Pixels:
        """The scan in RGB, or in grey if it has no colour."""
        return _read_only(self.decoded.pixels) if self.essentials.is_colour else self.grey

    @cached_property
    def fingerprint(self) -> str:
        """A checksum of the greys, by which a case base knows the scan in whatever file."""
        if self.scan.alias:
            return self.scan.alias.fingerprint
        return hashlib.sha256(self.unturned_grey.data).hexdigest()

    @property
    def unturned_grey(self) -> Pixels:
        return _turn(self.grey, -self._quarters)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The faults of a scan that could be decoded all the same. Asking decodes it."""
        damage, name = self.essentials.damage, self.scan.path.name
        return (f"{name} may be damaged, so look at the page: {damage}",) if damage else ()

    def in_srgb(self, pixels: Pixels) -> Pixels:
        """Return pixels that derive from the scan's, in the colours that a browser expects."""
        icc = self.essentials.icc if pixels.ndim == 3 else None
        profile = icc and read_profile(icc, "RGB")
        return to_srgb(pixels, profile) if profile else pixels

    def stored_samples(self, pixels: Pixels) -> tuple[Pixels, bytes] | None:
        """Return the file's own samples and ICC profile, if these pixels are the unchanged scan."""
        if pixels.ndim < 3 or not self.essentials.has_stored:
            return None
        for rows in np.s_[::64], np.s_[:]:  # a few rows are quicker to compare
            if not np.array_equal(pixels[rows], self.in_srgb(self.pixels[rows])):
                return None
        return self.decoded.stored

    def free_colours(self) -> None:
        """Let go of what takes most of the memory. It is decoded again if it is asked for."""
        vars(self).pop("decoded", None)


def _turn(pixels: Pixels, quarters: int) -> Pixels:
    """Return the pixels after so many quarter turns clockwise."""
    return np.ascontiguousarray(np.rot90(pixels, -quarters)) if quarters else pixels


def _read_only(pixels: Pixels) -> Pixels:
    view = pixels.view()
    view.flags.writeable = False
    return view
