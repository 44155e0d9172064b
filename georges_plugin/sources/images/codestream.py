"""The frame of a JPEG 2000 codestream, checked without decoding it."""

import math
import re
import struct
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.sources.images.header import check_samples, check_size
from georges_plugin.sources.images.zeros import DISK_BLOCK, ZEROED
from georges_plugin.storage.limits import MAX_BLOCKS

START, STYLE, TILE, END = b"\xff\x4f\xff\x51", b"\xff\x52", b"\xff\x90", b"\xff\xd9"
SIZE_BYTES = 43  # the start of a codestream, up to the depth of its first component
# Blank paper is stored as a zero for each precinct, so those must be few for this to be damage.
LONG_ZEROS = 512  # bytes
DATA, STRAY_MARKER = b"\xff\x93", re.compile(rb"\xff[\x90\x93-\xff]")
CUT_SHORT = "its JPEG 2000 data is cut short"


def read_size(path: Path, stream: bytes) -> tuple[int, int]:
    """Return the image's width and height, but refuse one that is too large."""
    if not stream.startswith(START) or len(stream) < SIZE_BYTES:
        raise InputError(path, "not an image, or a damaged one")
    right, bottom, left, top = struct.unpack_from(">4I", stream, 8)
    check_samples(path, int.from_bytes(stream[40:42]))
    check_size(path, (right - left, bottom - top))
    return right - left, bottom - top


def check_codestream(path: Path, stream: bytes) -> str | None:
    """Return any damage. Refuse a stream that lacks tiles, or has more than memory holds."""
    width, height = read_size(path, stream)
    right, bottom, _, _, across, down, left, top = struct.unpack_from(">8I", stream, 8)
    tiles = math.ceil((right - left) / max(across, 1)) * math.ceil((bottom - top) / max(down, 1))
    place, style = 2, b""
    while place < len(stream) and not stream.startswith(TILE, place):
        end = place + 2 + int.from_bytes(stream[place + 2 : place + 4])
        style = stream[place + 4 : end] if stream.startswith(STYLE, place) else style
        place = end
    first, precincts = place, style[10:]
    blocks = [sum(style[6:8]) + 4, *(size // 16 + size % 16 for size in precincts[-1:])]
    if max(tiles, width * height >> min(blocks)) > MAX_BLOCKS:
        raise InputError(path, f"is over the limit of {MAX_BLOCKS:,} tiles or blocks")
    found, is_corrupt = set(), False
    while stream.startswith(TILE, place):
        found.add(stream[place + 4 : place + 6])
        length = int.from_bytes(stream[place + 6 : place + 10])
        end = place + length if length else max(stream.rfind(END), place + 1)
        while place < min(end, len(stream)) and not stream.startswith(DATA, place):
            place += 2 + int.from_bytes(stream[place + 2 : place + 4])
        is_corrupt |= bool(STRAY_MARKER.search(stream, place + 2, end))
        place = end
    if len(found) < tiles:
        raise InputError(path, "cannot decode the image: parts of it are missing")
    if not stream.startswith(END, place):
        return CUT_SHORT
    if is_corrupt:
        return "its JPEG 2000 data is corrupt"
    is_zeroed = stream.find(bytes(DISK_BLOCK if precincts else LONG_ZEROS), first, place) >= 0
    return ZEROED if is_zeroed else None
