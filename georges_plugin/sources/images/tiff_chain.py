"""The chain of directories in a TIFF, followed past those that are damaged."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import tifffile

from georges_plugin.errors import InputError
from georges_plugin.storage.limits import MAX_FRAMES

REDUCED_OR_MASK = 0b101  # bits of the tag NewSubfileType
NO_ROOM = 1024  # bytes, too few for a page


def read_frame_sizes(path: Path, tiff: Any) -> dict[int, tuple[int, int] | None]:
    """Return the size of each frame that is no mask or flagged copy. A damaged one has none.

    A directory without tags is a slip of some capture software, unless it stands for lost data.
    """
    sizes: dict[int, tuple[int, int] | None] = {}
    used, is_lost = 0, False
    for frame, (offset, tags, following) in enumerate(_walk_directories(tiff)):
        if frame == MAX_FRAMES:
            raise InputError(path, f"is over the limit of {MAX_FRAMES:,} frames")
        if tags == 0 and (following or tiff.filehandle.size - used < NO_ROOM):
            continue
        try:
            tiff.filehandle.seek(offset)
            page = tifffile.TiffPage(tiff, index=frame)
            size = int(page.imagewidth), int(page.imagelength)
            is_page = not page.subfiletype & REDUCED_OR_MASK
        except Exception:  # tifffile raises nearly anything on a damaged directory
            size = 0, 0
        if min(size) > 0:
            sizes |= {frame: size} if is_page else {}
            used, is_lost = max(used, offset, _find_end(page)), False
        elif not (is_lost and tags is None):  # where a damaged directory points is mere chance
            sizes[frame], is_lost = None, True
    return sizes


def _walk_directories(tiff: Any) -> Iterator[tuple[int, int | None, int]]:
    """Yield each directory's place, its number of tags if readable, and the next one's place."""
    file, form = tiff.filehandle, tiff.tiff
    offset, seen = tiff.pages.first.offset, set()
    while offset and offset not in seen:
        seen.add(offset)
        tags, following = None, 0
        with suppress(struct.error, OSError, OverflowError, ValueError):
            file.seek(offset)
            (tags,) = struct.unpack(form.tagnoformat, file.read(form.tagnosize))
            file.seek(offset + form.tagnosize + tags * form.tagsize)
            (following,) = struct.unpack(form.offsetformat, file.read(form.offsetsize))
        yield offset, tags, following
        offset = following


def _find_end(page: Any) -> int:
    """Return where the last of a frame's pixels and tags lie."""
    ends = [tag.valueoffset + tag.valuebytecount for tag in page.tags]
    with suppress(TypeError):
        ends += [a + b for a, b in zip(page.dataoffsets, page.databytecounts, strict=False)]
    return int(max(ends))
