"""Telling a whole download from one that broke off, where the server gave no length."""

from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.sources.images.decoding import decode, read_header, signed_format
from georges_plugin.sources.ocr.reader import read_start, starts_as_ocr
from georges_plugin.storage.atomic import is_torn

# How JPEG, PNG and JPEG 2000 begin and end.
ENDINGS = {
    (b"\xff\xd8\xff", b"\0\0\0\x0cjP  ", b"\xff\x4f\xff\x51"): b"\xff\xd9",
    (b"\x89PNG",): b"IEND\xaeB`\x82",
}
OTHER_BEGINNINGS = (b"RIFF", b"GIF8", b"BM", b"\x1f\x8b")
TAIL_BYTES = 4096


def check_image(path: Path, *, is_new: bool = False) -> None:
    """Refuse a damaged image. Only one that lacks its ending, or cannot have one, is decoded."""
    header = read_header(path, 0)
    with path.open("rb") as file:
        start = file.read(8)
        file.seek(max(path.stat().st_size - TAIL_BYTES, 0))
        tail = file.read().rstrip(b"\0\r\n ")
    ending = next((end for starts, end in ENDINGS.items() if start.startswith(starts)), None)
    if not tail.endswith(ending) if ending else is_new:
        damage = decode(path, 0, header).damage
        if damage and ending:
            raise InputError(path, damage)


def begins_well(path: Path) -> bool:
    """Return whether an unusable reply starts as an image, OCR or JSON, not as an error page."""
    with path.open("rb") as file:
        start = file.read(8)
    is_signed = signed_format(path) or start.startswith(OTHER_BEGINNINGS)
    return bool(is_signed) or starts_as_ocr(read_start(path)) or is_torn(path)
