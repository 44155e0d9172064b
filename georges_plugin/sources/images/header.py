"""What an image file says about a page, before its pixels are decoded."""

from dataclasses import dataclass
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.sources.images.rights import Rights
from georges_plugin.storage.limits import MAX_PIXELS, MAX_SAMPLES, MAX_SIDE

METRES_PER_INCH = 0.0254
QUARTER_TURNS = {5, 6, 7, 8}
# Files that do not know their resolution say 1, 72 or 96, on both axes.
MIN_DPI, MAX_DPI = 100, 2400
POINTS, LARGEST_PAPER = 72.5, 24  # a PDF at 72 dpi only counts its pixels; and inches
SQUARE_PIXELS = 0.01  # two resolutions that differ by less than this share are the same


def check_size(path: Path, size: tuple[int, int], part: str = "") -> None:
    """Refuse an image, or the `part` of one, that is too large."""
    if size[0] * size[1] > MAX_PIXELS or max(size) > MAX_SIDE:
        raise InputError(
            path,
            f"{part}{size[0]} x {size[1]} pixels is over the limit of "
            f"{MAX_PIXELS // 10**6} million, or {MAX_SIDE:,} a side",
        )


def check_samples(path: Path, count: int) -> None:
    if count > MAX_SAMPLES:
        raise InputError(path, f"is over the limit of {MAX_SAMPLES} samples a pixel")


@dataclass(frozen=True)
class Header:
    """A header has the size and the dots per inch, across and down, of the upright page."""

    size: tuple[int, int]
    resolution: tuple[float, float] | None
    orientation: int
    rights: Rights

    @classmethod
    def of(
        cls,
        path: Path,
        size: tuple[int, int],
        resolution: tuple[float, float] | None,
        orientation: int = 1,
        rights: Rights | None = None,
        has_paper_size: bool = False,
    ) -> "Header":
        """Return the header for the values as stored, but refuse an image that is too large.

        A file that `has_paper_size`, as a PDF has, means even a low resolution, within reason.
        """
        check_size(path, size)
        if min(size) < 1:
            raise InputError(path, "not an image, or a damaged one")
        across, down = (round(float(value), 1) for value in resolution or (0, 0))
        low, high = sorted((across, down))
        is_meant = has_paper_size and high > POINTS and max(size) < LARGEST_PAPER * high
        known = (is_meant or high >= MIN_DPI) and high <= MAX_DPI and low >= high / 8
        if orientation in QUARTER_TURNS:
            size, across, down = (size[1], size[0]), down, across
        return cls(size, (across, down) if known else None, orientation, rights or Rights())

    @property
    def pixel_aspect(self) -> float:
        """The height of a pixel over its width, which is about 2 in a fax."""
        across, down = self.resolution or (1, 1)
        return across / down if abs(across / down - 1) > SQUARE_PIXELS else 1
