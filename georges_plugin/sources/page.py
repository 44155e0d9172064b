"""A page as the hooks see it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from georges_plugin.cleaning.plan import Plan
from georges_plugin.cleaning.source import Source
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.sight import Sight
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Scan
from georges_plugin.model.frames import Frame
from georges_plugin.model.kinds import AS_SCANNED
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.treatment import Treatment
from georges_plugin.showthrough.removing import Front, lifted
from georges_plugin.showthrough.sides import Half
from georges_plugin.sources.images.profiles import read_profile, to_srgb
from georges_plugin.sources.master import Master
from georges_plugin.storage.shelf import Shelf


class Part(NamedTuple):
    """A page as it is delivered, with the `frame` that took it from its scan."""

    name: str
    pixels: Pixels
    ocr: OcrPage
    frame: Frame


@dataclass(frozen=True, eq=False)
class Page:
    """A read-only view of a `master`, with what the steps so far have found out about it.

    With a `front`, its pixels have none of the ink of the `other_sides`. It has its `treatment`
    while it is cleaned, and its `plan` too unless a plugin has a say in that. While the other
    side of a spread's leaf is sought, `half` says which leaf that is. Once it is reframed, it
    has its `parts`.
    """

    master: Master
    front: Front | None = None
    other_sides: tuple[Scan, ...] = ()
    layout: Layout | None = None
    treatment: Treatment | None = None
    plan: Plan | None = None
    half: Half | None = None
    parts: tuple[Part, ...] = ()

    @classmethod
    def of(cls, scan: Scan, shelf: Shelf | None = None) -> "Page":
        return cls(Master(scan, shelf))

    @property
    def scan(self) -> Scan:
        return self.master.scan

    @property
    def name(self) -> str:
        return self.scan.name

    @property
    def size(self) -> tuple[int, int]:
        """Width and height in pixels, once the EXIF orientation is applied."""
        return self.master.header.size

    @property
    def dpi(self) -> float | None:
        """Dots per inch across, if the file knows them."""
        resolution = self.master.header.resolution
        return resolution and resolution[0]

    @property
    def fingerprint(self) -> str:
        """The same for the same greys, in whatever file they come."""
        return self.master.fingerprint

    @property
    def pixels(self) -> Pixels:
        """Grey or RGB."""
        return self._lifted_pixels if self.front else self.master.pixels

    @property
    def grey(self) -> Pixels:
        """The luma."""
        return self._lifted_grey if self.front else self.master.essentials.grey

    @cached_property
    def _lifted_pixels(self) -> Pixels:
        assert self.front
        return lifted(self.master.pixels, self.front.gains)

    @cached_property
    def _lifted_grey(self) -> Pixels:
        assert self.front
        return lifted(self.master.essentials.grey, self.front.gains)

    @property
    def sight(self) -> Sight:
        return self.front.sight if self.front else self.master.sight

    @property
    def source(self) -> Source:
        master, known = self.master, self.master.essentials
        colours = (lambda: master.pixels) if known.is_colour else None
        return Source(known.grey, colours, self.in_srgb, self.front.gains if self.front else None)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is wrong with a scan that could be decoded all the same. Asking decodes it."""
        damage, name = self.master.essentials.damage, self.scan.path.name
        return (f"{name} may be damaged, so look at the page: {damage}",) if damage else ()

    def in_srgb(self, pixels: Pixels) -> Pixels:
        """Pixels derived from the scan's, with their colours as a browser should get them."""
        icc = self.master.essentials.icc if pixels.ndim == 3 else None
        profile = icc and read_profile(icc, "RGB")
        return to_srgb(pixels, profile) if profile else pixels

    def to_store(self, pixels: Pixels) -> tuple[Pixels, bytes | None]:
        """The samples and the ICC profile to write. An unchanged scan keeps its own."""
        is_unchanged = (
            pixels.ndim == 3
            and self.master.essentials.has_stored
            and (not self.treatment or self.treatment.kind == AS_SCANNED)
            and all(
                np.array_equal(pixels[rows], self.in_srgb(self.master.pixels[rows]))
                for rows in (np.s_[::64], np.s_[:])
            )
        )
        return (is_unchanged and self.master.decoded.stored) or (pixels, None)
