"""JPEG, PNG and the other formats that Pillow decodes well."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from PIL import ExifTags, Image

from georges_plugin.sources.images import jpeg
from georges_plugin.sources.images.header import Header
from georges_plugin.sources.images.rights import ARTIST, COPYRIGHT, IPTC, XMP, read_rights
from georges_plugin.sources.images.samples import Raster, to_8_bits
from georges_plugin.sources.images.zeros import DISK_BLOCK, ZEROED, has_gap

# Pillow would otherwise try every decoder, among them one that runs Ghostscript.
FORMATS = ("JPEG", "TIFF", "PNG", "JPEG2000", "WEBP", "BMP", "GIF", "PPM")
RESOLUTION_TAGS = ExifTags.Base.XResolution, ExifTags.Base.YResolution
PHOTOSHOP_IPTC = 0x0404


class _OurLimits:
    """It lifts Pillow's own limit, which refuses a broadsheet, while any thread of ours decodes."""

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


class _Restarted(io.FileIO):
    """This file reads as if it began with other bytes."""

    def __init__(self, path: Path, start: bytes) -> None:
        super().__init__(path)
        self._start = start

    def readinto(self, buffer: Any) -> int:
        place, count = self.tell(), super().readinto(buffer) or 0
        patch = self._start[place : place + count]
        buffer[: len(patch)] = patch
        return count


@contextmanager
def opened(path: Path, frame: int, start: bytes = b"") -> Iterator[Image.Image]:
    # Given a name, Pillow maps uncompressed TIFF into memory and scrambles a turned one.
    file = io.BufferedReader(_Restarted(path, start)) if start else path.open("rb")
    with file, _OUR_LIMITS, Image.open(file, formats=FORMATS) as image:
        image.seek(frame)
        yield image


def frames(path: Path) -> list[int]:
    return [0]


def header(path: Path, frame: int) -> Header:
    with opened(path, frame) as image:
        info = image.info
        # Asking a PNG for EXIF that it lacks would decode it.
        exif = dict(image.getexif()) if "exif" in info else {}
        tags = {
            ARTIST: info.get("Author"),
            COPYRIGHT: info.get("Copyright"),
            XMP: info.get("xmp"),
            IPTC: info.get("photoshop", {}).get(PHOTOSHOP_IPTC),
        }
        resolution = info.get("dpi")
        if image.format == "JPEG" and info.get("jfif_unit") not in (1, 2) and resolution:
            # From EXIF, Pillow takes the horizontal resolution for both.
            with suppress(LookupError, TypeError, ValueError, ZeroDivisionError):
                across, down = (float(exif[tag]) for tag in RESOLUTION_TAGS)
                resolution = resolution[0], float(resolution[0]) * down / across
        orientation = exif.get(ExifTags.Base.Orientation, 1)
        return Header.of(path, image.size, resolution, orientation, read_rights(tags | exif))


def pixels(path: Path, frame: int, start: bytes = b"") -> Raster:
    """Return the samples as stored, though Pillow turns a TIFF upright by itself.

    `start` replaces the file's first bytes.
    """
    with opened(path, frame, start) as image:
        damage = None
        if image.format in ("JPEG", "MPO"):
            found = jpeg.decode_jpeg(path.read_bytes(), image.mode)
            if isinstance(found, Raster):
                return found._replace(icc=image.info.get("icc_profile"))
            damage = found
        image.load()
        plain = image
        if image.mode.startswith(("I", "F")):  # Pillow's own conversion clips deep greys to white
            plain = Image.fromarray(to_8_bits(np.asarray(image), 16))
        mode = "L" if plain.mode in ("1", "L", "LA") else "RGB"
        if plain.has_transparency_data:
            white = Image.new("RGBA", plain.size, "white")
            plain = Image.alpha_composite(white, plain.convert("RGBA"))
        if plain.mode not in (mode, "CMYK"):
            plain = plain.convert(mode)
        icc = image.info.get("icc_profile") if image.mode != "LAB" else None
        samples = np.asarray(plain)
        return Raster(samples, plain.mode, icc, damage or _find_damage(path, image, samples))


def _find_damage(path: Path, image: Image.Image, samples: np.ndarray) -> str | None:
    """Return any damage that Pillow passes over while it decodes."""
    if image.format == "PNG":
        try:
            with opened(path, 0) as again:
                again.verify()
        except (OSError, SyntaxError):
            return "its checksums are wrong, or its end is missing"
    elif image.format == "WEBP":
        _, _, lossy = path.read_bytes().partition(b"VP8 ")
        # The first bytes give its length, and that of the part which blank paper fills with zeros.
        start, end = 14 + (int.from_bytes(lossy[4:7], "little") >> 5), lossy[:4]
        if bytes(DISK_BLOCK) in lossy[start : int.from_bytes(end, "little")]:
            return ZEROED
    elif image.format in ("BMP", "PPM") and image.mode in ("L", "RGB"):
        return ZEROED if has_gap(samples[::-1] if image.format == "BMP" else samples) else None
    return None
