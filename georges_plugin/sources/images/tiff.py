"""TIFF, by tifffile and imagecodecs."""

import logging
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import tifffile
from PIL import Image
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, PLANARCONFIG

from georges_plugin.errors import InputError
from georges_plugin.sources.images import common, tiff_parts
from georges_plugin.sources.images.copies import could_be_copies, show_the_same
from georges_plugin.sources.images.header import Header
from georges_plugin.sources.images.holding import Holder
from georges_plugin.sources.images.libtiff import collect_errors
from georges_plugin.sources.images.orientation import as_stored
from georges_plugin.sources.images.rights import ARTIST, COPYRIGHT, IPTC, XMP, read_rights
from georges_plugin.sources.images.samples import (
    CHANNELS,
    Raster,
    as_raster,
    deep_to_srgb,
    to_8_bits,
)
from georges_plugin.sources.images.tiff_chain import read_frame_sizes

ORIENTATION, ICC_PROFILE = 274, 34675
PER_INCH = {2: 1, 3: 2.54}  # by the tag ResolutionUnit
MODES = {
    PHOTOMETRIC.MINISWHITE: "L",
    PHOTOMETRIC.MINISBLACK: "L",
    PHOTOMETRIC.RGB: "RGB",
    PHOTOMETRIC.PALETTE: "RGB",
    PHOTOMETRIC.SEPARATED: "CMYK",
}
ALPHAS = {EXTRASAMPLE.ASSOCALPHA: "premultiplied", EXTRASAMPLE.UNASSALPHA: "straight"}
# Pillow's libtiff has long read these, with all the slips of old scanners.
FOR_LIBTIFF = COMPRESSION.OJPEG, *tiff_parts.FAX

# Without a handler, its notes on odd tags go to stderr, where any line fails a Goobi step.
logging.getLogger("tifffile").addHandler(logging.NullHandler())


@contextmanager
def _file(path: Path, file: BinaryIO) -> Iterator[Any]:
    with tifffile.TiffFile(file, is_ome=False, is_lsm=False) as tiff:
        if not tiff.pages:
            raise InputError(path, "not an image, or a damaged one")
        yield tiff


_opened = Holder(_file).opened


def frames(path: Path) -> list[int]:
    """Return the frames that are pages: never a mask or a reduced copy, flagged so or not.

    A damaged frame counts, so that it fails by name; so does the first of those that are cut off.
    """
    with _opened(path, 0) as tiff:
        sizes = read_frame_sizes(path, tiff)
    pages: list[int] = []
    for before, (frame, size) in zip([0, *sizes], sizes.items(), strict=False):
        last = sizes[pages[-1]] if pages else None
        if size and last and could_be_copies(last, size) and _are_copies(path, before, frame):
            pages[-1] = frame if size > last else pages[-1]
        else:
            pages.append(frame)
    return pages or [0]


def _are_copies(path: Path, *frames: int) -> bool:
    try:
        for frame in frames:
            header(path, frame)
        return show_the_same(*(pixels(path, frame).image for frame in frames))
    except Exception:  # a damaged frame counts as a page, and fails alone
        return False


def _frame(tiff: Any, path: Path, frame: int) -> Any:
    try:
        page = tiff.pages[frame]
    except IndexError:
        cause = f"the file is cut short or damaged after {frame} frame(s)"
        raise InputError(path, cause) from None
    if not (page.imagewidth and page.imagelength):
        raise InputError(path, f"the directory of frame {frame + 1} is damaged")
    return page


def header(path: Path, frame: int) -> Header:
    with _opened(path, frame) as tiff:
        page = _frame(tiff, path, frame)
        tiff_parts.check_limits(path, page)
        tags = {
            tag.code: _raw(tiff, tag)
            for source in (tiff.pages.first, page)  # a volume often names its owner only once
            for tag in source.tags
            if tag.code in (ARTIST, COPYRIGHT, XMP, IPTC)
        }
        scale = PER_INCH.get(page.resolutionunit, 0)
        across, down = (
            scale * n / max(d, 1) for n, d in (page.tags.valueof(t, (0, 1))[:2] for t in (282, 283))
        )
        size, orientation = (page.imagewidth, page.imagelength), page.tags.valueof(ORIENTATION, 1)
        return Header.of(path, size, (across, down or across), int(orientation), read_rights(tags))


