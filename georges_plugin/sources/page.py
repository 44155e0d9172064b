"""A scan with its pixels."""

import copy
import hashlib
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from georges_plugin.layout.finding import Layout
from georges_plugin.layout.sight import Sight
from georges_plugin.layout.views import working_copy
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Scan
from georges_plugin.model.treatment import Treatment
from georges_plugin.showthrough.sides import Side
from georges_plugin.sources.images.decoding import Decoded, decode, grey_of, read_header
from georges_plugin.sources.images.header import Header
from georges_plugin.sources.images.profiles import read_profile, to_srgb
from georges_plugin.storage.shelf import Shelf


class Page:
    """A scan on its way through the stages. It is decoded once, when its pixels are first used.

    It gets its `layout` once that is found, and its `treatment` while it is being cleaned.
    Its `front` is a copy without what shows through, which knows the scan of its `other_side`.
    `neighbours` are the scans before and after it, nearest first.
    """

    layout: Layout | None = None
    treatment: Treatment | None = None
    front: "Page | None" = None
    other_side: Scan | None = None
    has_sought_other_side = False
    _original: "Page | None" = None

    def __init__(
        self,
        scan: Scan,
        shelf: Shelf | None = None,
        neighbours: Sequence[Sequence[Scan]] = ((), ()),
    ) -> None:
        self.scan, self.shelf, self.neighbours = scan, shelf or Shelf(), neighbours
        self.key = scan.path, scan.frame

    def with_pixels(self, pixels: Pixels) -> "Page":
        """A page with these pixels, and with the scan's fingerprint and colour space."""
        page = Page(self.scan)
        pixels.flags.writeable = False
        page._original, page.header = copy.copy(self), self.header
        page._decoded = Decoded(pixels, self._decoded.icc, damage=self._decoded.damage)
        return page

    def park(self) -> None:
        """Leave the pixels on the shelf, if they are decoded, for whoever needs them next."""
        if "_decoded" in vars(self):
            self.shelf.put(("pixels", self.key), (self._decoded, vars(self).get("sight")))

    def treated(self, treatment: Treatment) -> "Page":
        """A copy that shares the pixels and the layout."""
        _ = self.grey
        page = copy.copy(self)
        page.treatment = treatment
        return page

    @property
    def name(self) -> str:
        return self.scan.name

    @property
    def size(self) -> tuple[int, int]:
        """Width and height in pixels."""
        return self.header.size

    @property
    def dpi(self) -> float | None:
        """Dots per inch across, if the file knows them."""
        return self.header.resolution and self.header.resolution[0]

    @property
    def orientation(self) -> int:
        """The EXIF orientation, which `pixels` and `size` have had applied."""
        return self.header.orientation

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is wrong with a scan that could be decoded all the same. Asking decodes it."""
        damage, name = self._decoded.damage, self.scan.path.name
        return (f"{name} may be damaged, so look at the page: {damage}",) if damage else ()

    def in_srgb(self, pixels: Pixels) -> Pixels:
        """Pixels derived from the scan's, with their colours as a browser should get them."""
        icc = self._decoded.icc if pixels.ndim == 3 else None
        profile = icc and read_profile(icc, "RGB")
        return to_srgb(pixels, profile) if profile else pixels

    def to_store(self, pixels: Pixels) -> tuple[Pixels, bytes | None]:
        """The samples and the ICC profile to write. An unchanged scan keeps its own."""
        stored = self._decoded.stored
        is_unchanged = stored and all(
            np.array_equal(pixels[rows], self.in_srgb(self.pixels[rows]))
            for rows in (np.s_[::64], np.s_[:])
        )
        return stored if stored and is_unchanged else (pixels, None)

    @cached_property
    def pixels(self) -> Pixels:
        """The scan, grey or RGB; read-only."""
        return self._decoded.pixels

    @cached_property
    def grey(self) -> Pixels:
        """The scan's luma; read-only."""
        return grey_of(self.pixels)

    @cached_property
    def fingerprint(self) -> str:
        """The same for the same greys, in whatever file they come."""
        return hashlib.sha256((self._original or self).grey.data).hexdigest()

    @cached_property
    def sight(self) -> Sight:
        pixels = self.pixels  # which may bring their sight from the shelf
        return vars(self).get("sight") or Sight(working_copy(pixels))

    @cached_property
    def side(self) -> Side:
        """A page that is decoded for this alone is parked, to spare a second decoding."""
        if "_decoded" in vars(self):
            return Side.of(self.sight.levelled, self.size)
        with self.shelf.reserved(self.key):
            side: Side | None = self.shelf.get(("side", self.key))
            if side is None:
                visitor = Page(self.scan, self.shelf)
                visitor._fetch()
                self.shelf.put(("side", self.key), side := visitor.side)
                visitor.park()
        return side

    @cached_property
    def header(self) -> Header:
        return read_header(self.scan.path, self.scan.frame)

    @cached_property
    def _decoded(self) -> Decoded:
        with self.shelf.reserved(self.key):
            if self._fetch() and any(self.neighbours):
                self.shelf.put(("side", self.key), self.side)
        return self._decoded

    def _fetch(self) -> bool:
        """Get the pixels, and say whether they had to be decoded."""
        parked = self.shelf.take(("pixels", self.key))
        self._decoded, sight = parked or (
            decode(self.scan.path, self.scan.frame, self.header),
            None,
        )
        if sight:
            self.sight = sight
        return not parked
