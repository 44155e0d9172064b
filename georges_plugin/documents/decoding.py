"""Decoding scans of any depth and colour model into upright 8-bit grey or RGB."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from georges_plugin.documents.profiles import read_profile
from georges_plugin.errors import InputError
from georges_plugin.limits import MAX_FRAMES, MAX_PIXELS, MAX_SIDE

TIFF_SUFFIXES = {".tif", ".tiff", ".ptif"}
IMAGE_SUFFIXES = TIFF_SUFFIXES | {
    *(".jpg", ".jpeg", ".png", ".jp2", ".j2k", ".jpx", ".webp", ".bmp", ".gif"),
    *(".pbm", ".pgm", ".ppm", ".pnm"),
}
# Pillow would otherwise try every decoder, among them one that runs Ghostscript.
FORMATS = ("JPEG", "TIFF", "PNG", "JPEG2000", "WEBP", "BMP", "GIF", "PPM")
QUARTER_TURNS = {5, 6, 7, 8}
REDUCED_OR_MASK = 0b101  # bits of the TIFF tag NewSubfileType
# Files that do not know their resolution say 1, 72 or 96.
MIN_DPI, MAX_DPI = 100, 2400


class Header(NamedTuple):
    size: tuple[int, int]
    dpi: float | None
    orientation: int


class _OurLimits:
    """Lifts Pillow's own limit, which refuses a broadsheet, while any thread of ours decodes."""

    def __init__(self) -> None:
        self._lock, self._users, self._theirs = threading.Lock(), 0, Image.MAX_IMAGE_PIXELS

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._theirs, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                Image.MAX_IMAGE_PIXELS = self._theirs


_OUR_LIMITS = _OurLimits()


@contextmanager
def _opened(path: Path, frame: int = 0) -> Iterator[Image.Image]:
    try:
        with (
            # Pillow warns of odd metadata on stderr, where any line fails a Goobi step.
            warnings.catch_warnings(action="ignore"),
            # Given a name, Pillow maps uncompressed TIFF into memory and scrambles a turned one.
            path.open("rb") as file,
            _OUR_LIMITS,
            Image.open(file, formats=FORMATS) as image,
        ):
            image.seek(frame)
            if image.width * image.height > MAX_PIXELS or max(image.size) > MAX_SIDE:
                raise InputError(
                    path,
                    f"{image.width} x {image.height} pixels is over the limit of "
                    f"{MAX_PIXELS // 10**6} million, or {MAX_SIDE:,} a side",
                )
            yield image
    except InputError:
        raise
    except MemoryError:
        raise InputError(path, "not enough memory to decode it") from None
    except UnidentifiedImageError:
        cause = "not an image, or a damaged one" if path.stat().st_size else "the file is empty"
        raise InputError(path, cause) from None
    except Exception as error:  # decoders raise nearly anything on damaged data
        cause = getattr(error, "strerror", None) or str(error) or type(error).__name__
        raise InputError(path, f"cannot decode the image: {cause}") from error


def page_frames(path: Path) -> list[int]:
    """The frames that are pages: several in a multi-page TIFF, but never its pyramid levels."""
    if path.suffix.lower() not in TIFF_SUFFIXES:
        return [0]
    frames: list[int] = []
    with _opened(path) as image:
        for frame in range(MAX_FRAMES + 1):
            try:
                image.seek(frame)
            except EOFError:
                return frames or [0]
            kind = getattr(image, "tag_v2", {}).get(ExifTags.Base.NewSubfileType, 0)
            if not kind & REDUCED_OR_MASK:
                frames.append(frame)
    raise InputError(path, f"is over the limit of {MAX_FRAMES:,} frames")


def read_header(path: Path, frame: int) -> Header:
    with _opened(path, frame) as image:
        width, height = image.size
        # Pillow turns a TIFF by itself. Asking a PNG for EXIF that it lacks would decode it.
        tagged = image.format == "TIFF" or "exif" in image.info
        orientation = image.getexif().get(ExifTags.Base.Orientation, 1) if tagged else 1
        turned = image.format != "TIFF" and orientation in QUARTER_TURNS
        dpi = float(image.info.get("dpi", (0,))[0])
    size = (height, width) if turned else (width, height)
    return Header(size, round(dpi, 1) if MIN_DPI <= dpi <= MAX_DPI else None, orientation)


def decode(path: Path, frame: int) -> Image.Image:
    """The page in mode L or RGB, with anything transparent laid on white.

    It is sRGB, or else has the greys of sRGB and keeps its ICC profile.
    """
    with _opened(path, frame) as image:
        image.load()
        if image.format != "TIFF" and "exif" in image.info:
            ImageOps.exif_transpose(image, in_place=True)
        icc = image.info.get("icc_profile")
        plain = _to_8_bits(image) if image.mode.startswith(("I", "F")) else image
        mode = "L" if plain.mode in ("1", "L", "LA") else "RGB"
        if plain.has_transparency_data:
            white = Image.new("RGBA", plain.size, "white")
            plain = Image.alpha_composite(white, plain.convert("RGBA"))
        if plain.mode not in (mode, "CMYK"):
            plain = plain.convert(mode)
        profile = read_profile(icc, plain.mode) if isinstance(icc, bytes) else None
        if profile and not profile.keeps_greys:
            plain, icc = profile.transform.point(plain), None
        plain = plain if plain.mode == mode else plain.convert(mode)
        plain.info = {"icc_profile": icc} if icc and profile and mode == "RGB" else {}
        return plain


def _to_8_bits(image: Image.Image) -> Image.Image:
    """Pillow's own conversion clips deep greys to white."""
    values = np.nan_to_num(np.asarray(image, dtype=np.float32))
    tags = getattr(image, "tag_v2", {})
    if image.mode.startswith("I;16"):
        white = 4095 if tags.get(ExifTags.Base.BitsPerSample) == (12,) else 65535
    else:
        white = next((top for top in (1, 255, 65535) if values.max() <= 1.1 * top), 2**31 - 1)
    values = np.rint(values.clip(0, white) * (255 / white)).astype(np.uint8)
    white_is_zero = tags.get(ExifTags.Base.PhotometricInterpretation) == 0
    return Image.fromarray(255 - values if white_is_zero else values)
