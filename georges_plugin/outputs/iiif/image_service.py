"""A static Image API 3 service, level 0: a file for every request that a viewer makes."""

import io
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import cv2
import imagecodecs
import numpy as np
from PIL import Image

from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.folder import BITONAL_FILE, IMAGE_FILE, THUMBNAIL_WIDTHS
from georges_plugin.outputs.encoding import rights_options
from georges_plugin.sources.images.rights import Rights
from georges_plugin.sources.manifests.nodes import read_json
from georges_plugin.storage.atomic import link_or_copy, staged, write_json

TILE = 512
SMALLEST_LEVEL = 256
JPEG_QUALITY = 88
DOWNLOAD_SIDE = 1000
# Above the middle, so that thin strokes survive at small sizes.
TO_BITONAL = np.array([0] * 176 + [255] * 80, np.uint8)

Size = tuple[int, int]


def make_pyramid(pixels: Pixels) -> list[Pixels]:
    """Return the image at every half size. Odd sizes round up, as in OpenSeadragon."""
    levels = [pixels]
    while max(levels[-1].shape) > SMALLEST_LEVEL:
        levels.append(_halve(levels[-1]))
    return levels


def _halve(pixels: Pixels) -> Pixels:
    """Return the image at half size. An odd last row or column is halved along its length."""
    rows, columns = pixels.shape[:2]
    half = np.empty((-(-rows // 2), -(-columns // 2), *pixels.shape[2:]), np.uint8)
    spans = (((0, side - side % 2), (side - side % 2, side)) for side in (rows, columns))
    for (top, bottom), (left, right) in product(*spans):
        if (part := pixels[top:bottom, left:right]).size:
            into = half[top // 2 : -(-bottom // 2), left // 2 : -(-right // 2)]
            into[:] = cv2.resize(part, _size(into), interpolation=cv2.INTER_AREA)
    return half


def _size(pixels: Pixels) -> Size:
    return pixels.shape[1], len(pixels)


def write_image_service(
    pixels: Pixels,
    folder: Path,
    service_id: str,
    ink: Mask | None = None,
    rights: Rights | None = None,
    icc: bytes | None = None,
) -> tuple[Size, ...]:
    """Write the service, with `ink` as its bitonal quality; return the sizes that it lists.

    The images of the whole page carry the `rights`, and all carry the colour profile `icc`.
    """
    levels, credit = make_pyramid(pixels), rights_options(rights or Rights(), "JPEG")
    # OpenSeadragon takes `sizes` for the pyramid when the counts agree, so they must be the same.
    sizes = tuple(map(_size, reversed(levels[1:] or levels)))
    with staged(folder, folder=True) as draft:
        for requests, depth, box in _plan(_size(pixels)):
            options = {} if box else credit
            data = encode_jpeg(_cut(levels, depth, box), icc_profile=icc, **options)
            _answer(draft, requests, IMAGE_FILE, data)
        _write_downloads(draft, IMAGE_FILE, levels, partial(encode_jpeg, icc_profile=icc, **credit))
        _finish(draft, _info(service_id, _size(pixels), sizes, len(levels)), ink)
    return sizes


def list_downloads(size: Size, bitonal: bool = False) -> list[str]:
    """Return the files that are there only for Universal Viewer's download links."""
    names = [IMAGE_FILE, BITONAL_FILE] if bitonal else [IMAGE_FILE]
    return [f"{request}/{name}" for request in _plan_downloads(size) for name in names]


def _plan_downloads(size: Size) -> dict[str, Size]:
    scale, offered = DOWNLOAD_SIDE / max(size), {f"full/{size[0]},": size}
    if scale < 1:
        width, height = (max(int(side * scale), 1) for side in size)
        offered[f"full/{width},{height}"] = width, height
    needed = {request for requests, _, _ in _plan(size) for request in requests}
    return {request: its for request, its in offered.items() if request not in needed}


def _write_downloads(
    folder: Path, name: str, levels: list[Pixels], encode: Callable[[Pixels], bytes]
) -> None:
    for request, size in _plan_downloads(_size(levels[0])).items():
        (path := folder / request / name).parent.mkdir(parents=True, exist_ok=True)
        if size == _size(levels[0]):
            link_or_copy(folder / "full/max" / name, path)
        else:
            level = next(level for level in reversed(levels) if level.shape[1] >= size[0])
            # Within a factor of two, this is as good as averaging, and much faster.
            path.write_bytes(encode(cv2.resize(level, size, interpolation=cv2.INTER_LINEAR)))


def set_bitonal(folder: Path, ink: Mask | None) -> None:
    """Give a service this `ink` as its bitonal quality, or stop offering one."""
    info = read_json(folder / "info.json")
    info.pop("extraQualities", None)
    with staged(folder, folder=True) as draft:
        _finish(draft, info, ink)


def _finish(folder: Path, info: dict[str, Any], ink: Mask | None) -> None:
    """Write the bitonal quality, if there is `ink`, and then info.json."""
    if ink is not None:
        levels = make_pyramid((~ink).view("uint8") * 255)
        for requests, depth, box in _plan(_size(levels[0])):
            _answer(folder, requests, BITONAL_FILE, _encode_bitonal(_cut(levels, depth, box)))
        _write_downloads(folder, BITONAL_FILE, levels, _encode_bitonal)
        info = info | {"extraQualities": ["bitonal"]}
    write_json(folder / "info.json", info)


def _encode_bitonal(pixels: Pixels) -> bytes:
    return encode_jpeg(cv2.LUT(pixels, TO_BITONAL))


def _answer(folder: Path, requests: list[str], name: str, data: bytes) -> None:
    for request in requests:
        (path := folder / request / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)


def list_service_files(size: Size, bitonal: bool = False) -> list[str]:
    """Return every file of the service of an image of this size."""
    names = [IMAGE_FILE, BITONAL_FILE] if bitonal else [IMAGE_FILE]
    return ["info.json", *(f"{r}/{n}" for asked, _, _ in _plan(size) for r in asked for n in names)]


def set_service_id(folder: Path, service_id: str) -> None:
    path = folder / "info.json"
    if path.is_file() and (info := read_json(path))["id"] != service_id:
        write_json(path, info | {"id": service_id})


def _plan(size: Size) -> Iterator[tuple[list[str], int, tuple[int, ...]]]:
    """Yield each image's `region/size` requests, its level, and its corners or its size."""
    width, height = size
    levels = [size]
    while max(levels[-1]) > SMALLEST_LEVEL:
        levels.append((-(-levels[-1][0] // 2), -(-levels[-1][1] // 2)))
    for depth, (columns, rows) in enumerate(levels):
        whole, one_tile = f"full/{columns},{rows}", max(columns, rows) <= TILE
        largest = ["full/max", whole] if one_tile else ["full/max"]
        yield [whole] if depth else largest, depth, ()
        scale = 2**depth
        for top, left in product(range(0, rows, TILE), range(0, columns, TILE)):
            right, bottom = min(left + TILE, columns), min(top + TILE, rows)
            x, y = left * scale, top * scale
            region = f"{x},{y},{min(right * scale, width) - x},{min(bottom * scale, height) - y}"
            if not one_tile:
                yield [f"{region}/{right - left},{bottom - top}"], depth, (left, top, right, bottom)
    for wanted in THUMBNAIL_WIDTHS:
        if wanted <= width:
            depth = max(n for n, (columns, _) in enumerate(levels) if columns >= wanted)
            yield [f"full/{wanted},"], depth, (wanted, max(round(height * wanted / width), 1))


def _cut(levels: list[Pixels], depth: int, shape: tuple[int, ...]) -> Pixels:
    match shape:
        case left, top, right, bottom:
            return levels[depth][top:bottom, left:right]
        case _, _:
            return np.asarray(cv2.resize(levels[depth], shape, interpolation=cv2.INTER_AREA))
    return levels[depth]


def encode_jpeg(pixels: Pixels, **metadata: Any) -> bytes:
    """Return a JPEG file. Only Pillow writes `metadata`, but it copies the pixels first."""
    if not any(metadata.values()):
        return bytes(imagecodecs.jpeg8_encode(np.ascontiguousarray(pixels), level=JPEG_QUALITY))
    encoded = io.BytesIO()
    Image.fromarray(pixels).save(encoded, "JPEG", quality=JPEG_QUALITY, **metadata)
    return encoded.getvalue()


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
