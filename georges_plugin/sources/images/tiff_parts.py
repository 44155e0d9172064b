"""The strips or tiles of a frame of a TIFF: their limits, and their damage."""

import math
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from tifffile import COMPRESSION, PHOTOMETRIC

from georges_plugin.errors import InputError
from georges_plugin.sources.images import codestream, jpeg
from georges_plugin.sources.images.header import check_samples, check_size
from georges_plugin.sources.images.zeros import LIGHT, ZEROED, has_gap
from georges_plugin.storage.limits import MAX_BLOCKS

# By number, as the names of compressions differ between the releases of tifffile.
FAX = 2, 3, 4
JPEG = 7, 33007, 34892
JPEG_2000 = 33003, 33004, 33005, 34712
# These have no checksum, and never write many zeros in a row.
UNCHECKED, LONG_ZEROS = (*FAX, COMPRESSION.LZW, COMPRESSION.PACKBITS), bytes(64)
JPEG_BLOCK = 16  # pixels, up to which some writers round a part


def check_limits(path: Path, page: Any) -> None:
    check_samples(path, page.samplesperpixel * max(page.imagedepth, page.tiledepth))
    if page.is_tiled:
        check_size(path, (page.tilewidth, page.tilelength), "a tile of ")
        # A row of long, thin tiles is decoded far beyond the edge of the image.
        width, height = max(page.tilewidth, page.imagewidth), max(page.tilelength, page.imagelength)
        check_size(path, (width, height), "a set of tiles of ")
    if math.prod(page.chunked) > MAX_BLOCKS:
        raise InputError(path, f"is over the limit of {MAX_BLOCKS:,} tiles or blocks")


def check_parts(path: Path, page: Any) -> str | None:
    """Return the damage that shows before decoding. Refuse missing or oversized parts."""
    file, count = page.parent.filehandle, math.prod(page.chunked)
    extents = list(zip(page.dataoffsets, page.databytecounts, strict=False))[:count]
    if any(start + length > file.size for start, length in extents):
        raise InputError(path, "cannot decode the image: the file is cut short")
    if page.compression == COMPRESSION.OJPEG:  # its parts are rarely where it says
        return None
    # The decoders would fill them with black.
    if len(extents) < count or not all(start and length for start, length in extents):
        raise InputError(path, "cannot decode the image: parts of it are missing")
    if page.compression == COMPRESSION.NONE:
        needed = page.imagewidth * page.imagelength * np.sum(page.bitspersample) // 8
        if isinstance(page.bitspersample, int) and page.photometric != PHOTOMETRIC.YCBCR:
            needed *= page.samplesperpixel
        is_short = sum(length for _, length in extents) < needed
        return "its strips or tiles are too short" if is_short else None
    damage = None
    if page.compression in (*UNCHECKED, *JPEG, *JPEG_2000, COMPRESSION.PNG):
        for start, length in extents:
            file.seek(start)
            damage = _checked_part(path, page, file.read(length)) or damage
    return damage


def _checked_part(path: Path, page: Any, data: bytes) -> str | None:
    if page.compression in UNCHECKED:
        return ZEROED if LONG_ZEROS in data else None
    if page.compression in JPEG:
        _check_fits(path, page, jpeg.read_size(data) or (0, 0))
        return jpeg.find_damage(data, page.jpegtables)
    if page.compression in JPEG_2000:
        stream = data[data.find(codestream.START) :]
        _check_fits(path, page, codestream.read_size(path, stream))
        return codestream.check_codestream(path, stream)
    _check_fits(path, page, (int.from_bytes(data[16:20]), int.from_bytes(data[20:24])))
    return None  # PNG, whose decoder checks it


def _check_fits(path: Path, page: Any, size: tuple[int, int]) -> None:
    """Refuse a part that states a larger size of its own, at which it would be decoded."""
    width, height = page.tilewidth or page.imagewidth, page.tilelength or page.rowsperstrip
    if math.prod(size) > 2 * (width + JPEG_BLOCK) * (height + JPEG_BLOCK):
        raise InputError(
            path,
            f"a part of {size[0]} x {size[1]} pixels is over the limit of {width} x {height} "
            "that the file declares",
        )


def find_gaps(page: Any, planes: np.ndarray) -> str | None:
    """Return the damage that shows in uncompressed samples. With few tones, zeros are none."""
    if page.compression != COMPRESSION.NONE or planes.dtype == bool:
        return None
    if page.photometric not in (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.RGB):
        return None
    for plane in planes[:3, ..., :3]:
        if not page.is_tiled:
            if has_gap(plane, page.rowsperstrip):
                return ZEROED
            continue
        down, across = page.tilelength, page.tilewidth
        corners = product(range(0, len(plane), down), range(0, plane.shape[1], across))
        has_light_edge = any(
            np.count_nonzero(edge) > LIGHT * edge.size for edge in (plane[0], plane[-1])
        )
        for y, x in corners:
            tile = plane[y : y + down, x : x + across]
            if has_light_edge and (has_gap(tile) or not tile.any()):
                return ZEROED
    return None
