"""Encoding a page as a plain image file, with the scan's resolution and rights."""

import io
import struct
from typing import Any

from PIL import Image, PngImagePlugin

from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.sources.images.header import METRES_PER_INCH, Header
from georges_plugin.sources.images.rights import EXIF_UUID, XMP, XMP_UUID, Rights
from georges_plugin.sources.images.suffixes import JPEG_SUFFIXES, TIFF_SUFFIXES

Encoding = dict[str, Any]
"""Arguments of Pillow's `save`."""

PNG = {"format": "PNG", "compress_level": 3}
GROUP_4 = {"format": "TIFF", "compression": "group4", "strip_size": 2**30}
ENCODINGS: dict[str, Encoding] = {
    ".png": PNG,
    **{s: {"format": "TIFF", "compression": "tiff_adobe_deflate"} for s in sorted(TIFF_SUFFIXES)},
    **{s: {"format": "JPEG", "quality": 92, "subsampling": 0} for s in sorted(JPEG_SUFFIXES)},
    **{s: {"format": "JPEG2000"} for s in (".jp2", ".jpf", ".jpx")},
    ".webp": {"format": "WEBP", "quality": 92},
}


def encode(pixels: Pixels | Mask, encoding: Encoding, header: Header | None = None) -> bytes:
    options, encoded = dict(encoding), io.BytesIO()
    if header:
        options |= rights_options(header.rights, encoding["format"])
        options |= {"dpi": header.resolution} if header.resolution else {}
    Image.fromarray(pixels).save(encoded, **options)
    data = encoded.getvalue()
    return _with_jp2_boxes(data, header) if header and encoding["format"] == "JPEG2000" else data


def rights_options(rights: Rights, file_format: str) -> Encoding:
    """Return the arguments that make Pillow write the rights into a file of this format."""
    if file_format == "TIFF":
        return {"tiffinfo": rights.tags | ({XMP: rights.xmp} if rights.xmp else {})}
    options: Encoding = {"exif": _exif(rights)} if rights.tags else {}
    if file_format != "PNG":
        return options | ({"xmp": rights.xmp} if rights.xmp else {})
    chunks = PngImagePlugin.PngInfo()
    texts = {"Author": rights.creator, "Copyright": rights.copyright}
    for key, text in texts.items():
        if text:
            chunks.add_text(key, text)
    if rights.xmp:
        chunks.add_itxt("XML:com.adobe.xmp", rights.xmp)
    return options | {"pnginfo": chunks}


def _exif(rights: Rights) -> bytes:
    exif = Image.Exif()
    exif.update(rights.tags)
    return exif.tobytes()


def _with_jp2_boxes(jp2: bytes, header: Header) -> bytes:
    """Return the file with boxes for its resolution and rights, which Pillow does not write."""

    def box(kind: bytes, content: bytes) -> bytes:
        return struct.pack(">I", 8 + len(content)) + kind + content

    start = jp2.index(b"jp2h") - 4
    end = start + int.from_bytes(jp2[start : start + 4])
    inside, after, rights = jp2[start + 8 : end], b"", header.rights
    if header.resolution:
        # Pixels per metre as numerator / denominator * 10 ** exponent, down and then across.
        across, down = (round(dpi * 10) for dpi in header.resolution)
        inch = round(METRES_PER_INCH * 10**5)
        inside += box(b"res ", box(b"resc", struct.pack(">4H2b", down, inch, across, inch, 4, 4)))
    if rights.tags:
        after += box(b"uuid", EXIF_UUID + _exif(rights).removeprefix(b"Exif\0\0"))
    if rights.xmp:
        after += box(b"uuid", XMP_UUID + rights.xmp)
    return jp2[:start] + box(b"jp2h", inside) + after + jp2[end:]
