"""JPEG data, by simplejpeg: it has Pillow's decoder, but tells of the damage that Pillow hides."""

import re
import struct

import numpy as np
import simplejpeg

from georges_plugin.sources.images.samples import Raster
from georges_plugin.sources.images.zeros import has_run

START, END, SCAN = b"\xff\xd8", b"\xff\xd9", b"\xff\xda"
SEGMENT = re.compile(rb"\xff([\xc0-\xcf\xda-\xfe])(..)", re.DOTALL)
FRAME_MARKERS = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
MARKER_IN_SCAN = re.compile(rb"\xff[^\x00\xd0-\xd7]")
# Stray bytes between the segments of the header are a slip that costs no pixel.
HARM = re.compile(
    r"Premature end|Inconsistent progression|Unsupported marker|Invalid JPEG file|Bogus marker"
    r"|Corrupt JPEG data: (?!\d+ extraneous bytes before marker 0x(?!d[0-79])|bad ICC)"
)
SPACES = {"L": "GRAY", "RGB": "RGB", "CMYK": "CMYK"}
CORRUPT = "its JPEG data is corrupt or cut short"


def decode_jpeg(data: bytes, mode: str) -> Raster | str | None:
    """Return the samples of a sound file; or else its damage, or None if it is only unusual."""
    try:
        samples = simplejpeg.decode_jpeg(data, SPACES[mode], strict=True)
    except (ValueError, KeyError) as error:
        return CORRUPT if HARM.search(str(error)) else None
    if mode == "CMYK":  # stored inverted
        samples = np.invert(samples)
    return Raster(samples[..., 0] if mode == "L" else samples, mode)


def read_size(data: bytes) -> tuple[int, int] | None:
    """Return the width and height that the data itself states."""
    frame = next((at for marker, at in _list_segments(data) if marker in FRAME_MARKERS), len(data))
    return struct.unpack_from(">HH", data, frame + 3)[::-1] if frame + 7 <= len(data) else None


def find_damage(data: bytes, tables: bytes | None = None) -> str | None:
    """Return the damage of JPEG data inside another format. Only what looks odd is tried."""
    scan = next((at for marker, at in _list_segments(data) if marker == SCAN[1]), None)
    if scan is None:
        return CORRUPT
    marker = MARKER_IN_SCAN.search(data, scan)
    if marker and marker[0] == END and len(data) - marker.end() < 8 and not has_run(data[scan:]):
        return None
    whole = tables.removesuffix(END) + data.removeprefix(START) if tables else data
    try:
        space = "CMYK" if simplejpeg.decode_jpeg_header(whole)[2] in ("CMYK", "YCCK") else "GRAY"
        simplejpeg.decode_jpeg(whole, space, min_height=1, min_width=1, strict=True)
    except (ValueError, KeyError) as error:
        return CORRUPT if HARM.search(str(error)) else None
    return None


def _list_segments(data: bytes) -> list[tuple[int, int]]:
    """Return the markers up to the first scan, each with the place of its length."""
    found, place = [], 0
    while segment := SEGMENT.search(data, place):
        found.append((segment[1][0], segment.start(2)))
        if segment[0].startswith(SCAN):
            break
        place = segment.start(2) + max(int.from_bytes(segment[2]), 2)
    return found
