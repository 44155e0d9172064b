"""The fingerprints that release 0.1 gave to scans. It decoded everything with Pillow."""

import hashlib
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image, ImageOps

from georges_plugin.sources.images.common import opened
from georges_plugin.sources.images.libtiff import collect_errors
from georges_plugin.sources.images.profiles import read_profile

SAME_EVER_SINCE = "JPEG"


def early_fingerprints(path: Path, frame: int) -> set[str]:
    """Return them with and without the ICC profile, which only some Pillows read in JPEG 2000."""
    # What Pillow cannot decode was never taught. It warns of odd metadata on stderr.
    with suppress(Exception), warnings.catch_warnings(action="ignore"), opened(path, frame) as scan:
        if scan.format == SAME_EVER_SINCE:
            return set()
        with collect_errors():
            scan.load()
        if scan.format != "TIFF" and "exif" in scan.info:
            ImageOps.exif_transpose(scan, in_place=True)
        icc, forms = scan.info.get("icc_profile"), [plain := _plain(scan)]
        profile = read_profile(icc, plain.mode) if isinstance(icc, bytes) else None
        if profile and not profile.keeps_greys:
            forms.append(profile.transform.point(plain))
        greys = (form.convert("RGB") if form.mode == "CMYK" else form for form in forms)
        return {hashlib.sha256(form.convert("L").tobytes()).hexdigest() for form in greys}
    return set()


def _plain(image: Image.Image) -> Image.Image:
    plain = _to_8_bits(image) if image.mode.startswith(("I", "F")) else image
    mode = "L" if plain.mode in ("1", "L", "LA") else "RGB"
    if plain.has_transparency_data:
        plain = Image.alpha_composite(Image.new("RGBA", plain.size, "white"), plain.convert("RGBA"))
    return plain if plain.mode in (mode, "CMYK") else plain.convert(mode)


def _to_8_bits(image: Image.Image) -> Image.Image:
    values, tags = np.nan_to_num(np.asarray(image, np.float32)), getattr(image, "tag_v2", {})
    if image.mode.startswith("I;16"):
        white = 4095 if tags.get(ExifTags.Base.BitsPerSample) == (12,) else 65535
    else:
        white = next((top for top in (1, 255, 65535) if values.max() <= 1.1 * top), 2**31 - 1)
    values = np.rint(values.clip(0, white) * (255 / white)).astype(np.uint8)
    is_inverted = tags.get(ExifTags.Base.PhotometricInterpretation) == 0
    return Image.fromarray(255 - values if is_inverted else values)
