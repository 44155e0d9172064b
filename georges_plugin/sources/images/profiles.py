"""ICC profiles. Browsers show our output as sRGB."""

import io
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageCms

from georges_plugin.model.arrays import Pixels

# Adobe RGB's greys are within this of sRGB's, which the triple absorbs.
CLOSE_GREYS = 10
SMOOTH_STEP = 6  # the most greys of sRGB that one 8-bit step may span


class ColourProfile(NamedTuple):
    """If a profile `keeps_greys`, converting may wait, and a grey page never needs it.

    `bands`: its shadows need more than 8 bits.
    """

    transform: ImageCms.ImageCmsTransform
    keeps_greys: bool
    bands: bool


@lru_cache(maxsize=8)
def read_profile(data: bytes, mode: str) -> ColourProfile | None:
    """Return the profile, or None if it is sRGB, is damaged, or is for another mode."""
    try:
        profile = ImageCms.ImageCmsProfile(io.BytesIO(data))
        if (profile.profile.profile_description or "").startswith("sRGB"):
            return None
        transform = ImageCms.buildTransform(profile, ImageCms.createProfile("sRGB"), mode, "RGB")
    except (ImageCms.PyCMSError, OSError, ValueError):
        return None
    ramp = Image.linear_gradient("L").resize((1, 256))
    shown = np.asarray(transform.point(ramp.convert(mode)), dtype=int)
    drift = np.abs(shown - np.asarray(ramp)[..., None]).max()
    bands = np.diff(shown, axis=0).max() > SMOOTH_STEP
    return ColourProfile(transform, mode != "CMYK" and drift <= CLOSE_GREYS, bands)


def to_srgb(pixels: Pixels, profile: ColourProfile) -> Pixels:
    return np.asarray(profile.transform.point(Image.fromarray(pixels))) if pixels.size else pixels
