"""The layers of a page as PDF images."""

import io
import zlib

import imagecodecs
import numpy as np
import pikepdf
from pikepdf import Dictionary, Name, Stream
from PIL import Image
from PIL.TiffImagePlugin import STRIPBYTECOUNTS, STRIPOFFSETS, TiffImageFile

from georges_plugin.model.arrays import Mask, Pixels

JPEG_QUALITY = 80


def stencil(pdf: pikepdf.Pdf, ink: Mask) -> Stream:
    """Return the ink in lossless CCITT Group 4, which Pillow writes only as a TIFF's strip."""
    height, width = ink.shape
    file = io.BytesIO()
    bits = Image.frombytes("1", (width, height), np.packbits(ink, axis=1).tobytes())
    bits.save(file, "TIFF", compression="group4", strip_size=ink.size + 8 * height)
    file.seek(0)
    tags = TiffImageFile(file).tag_v2
    start, length = tags[STRIPOFFSETS][0], tags[STRIPBYTECOUNTS][0]
    return _image(
        pdf,
        file.getvalue()[start : start + length],
        ink.shape,
        ImageMask=True,
        BitsPerComponent=1,
        Filter=Name.CCITTFaxDecode,
        DecodeParms=Dictionary(K=-1, Columns=width, Rows=height),
    )


def sparse(pdf: pikepdf.Pdf, grey: Pixels, is_exact: bool) -> Stream:
    """Return marks on white, which JPEG would blur. Unless it `is_exact`, it has 16 greys."""
    data = grey
    if not is_exact:
        steps = np.pad(grey, ((0, 0), (0, grey.shape[1] % 2)), constant_values=255) >> 4
        data = np.asarray(steps[:, ::2] << 4 | steps[:, 1::2], np.uint8)
    return _image(
        pdf,
        zlib.compress(data.tobytes()),
        grey.shape,
        ColorSpace=Name.DeviceGray,
        BitsPerComponent=8 if is_exact else 4,
        Filter=Name.FlateDecode,
    )


def picture(pdf: pikepdf.Pdf, pixels: Pixels) -> Stream:
    """Return a JPEG image with its colours at full resolution, which thin strokes need."""
    options = {"level": JPEG_QUALITY, "optimize": True, "subsampling": "444"}
    return _image(
        pdf,
        bytes(imagecodecs.jpeg8_encode(pixels, **options)),
        pixels.shape,
        ColorSpace=Name.DeviceRGB if pixels.ndim == 3 else Name.DeviceGray,
        BitsPerComponent=8,
        Filter=Name.DCTDecode,
    )


def _image(pdf: pikepdf.Pdf, data: bytes, shape: tuple[int, ...], **keys: object) -> Stream:
    size = {"Width": shape[1], "Height": shape[0]}
    return pdf.make_stream(data, Type=Name.XObject, Subtype=Name.Image, **size, **keys)
