"""JPEG 2000, by imagecodecs. What it does not report is read from the file's boxes."""

import io
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

import imagecodecs
import numpy as np
from PIL import Image

from georges_plugin.errors import InputError
from georges_plugin.sources.images import codestream
from georges_plugin.sources.images.header import METRES_PER_INCH, Header, check_samples
from georges_plugin.sources.images.rights import EXIF_UUID, XMP, XMP_UUID, read_rights
from georges_plugin.sources.images.samples import Raster, as_raster, deep_to_srgb, to_8_bits

CODESTREAM = codestream.START
SUPERBOXES = (b"jp2h", b"res ")
MAX_BOXES, MAX_BOX_BYTES = 1000, 8_000_000
ENUMERATED, RESTRICTED_ICC, ANY_ICC = 1, 2, 3  # how a colour box gives the colour space
CMYK, CIELAB = 12, 14


class _Box(NamedTuple):
    """Of a long box, `content` is only the beginning."""

    kind: bytes
    start: int
    content: bytes


def _boxes(file: BinaryIO) -> Iterator[_Box]:
    for _ in range(MAX_BOXES):
        begin, head = file.tell(), file.read(8)
        if head.startswith(CODESTREAM):
            yield _Box(b"jp2c", begin, head + file.read(64))
        if len(head) < 8 or head.startswith(CODESTREAM):
            return
        length, kind = struct.unpack(">I4s", head)
        if kind in SUPERBOXES:  # its children follow at once
            continue
        end = begin + (int.from_bytes(file.read(8)) if length == 1 else length)
        start, wanted = file.tell(), 64 if kind == b"jp2c" else MAX_BOX_BYTES
        yield _Box(kind, start, file.read(min(end - start, wanted) if end >= start else wanted))
        if end < start:  # the last box may give no length
            return
        file.seek(end)


def _content(boxes: list[_Box], kind: bytes, prefix: bytes = b"") -> bytes:
    found = (box.content for box in boxes if box.kind == kind and box.content.startswith(prefix))
    return next(found, prefix)[len(prefix) :]


def frames(path: Path) -> list[int]:
    return [0]


def header(path: Path, frame: int) -> Header:
    with path.open("rb") as file:
        boxes = list(_boxes(file))
    size = codestream.read_size(path, _content(boxes, b"jp2c"))
    check_samples(path, int.from_bytes(_content(boxes, b"pclr")[2:3]))
    resolution = None
    if len(stated := _content(boxes, b"resc") or _content(boxes, b"resd")) == 10:
        values = struct.unpack(">4H2b", stated)
        down, across = (
            values[2 * n] / max(values[2 * n + 1], 1) * 10.0 ** values[4 + n] * METRES_PER_INCH
            for n in (0, 1)
        )
        resolution = across, down
    xmp = _content(boxes, b"uuid", XMP_UUID) or _content(boxes, b"xml ")
    tags = {XMP: xmp, **_exif(_content(boxes, b"uuid", EXIF_UUID))}
    return Header.of(path, size, resolution, rights=read_rights(tags))


def _exif(data: bytes) -> dict[int, object]:
    exif = Image.Exif()
    try:
        exif.load(data)
        return dict(exif)
    except Exception:  # damaged metadata never costs a page
        return {}


def pixels(path: Path, frame: int) -> Raster:
    data = bytearray(path.read_bytes())
    boxes = list(_boxes(io.BytesIO(data)))
    start = next(box.start for box in boxes if box.kind == b"jp2c")
    damage = codestream.check_codestream(path, bytes(memoryview(data)[start:]))
    return _decoded(path, data, boxes)._replace(damage=damage)


def _decoded(path: Path, data: bytearray, boxes: list[_Box]) -> Raster:
    icc, space = None, 0
    for box in (box for box in boxes if box.kind == b"colr"):
        if box.content[0] in (RESTRICTED_ICC, ANY_ICC):
            # Some builds of the decoder apply a profile and some do not; this kind, none does.
            icc, data[box.start] = icc or box.content[3:], ANY_ICC
        elif box.content[0] == ENUMERATED:
            space = space or int.from_bytes(box.content[3:7])
    if space == CIELAB:
        raise InputError(path, "is JPEG 2000 in CIELAB, which is not read; save it as RGB")
    samples = np.atleast_3d(imagecodecs.jpeg2k_decode(data, planar=False))
    palette = _content(boxes, b"pclr")
    bits = (palette[3] if palette else _content(boxes, b"jp2c", CODESTREAM)[38]) % 128 + 1
    if samples.dtype.kind == "i":
        samples = (samples.astype(np.int32) + 2 ** (bits - 1)).astype(f"u{samples.itemsize}")
    is_cmyk = samples.shape[2] > 3 and (space == CMYK or (icc or b"")[16:20] == b"CMYK")
    mode = "CMYK" if is_cmyk else "RGB" if samples.shape[2] > 2 else "L"
    if (converted := deep_to_srgb(samples, bits, mode, icc)) is not None:
        return as_raster(converted, mode, None, None)
    if bits > 8 and samples.shape[2] > 1:
        # Not scaled: stored cases know their pages by a hash of exactly these greys.
        halves = samples >> (bits - 9)
        samples, bits = np.minimum((halves + 1) >> 1, 255).astype(np.uint8), 8
    return as_raster(to_8_bits(samples, bits), mode, icc, "straight")
