"""From the samples of any depth and colour model that a decoder gives, to 8-bit grey or RGB."""

from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from georges_plugin.model.arrays import Pixels
from georges_plugin.sources.images.profiles import read_profile

CHANNELS = {"L": 1, "RGB": 3, "CMYK": 4}


class Raster(NamedTuple):
    """A raster has 8-bit samples as they are stored, in L, RGB or CMYK, with any ICC profile.

    `damage` says what is wrong with a file that could be decoded all the same.
    """

    samples: Pixels
    mode: str
    icc: bytes | None = None
    damage: str | None = None

    @property
    def image(self) -> Image.Image:
        data: Any = np.ascontiguousarray(self.samples)
        return Image.frombuffer(self.mode, data.shape[1::-1], data, "raw", self.mode, 0, 1)


def to_8_bits(samples: np.ndarray, bits: int) -> Pixels:
    """Return unsigned samples scaled to 8 bits. Other kinds state no range, so it is inferred."""
    if samples.dtype == np.uint8 and bits == 8:
        return samples
    if samples.dtype.kind in "ub" and bits <= 16:
        table = np.rint(np.arange(2**16, dtype=np.float32) * (255 / (2**bits - 1))).clip(0, 255)
        return np.asarray(table.astype(np.uint8)[samples.view("u1") if bits == 1 else samples])
    values = np.nan_to_num(samples.astype(np.float32))
    tops = 1, 255, 32767 if samples.dtype == np.int16 else 65535, 65535, 2**31 - 1
    white = next((top for top in tops if values.max() <= 1.1 * top), 2**32 - 1)
    return np.asarray(np.rint(values.clip(0, white) * (255 / white)), np.uint8)


def as_raster(samples: Pixels, mode: str, icc: bytes | None, alpha: str | None) -> Raster:
    """Return `samples` of rows by columns by channels as a raster. `alpha` says if `straight` or
    `premultiplied` opacity follows the colours.
    """
    count = CHANNELS[mode]
    colours = samples[..., :count]
    if alpha and samples.shape[2] > count:
        opacity = samples[..., count, None].astype(np.uint16)
        own = colours if alpha == "premultiplied" else (colours * opacity + 127) // 255
        colours = np.minimum(own + (0 if mode == "CMYK" else 255 - opacity), 255).astype(np.uint8)
    return Raster(colours if count > 1 else colours[..., 0], mode, icc)


def deep_to_srgb(samples: np.ndarray, bits: int, mode: str, icc: bytes | None) -> Pixels | None:
    """Return deep samples in sRGB, if their profile is so linear that 8 bits would band."""
    deep = samples.dtype == np.uint16 and mode != "CMYK" and samples.shape[2] == CHANNELS[mode]
    if not (deep and icc and (profile := read_profile(icc, mode)) and profile.bands):
        return None
    import imagecodecs

    converted = imagecodecs.cms_transform(
        np.ascontiguousarray(samples if mode == "RGB" else samples[..., 0]) << (16 - bits),
        icc,
        imagecodecs.cms_profile("srgb"),
        colorspace="rgb" if mode == "RGB" else "gray",
        outcolorspace="rgb",
        flags=imagecodecs.CMS.FLAGS.NOOPTIMIZE,
    )
    return to_8_bits(converted[..., : CHANNELS[mode]], 16)