def _raw(tiff: Any, tag: Any) -> bytes:
    tiff.filehandle.seek(tag.valueoffset)
    return bytes(tiff.filehandle.read(tag.valuebytecount))


def pixels(path: Path, frame: int) -> Raster:
    with _opened(path, frame) as tiff:
        page = _frame(tiff, path, frame)
        damage = tiff_parts.check_parts(path, page)
        mode, is_lab = MODES.get(page.photometric), page.photometric == PHOTOMETRIC.CIELAB
        if page.compression == COMPRESSION.JPEG and page.samplesperpixel > 1:
            mode = (mode or "RGB") if page.planarconfig == PLANARCONFIG.CONTIG else None
        if page.compression in FOR_LIBTIFF or not (mode or is_lab):
            with collect_errors() as errors:
                turned = common.pixels(path, 0, _make_start(tiff, page))
            if any(b"Decode" in routine or b"Fill" in routine for routine in errors):
                damage = "its compressed data is corrupt"
            samples = as_stored(turned.samples, page.tags.valueof(ORIENTATION, 1))
            return turned._replace(samples=samples, damage=damage)
        planes = page.asarray(squeeze=False, maxworkers=1)[:, 0]
        samples = planes[0] if len(planes) == 1 else np.moveaxis(planes[..., 0], 0, 2)
        raster = _interpreted(page, samples, mode) if mode else _from_lab(samples)
        return raster._replace(damage=damage or tiff_parts.find_gaps(page, planes))


def _make_start(tiff: Any, page: Any) -> bytes:
    """Return first bytes that lead to this frame, since Pillow would read all before it."""
    tiff.filehandle.seek(0)
    form = tiff.tiff
    return bytes(tiff.filehandle.read(form.offsetsize)) + struct.pack(
        form.offsetformat, page.offset
    )


def _interpreted(page: Any, samples: np.ndarray, mode: str) -> Raster:
    icc, bits = page.tags.valueof(ICC_PROFILE), page.bitspersample
    alpha = ALPHAS.get(page.extrasamples[0]) if page.extrasamples else None
    if page.photometric == PHOTOMETRIC.PALETTE:
        colours = (page.colormap.T >> (8 if page.colormap.max() > 255 else 0)).astype(np.uint8)
        rest = to_8_bits(samples[..., 1:], bits)
        return as_raster(np.dstack([colours[samples[..., 0].astype(int)], rest]), mode, icc, alpha)
    if samples.shape[2] < CHANNELS[mode]:
        mode = "L"
    if page.photometric == PHOTOMETRIC.MINISWHITE:
        plain = to_8_bits(samples, bits)
        return as_raster(np.dstack([~plain[..., 0], plain[..., 1:]]), mode, icc, alpha)
    if (converted := deep_to_srgb(samples, bits, mode, icc)) is not None:
        return as_raster(converted, mode, None, None)
    if samples.dtype == np.uint16 and samples.shape[2] > 1:
        # Cut, not rounded: stored cases know their pages by a hash of exactly these greys.
        samples, bits = (samples >> (bits - 8)).astype(np.uint8), 8
    return as_raster(to_8_bits(samples, bits), mode, icc, alpha)


def _from_lab(samples: np.ndarray) -> Raster:
    """Return CIELAB samples, whose a and b are signed, as RGB."""
    eight = (samples[..., :3] >> 8 * (samples.itemsize - 1)).astype(np.uint8)
    lab = Image.frombytes("LAB", eight.shape[1::-1], eight.tobytes())
    return Raster(np.asarray(lab.convert("RGB")), "RGB")
