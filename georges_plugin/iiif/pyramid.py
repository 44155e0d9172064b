"""One multi-resolution file per page, for a library's own image server. Both are lossless."""

import io
import struct
from pathlib import Path

import numpy as np
from PIL import Image

from georges_plugin.arrays import Pixels
from georges_plugin.atomic import staged, write_bytes
from georges_plugin.iiif.image_service import halvings

TILE = 256
METRES_PER_INCH = 0.0254


def write_tiff(pixels: Pixels, path: Path, dpi: float | None) -> None:
    import tifffile

    with staged(path) as draft, tifffile.TiffWriter(draft) as tiff:
        # Sizes are rounded down, which is what IIPImage assumes of a TIFF's levels.
        for depth, level in enumerate(halvings(pixels)):
            rows, columns = (max(side >> depth, 1) for side in pixels.shape[:2])
            resolution = (dpi / 2**depth,) * 2 if dpi else None
            tiff.write(
                np.asarray(level)[:rows, :columns],
                tile=(TILE, TILE),
                compression="zlib",
                photometric="rgb" if pixels.ndim == 3 else "minisblack",
                subfiletype=1 if depth else 0,
                resolution=resolution,
                resolutionunit="INCH" if dpi else None,
                metadata=None,
            )


def write_jp2(pixels: Pixels, path: Path, dpi: float | None) -> None:
    levels = min(
        max(max(pixels.shape) // TILE, 1).bit_length() + 1, min(pixels.shape[:2]).bit_length()
    )
    encoded = io.BytesIO()
    Image.fromarray(pixels).save(
        encoded,
        "JPEG2000",
        num_resolutions=levels,
        progression="RPCL",
        precinct_size=(TILE, TILE),
        plt=True,
    )
    write_bytes(path, _with_resolution(encoded.getvalue(), dpi) if dpi else encoded.getvalue())


def _with_resolution(jp2: bytes, dpi: float) -> bytes:
    """Pillow writes no resolution, so append a capture-resolution box to the header box."""

    def box(kind: bytes, content: bytes) -> bytes:
        return struct.pack(">I", 8 + len(content)) + kind + content

    # Pixels per metre as numerator / denominator * 10 ** exponent, vertically then horizontally.
    numerator, denominator = round(dpi * 10), round(METRES_PER_INCH * 10**5)
    capture = box(b"resc", struct.pack(">4H2b", *(numerator, denominator) * 2, 4, 4))
    start = jp2.index(b"jp2h") - 4
    end = start + int.from_bytes(jp2[start : start + 4])
    return jp2[:start] + box(b"jp2h", jp2[start + 8 : end] + box(b"res ", capture)) + jp2[end:]
