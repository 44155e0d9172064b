"""Decoding scans of any format, depth and colour model into upright 8-bit grey or RGB."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import NamedTuple, Protocol

import cv2
import numpy as np
from PIL import UnidentifiedImageError

from georges_plugin.errors import InputError
from georges_plugin.model.arrays import Pixels
from georges_plugin.sources.images.header import Header
from georges_plugin.sources.images.orientation import turn_upright
from georges_plugin.sources.images.profiles import read_profile
from georges_plugin.sources.images.samples import Raster

# The first bytes of a file, and the module of this package that reads it.
SIGNATURES = {
    (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"): "tiff",
    (b"\0\0\0\x0cjP  ", b"\xff\x4f\xff\x51"): "jp2",
    (b"\xff\xd8\xff", b"\x89PNG"): "common",
    (b"%PDF-",): "pdf",
}
STRIP = 64  # rows
SMALL_PROFILE = 8192  # bytes: small enough for every tile to carry it


class ImageReader(Protocol):
    """Each format's module offers these functions. They may raise anything on a damaged file."""

    def frames(self, path: Path) -> list[int]:
        """Return the numbers of the frames that are pages."""

    def header(self, path: Path, frame: int) -> Header: ...

    def pixels(self, path: Path, frame: int) -> Raster: ...


def signed_format(path: Path) -> str | None:
    with path.open("rb") as file:
        start = file.read(8)
    signed = (name for signatures, name in SIGNATURES.items() if start.startswith(signatures))
    # A PDF may have other bytes before its signature.
    return next(signed, "pdf" if path.suffix.lower() == ".pdf" else None)


@contextmanager
def _reader(path: Path) -> Iterator[ImageReader]:
    try:
        if not path.stat().st_size:
            raise InputError(path, "the file is empty")
        # Pillow warns of odd metadata on stderr, where any line fails a Goobi step.
        with warnings.catch_warnings(action="ignore"):
            yield import_module(f"{__package__}.{signed_format(path) or 'common'}")
    except InputError:
        raise
    except MemoryError:
        raise InputError(path, "not enough memory to decode it") from None
    except UnidentifiedImageError:
        raise InputError(path, "not an image, or a damaged one") from None
    except Exception as error:  # decoders raise nearly anything on damaged data
        cause = getattr(error, "strerror", None) or str(error) or type(error).__name__
        raise InputError(path, f"cannot decode the image: {cause}") from error


def list_page_frames(path: Path) -> list[int]:
    """Return the frames that are pages: several in a multi-page TIFF or a PDF."""
    with _reader(path) as reader:
        return reader.frames(path)


def read_header(path: Path, frame: int) -> Header:
    with _reader(path) as reader:
        return reader.header(path, frame)


class Decoded(NamedTuple):
    """`pixels` are grey or RGB. They are sRGB, or have its greys and the profile `icc`.

    `stored` holds the samples that a small RGB profile describes, with that profile.
    `damage` says what is wrong with a file that could be decoded all the same.
    """

    pixels: Pixels
    icc: bytes | None = None
    stored: tuple[Pixels, bytes] | None = None
    damage: str | None = None


def decode(path: Path, frame: int, header: Header) -> Decoded:
    """Return the upright page, with anything transparent laid on white."""
    with _reader(path) as reader:
        samples, mode, icc, damage = reader.pixels(path, frame)
        samples = np.ascontiguousarray(turn_upright(samples, header.orientation))
        profile = read_profile(icc, mode) if isinstance(icc, bytes) else None
        is_small = icc and profile and mode == "RGB" and len(icc) <= SMALL_PROFILE
        stored = (samples, icc) if icc and is_small else None
        if profile and not profile.keeps_greys:
            image = profile.transform.point(Raster(samples, mode).image)
            converted = np.asarray(image.convert("L") if mode == "L" else image)
            return Decoded(converted, None, stored, damage)
        if mode == "CMYK":
            return Decoded(np.asarray(Raster(samples, mode).image.convert("RGB")), damage=damage)
        return Decoded(samples, icc if profile and mode == "RGB" else None, stored, damage)


def to_grey(pixels: Pixels) -> Pixels:
    """Return Pillow's luma, by which stored cases know their pages. It works in strips."""
    if pixels.ndim == 2:
        return pixels
    grey = np.empty(pixels.shape[:2], np.uint8)
    for top in range(0, len(grey), STRIP):
        strip = cv2.cvtColor(pixels[top : top + STRIP], cv2.COLOR_RGB2RGBA)
        grey[top : top + STRIP] = np.asarray(Raster(strip, "RGBX").image.convert("L"))
    return grey
