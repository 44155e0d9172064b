"""A static Image API 3 service, level 0: a file for every request that a viewer makes."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PIL import Image

from georges_plugin.arrays import Pixels
from georges_plugin.atomic import staged, write_json
from georges_plugin.iiif.layout import IMAGE_FILE, THUMBNAIL_WIDTHS

TILE = 512
SMALLEST_LEVEL = 256
JPEG_QUALITY = 88

Size = tuple[int, int]


def halvings(pixels: Pixels) -> list[Image.Image]:
    """The image at every half size; odd sizes are rounded up, as OpenSeadragon does."""
    levels = [Image.fromarray(pixels)]
    while max(levels[-1].size) > SMALLEST_LEVEL:
        levels.append(levels[-1].reduce(2))
    return levels


def write_image_service(pixels: Pixels, folder: Path, service_id: str) -> tuple[Size, ...]:
    """Replace `folder` with the service, and return the sizes that it lists."""
    levels = halvings(pixels)
    # OpenSeadragon takes `sizes` for the pyramid when the counts agree, so they must be the same.
    sizes = tuple(level.size for level in reversed(levels[1:] or levels))
    with staged(folder, folder=True) as draft:
        for requests, image in _images(levels):
            encoded = io.BytesIO()
            image.save(encoded, "JPEG", quality=JPEG_QUALITY)
            for request in requests:
                path = draft / request / IMAGE_FILE
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(encoded.getbuffer())
        write_json(draft / "info.json", _info(service_id, levels[0].size, sizes, len(levels)))
    return sizes


def _images(levels: list[Image.Image]) -> Iterator[tuple[list[str], Image.Image]]:
    """Each image with the `region/size` requests that it answers."""
    width, height = levels[0].size
    for depth, level in enumerate(levels):
        whole = f"full/{level.width},{level.height}"
        one_tile = max(level.size) <= TILE
        if depth:
            yield [whole], level
        else:
            yield ["full/max", whole] if one_tile else ["full/max"], level
        if one_tile:
            continue
        scale = 2**depth
        for top in range(0, level.height, TILE):
            for left in range(0, level.width, TILE):
                right, bottom = min(left + TILE, level.width), min(top + TILE, level.height)
                x, y = left * scale, top * scale
                region = (
                    f"{x},{y},{min(right * scale, width) - x},{min(bottom * scale, height) - y}"
                )
                request = f"{region}/{right - left},{bottom - top}"
                yield [request], level.crop((left, top, right, bottom))
    for wanted in THUMBNAIL_WIDTHS:
        if wanted <= width:
            source = next(level for level in reversed(levels) if level.width >= wanted)
            size = wanted, max(round(height * wanted / width), 1)
            yield [f"full/{wanted},"], source.resize(size, Image.Resampling.LANCZOS)


def _info(service_id: str, size: Size, sizes: tuple[Size, ...], depth: int) -> dict[str, Any]:
    return {
        "@context": "http://iiif.io/api/image/3/context.json",
        "id": service_id,
        "type": "ImageService3",
        "protocol": "http://iiif.io/api/image",
        "profile": "level0",
        "width": size[0],
        "height": size[1],
        "sizes": [{"width": width, "height": height} for width, height in sizes],
        "tiles": [{"width": TILE, "height": TILE, "scaleFactors": [2**n for n in range(depth)]}],
    }
