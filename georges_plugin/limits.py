"""The largest inputs accepted. A broadsheet at 600 dpi has about 250 million pixels."""

from pathlib import Path

from georges_plugin.errors import InputError

MAX_PIXELS = 800_000_000
MAX_SIDE = 65_000  # JPEG can hold no more
MAX_FRAMES = 10_000
MAX_TEXT_BYTES = 256_000_000
MAX_NESTING = 256  # libxml2's own limit
MAX_JSON_NESTING = 100


def read_limited(path: Path) -> bytes:
    """The content of an OCR, METS or JSON file."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(path, "is not a file")
        if path.stat().st_size > MAX_TEXT_BYTES:
            raise InputError(path, f"is over the limit of {MAX_TEXT_BYTES // 10**6} MB")
        return path.read_bytes()
    except OSError as error:
        raise InputError(path, f"cannot read: {error.strerror}") from error
