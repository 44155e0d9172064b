"""Decoding scans of any depth and colour model into upright 8-bit grey or RGB."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from georges_plugin.errors import InputError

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


@contextmanager
def _opened(path: Path, frame: int = 0) -> Iterator[Image.Image]:
    try:
        with (
            # Pillow warns of odd metadata on stderr, where any line fails a Goobi step.
            warnings.catch_warnings(action="ignore"),
            # Given a name, Pillow maps uncompressed TIFF into memory and scrambles a turned one.
            path.open("rb") as file,
            Image.open(file, formats=FORMATS) as image,
        ):
            image.seek(frame)
            yield image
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
    frames = []
    with _opened(path) as image:
        for frame in range(getattr(image, "n_frames", 1)):
            image.seek(frame)
            kind = getattr(image, "tag_v2", {}).get(ExifTags.Base.NewSubfileType, 0)
            if not kind & REDUCED_OR_MASK:
                frames.append(frame)
    return frames or [0]


def read_header(path: Path, frame: int) -> Header:
    with _opened(path, frame) as image:
        width, height = image.size
        # Pillow turns a TIFF by itself. Asking a PNG for EXIF that it lacks would decode it.
        turned = (
            image.format != "TIFF"
            and "exif" in image.info
            and image.getexif().get(ExifTags.Base.Orientation) in QUARTER_TURNS
        )
        dpi = float(image.info.get("dpi", (0,))[0])
    size = (height, width) if turned else (width, height)
    return Header(size, round(dpi, 1) if MIN_DPI <= dpi <= MAX_DPI else None)


def decode(path: Path, frame: int) -> Image.Image:
    """The page in mode L or RGB, with anything transparent laid on white."""
    with _opened(path, frame) as image:
        image.load()
        if image.format != "TIFF" and "exif" in image.info:
            ImageOps.exif_transpose(image, in_place=True)
        if image.mode.startswith(("I", "F")):
            return _to_8_bits(image)
        mode = "L" if image.mode in ("1", "L", "LA") else "RGB"
        if image.has_transparency_data:
            white = Image.new("RGBA", image.size, "white")
            return Image.alpha_composite(white, image.convert("RGBA")).convert(mode)
        return image if image.mode == mode else image.convert(mode)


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
