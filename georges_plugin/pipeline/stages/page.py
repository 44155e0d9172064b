"""A page as the hooks see it."""

from dataclasses import dataclass, field
from functools import cached_property

from georges_plugin.imaging.cleaning.ground import Ground
from georges_plugin.imaging.cleaning.scan_pixels import ScanPixels
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.predictions import Predictions
from georges_plugin.imaging.showthrough.removing import Front, apply_gains
from georges_plugin.imaging.showthrough.sides import Half
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Scan
from georges_plugin.model.treatment import Treatment
from georges_plugin.outputs.parts import Part
from georges_plugin.pipeline.stages.open_scan import OpenScan


@dataclass(frozen=True, eq=False)
class Page:
    """A page is a read-only view of a `master`, with what the stages have found out so far.

    With a `front`, its pixels have none of the ink of the `other_sides`. While the other side of
    a spread's leaf is sought, `half` says which leaf that is. It has its `treatment` while it is
    rendered, and its `parts` once it is reframed. If it `is_expendable`, rendering may overwrite
    its colours. `grounds` keeps what review needs to render it with one triple after another.
    """

    master: OpenScan
    front: Front | None = None
    other_sides: tuple[Scan, ...] = ()
    layout: Layout | None = None
    treatment: Treatment | None = None
    half: Half | None = None
    parts: tuple[Part, ...] = ()
    is_expendable: bool = False
    grounds: dict[object, Ground | None] = field(default_factory=dict)

    @classmethod
    def of(cls, scan: Scan) -> "Page":
        return cls(OpenScan(scan))

    @property
    def scan(self) -> Scan:
        return self.master.scan

    @property
    def name(self) -> str:
        return self.scan.name

    @property
    def size(self) -> tuple[int, int]:
        return self.master.size

    @property
    def dpi(self) -> float | None:
        return self.master.dpi

    @property
    def fingerprint(self) -> str:
        return self.master.fingerprint

    @property
    def pixels(self) -> Pixels:
        """The page in RGB, or in grey if its scan has no colour."""
        return self._front_pixels if self.front else self.master.pixels

    @property
    def grey(self) -> Pixels:
        return self._front_grey if self.front else self.master.grey

    @cached_property
    def _front_pixels(self) -> Pixels:
        assert self.front
        return apply_gains(self.master.pixels, self.front.gains)

    @cached_property
    def _front_grey(self) -> Pixels:
        assert self.front
        return apply_gains(self.master.grey, self.front.gains)

    @property
    def predictions(self) -> Predictions:
        return self.front.predictions if self.front else self.master.predictions

    @property
    def source(self) -> ScanPixels:
        """The pixels that the page is rendered from."""
        master, gains = self.master, self.front.gains if self.front else None
        colours = (lambda: master.pixels) if master.essentials.is_colour else None
        return ScanPixels(master.grey, colours, master.in_srgb, gains)
