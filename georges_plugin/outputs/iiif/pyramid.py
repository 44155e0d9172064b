"""One multi-resolution file per page, for a library's own image server. Both are lossless."""

from pathlib import Path

from georges_plugin.model.arrays import Pixels
from georges_plugin.outputs.encoding import encode
from georges_plugin.outputs.iiif.image_service import make_pyramid
from georges_plugin.sources.images.header import Header
from georges_plugin.sources.images.rights import XMP
from georges_plugin.storage.atomic import staged, write_bytes

TILE = 256


def write_tiff(pixels: Pixels, path: Path, header: Header) -> None:
    import tifffile

    rights = header.rights
    tags = [(tag, "s", 0, text, False) for tag, text in rights.tags.items()]
    tags += [(XMP, "B", len(rights.xmp), rights.xmp, False)] if rights.xmp else []
    with staged(path) as draft, tifffile.TiffWriter(draft) as tiff:
        # Sizes are rounded down, which is what IIPImage assumes of a TIFF's levels.
        for depth, level in enumerate(make_pyramid(pixels)):
            rows, columns = (max(side >> depth, 1) for side in pixels.shape[:2])
            resolution = header.resolution and [dpi / 2**depth for dpi in header.resolution]
            tiff.write(
                level[:rows, :columns],
                tile=(TILE, TILE),
                compression="zlib",
                photometric="rgb" if pixels.ndim == 3 else "minisblack",
                subfiletype=1 if depth else 0,
                resolution=resolution,
                resolutionunit="INCH" if resolution else None,
                extratags=() if depth else tags,
                metadata=None,
            )


def write_jp2(pixels: Pixels, path: Path, header: Header) -> None:
    levels = min(
        max(max(pixels.shape) // TILE, 1).bit_length() + 1, min(pixels.shape[:2]).bit_length()
    )
    encoding = {
        "format": "JPEG2000",
        "num_resolutions": levels,
        "progression": "RPCL",
        "precinct_size": (TILE, TILE),
        "plt": True,
    }
    write_bytes(path, encode(pixels, encoding, header))
