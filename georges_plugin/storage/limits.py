"""The largest inputs accepted. A broadsheet at 600 dpi has about 250 million pixels."""

import gzip
import zlib
from pathlib import Path

from georges_plugin.errors import InputError

MAX_PIXELS = 800_000_000
MAX_SIDE = 65_000  # JPEG can hold no more
MAX_SAMPLES = 8  # a pixel
MAX_BLOCKS = 4_000_000  # the tiles, strips or code blocks of one image
MAX_FRAMES = 10_000
MAX_SETTINGS_BYTES = 100_000
MAX_TEXT_BYTES = 256_000_000
MAX_NESTING = 256  # libxml2's own limit
MAX_JSON_NESTING = 100
# Of a ZIP file. Scans hardly shrink, so only a small one may unpack to many times its size.
MAX_MEMBERS = 50_000
MAX_MEMBER_BYTES, MAX_UNPACKED_BYTES = 4 * 10**9, 200 * 10**9
MAX_EXPANSION, SMALL_ARCHIVE_BYTES = 100, 500 * 10**6


def read_limited(path: Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    """Return the content of an OCR, METS or JSON file, which may be compressed with gzip."""
    too_large = InputError(path, f"is over the limit of {limit / 10**6:g} MB")
    try:
        if path.exists() and not path.is_file():
            raise InputError(path, "is not a file")
        if path.stat().st_size > limit:
            raise too_large
        data = path.read_bytes()
        if data.startswith(b"\x1f\x8b"):
            with gzip.open(path) as file:
                data = file.read(limit + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(path, "is a damaged gzip file") from None
    except OSError as error:
        raise InputError(path, f"cannot read: {error.strerror}") from error
    except ValueError:
        raise InputError(repr(str(path)), "is not a path") from None
    if len(data) > limit:
        raise too_large
    return data
