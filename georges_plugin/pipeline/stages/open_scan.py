"""A scan while a worker is at it, with what has been worked out from it so far."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeVar

from georges_plugin.errors import InputError
from georges_plugin.imaging.layout.predictions import Predictions
from georges_plugin.imaging.layout.views import make_working_copy
from georges_plugin.imaging.showthrough.sides import Side
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Scan
from georges_plugin.sources.images.decoding import Decoded
from georges_plugin.sources.images.suffixes import JPEG_SUFFIXES
from georges_plugin.sources.master import Essentials, Master
from georges_plugin.storage.scratch_cache import LAYOUTS, NEIGHBOURS, PIXELS, TEXT, ScratchCache

Value = TypeVar("Value")
SECTIONS = {"ocr": TEXT, "prepared": LAYOUTS, "grey": PIXELS, "colours": PIXELS, "copy": PIXELS}
MOST_TAG_BYTES = 1 << 20  # that an uncompressed file holds beside its pixels
MOST_HELD_PIXELS = 12e6  # a larger scan waits for its turn on disk, and not in memory
HUGE_PIXELS = 30e6  # a larger scan is rendered over its own colours


class OpenScan(Master):
    """It stays in memory from its analysis to its delivery. If it must wait between the two, it
    is `park`ed in the scratch cache, where any worker finds it.

    `ahead` holds the scans that this worker takes next. One that `is_borrowed` is open only as
    a neighbour.
    """

    def __init__(
        self,
        scan: Scan,
        cache: ScratchCache | None = None,
        ahead: Mapping[Scan, "OpenScan"] | None = None,
        is_borrowed: bool = False,
    ) -> None:
        super().__init__(scan)
        self.cache, self._is_borrowed = cache or ScratchCache(), is_borrowed
        self._ahead = {} if ahead is None else ahead
        self._values: dict[str, Any] = {}
        self._parked: set[str] = set()

    def recall(self, name: str) -> Any:
        """Return what is remembered under one of the names in `SECTIONS`, or None."""
        return self._values.get(name) or self._load(name)

    def remember(self, name: str, make: Callable[[], Value]) -> Value:
        """Return what is remembered under this name, which is made first if need be."""
        value: Value = self.recall(name) or make()
        self._values[name] = value
        return value

    @cached_property
    def essentials(self) -> Essentials:
        return self._load("grey") or super().essentials

    @cached_property
    def decoded(self) -> Decoded:
        return self._load("colours") or super().decoded

    @cached_property
    def predictions(self) -> Predictions:
        copy = self._load("copy")
        return Predictions(make_working_copy(self.pixels) if copy is None else copy)

    @cached_property
    def side(self) -> Side:
        """This side of the leaf, as its neighbours need it. They share it on disk."""
        with self.cache.lock(self.key):
            side: Side | None = self.cache.get(NEIGHBOURS, self.key)
            if side is None:
                side = Side.of(self.predictions, self.size)
                self.cache.put(NEIGHBOURS, self.key, side)
                if self._is_borrowed:
                    self.park()
                    for name in "essentials", "decoded", "predictions":
                        vars(self).pop(name, None)
        return side

    def open_neighbour(self, scan: Scan) -> "OpenScan":
        with suppress(InputError):  # it fails by name when its own turn comes
            if (own := self._ahead.get(scan)) and own.size[0] * own.size[1] < MOST_HELD_PIXELS:
                return own
        return OpenScan(scan, self.cache, is_borrowed=True)

    def spare_colours(self) -> Pixels | None:
        """Give up the colours of a huge scan to be rendered over, since a copy takes too much."""
        if not (self.essentials.is_colour and self.grey.size > HUGE_PIXELS):
            return None
        pixels = self.decoded.pixels
        self.free_colours()
        return pixels if pixels.flags.writeable else pixels.copy()

    def park(self) -> None:
        """Put what has been worked out so far in the scratch cache."""
        known, values = vars(self), dict(self._values)
        if "essentials" in known:
            values["grey"] = self.essentials
        if "predictions" in known and "prepared" not in values:
            values["copy"] = self.predictions.copy
        if "decoded" in known and self.decoded.pixels.ndim == 3 and self._is_slow_to_decode():
            values["colours"] = self.decoded
        for name in values.keys() - self._parked:
            self.cache.put(SECTIONS[name], (name, self.key), values[name])

    def discard(self) -> None:
        """Remove from the scratch cache all that only this page needed."""
        for name, section in SECTIONS.items():
            self.cache.drop(section, (name, self.key))

    def _is_slow_to_decode(self) -> bool:
        """Return whether it is neither uncompressed nor JPEG. Few pages need colours again."""
        surplus = self.scan.path.stat().st_size - self.decoded.pixels.size
        return not (0 <= surplus < MOST_TAG_BYTES or self.scan.path.suffix.lower() in JPEG_SUFFIXES)

    def _load(self, name: str) -> Any:
        if (value := self.cache.get(SECTIONS[name], (name, self.key))) is not None:
            self._parked.add(name)
        return value
