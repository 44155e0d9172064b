"""Unpacking a ZIP file into a scratch folder, within limits."""

import shutil
import zlib
from collections.abc import Collection
from contextlib import suppress
from functools import partial
from lzma import LZMAError
from pathlib import Path, PurePosixPath, PureWindowsPath
from urllib.parse import unquote
from zipfile import BadZipFile, ZipFile, ZipInfo

from georges_plugin.errors import NO_ROOM, DiskFullError, InputError
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES, TIFF_SUFFIXES
from georges_plugin.sources.listing import SYSTEM_FOLDERS
from georges_plugin.sources.packages.zip_names import decode_member_names
from georges_plugin.storage.limits import (
    MAX_EXPANSION,
    MAX_MEMBER_BYTES,
    MAX_MEMBERS,
    MAX_UNPACKED_BYTES,
    SMALL_ARCHIVE_BYTES,
)
from georges_plugin.storage.scratch import Scratch

END_RECORD, LONG_END_RECORD = b"PK\5\6", b"PK\6\6"
TAIL_BYTES = 66_000  # the end records, and the longest comment
FEW_TIFFS, DESCRIBING = 3, 8
DAMAGE = (BadZipFile, zlib.error, LZMAError, EOFError, NotImplementedError, ValueError)


class Unpacked:
    """The members of `archive` lie in `folder`, until `close` or until nothing refers to this.

    A member that is damaged is left empty, and `damaged` says why. To `peek`, the images are
    `left_empty` too, but for a few TIFF files, which may each hold a whole book.
    """

    def __init__(self, archive: Path, peek: bool = False) -> None:
        self.archive, self.damaged = archive, dict[Path, str]()
        with _opened(archive) as zipped:
            members = _members(archive, zipped)
            self._scratch = Scratch()
            self.folder = self._scratch.folder
            self.left_empty = {self.folder / name for name in _images(members)} if peek else set()
            try:
                self._unpack(zipped, members)
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        self._scratch.close()

    def shown(self, text: str) -> str:
        """Return a message with the archive's path in place of the scratch folder's."""
        return text.replace(str(self.folder), str(self.archive))

    def _unpack(self, zipped: ZipFile, members: dict[PurePosixPath, ZipInfo]) -> None:
        needed = sum(
            member.file_size
            for name, member in members.items()
            if self.folder / name not in self.left_empty
        )
        if needed > shutil.disk_usage(self.folder).free:
            cause = f"needs {needed / 1e9:.1f} GB to unpack; set TMPDIR to a folder with room"
            raise DiskFullError(self.archive, cause)
        for name, member in members.items():
            target = self.folder / name
            try:
                target.parent.mkdir(parents=True, exist_ok=True)
                # Always a plain file, also for a link; and zipfile stops at the stated size.
                with target.open("xb") as file:
                    if target in self.left_empty:
                        continue
                    try:
                        with zipped.open(member) as packed:
                            shutil.copyfileobj(packed, file)
                    except (*DAMAGE, OSError) as error:
                        if getattr(error, "errno", None):  # bzip2 reports damage without one
                            raise
                        file.truncate(0)
                        self.damaged[target] = f"cannot be unpacked: {error}"
            except OSError as error:
                cause = f"cannot unpack {name}: {error.strerror or error}"
                if error.errno in NO_ROOM:
                    cause += "; set TMPDIR to a folder with room"
                    raise DiskFullError(self.archive, cause) from error
                raise InputError(self.archive, cause) from error


def _images(members: Collection[PurePosixPath]) -> list[PurePosixPath]:
    tiffs = sum(name.suffix.lower() in TIFF_SUFFIXES for name in members)
    suffixes = IMAGE_SUFFIXES - TIFF_SUFFIXES if tiffs <= FEW_TIFFS else IMAGE_SUFFIXES
    return [name for name in members if name.suffix.lower() in suffixes]


def _read_descriptions(zipped: ZipFile) -> str:
    """Return the starts of an archive's first XML files."""
    texts = []
    for member in [m for m in zipped.filelist if m.filename.lower().endswith(".xml")][:DESCRIBING]:
        with suppress(*DAMAGE, OSError, RuntimeError), zipped.open(member) as file:
            texts.append(unquote(file.read(TAIL_BYTES).decode("utf-8", "replace")))
    return " ".join(texts)


def member_names(archive: Path) -> list[PurePosixPath]:
    with _opened(archive) as zipped:
        return list(_members(archive, zipped))


def _opened(archive: Path) -> ZipFile:
    try:
        _check_count(archive, _read_member_count(archive))
        return ZipFile(archive)
    except OSError as error:
        raise InputError(archive, f"cannot read: {error.strerror}") from error
    except DAMAGE:
        raise InputError(archive, "not a ZIP file, or a damaged one") from None


def _read_member_count(archive: Path) -> int:
    """Return the count at the file's end, since zipfile would first read every member's entry."""
    with archive.open("rb") as file:
        file.seek(max(archive.stat().st_size - TAIL_BYTES, 0))
        before, found, record = file.read().rpartition(END_RECORD)
    count = int.from_bytes(record[6:8], "little") if found else 0
    if count == 0xFFFF and LONG_END_RECORD in before:
        return int.from_bytes(before.rpartition(LONG_END_RECORD)[2][28:36], "little")
    return count


def _check_count(archive: Path, count: int) -> None:
    if count > MAX_MEMBERS:
        raise InputError(archive, f"is over the limit of {MAX_MEMBERS:,} members")


def _members(archive: Path, zipped: ZipFile) -> dict[PurePosixPath, ZipInfo]:
    _check_count(archive, len(zipped.filelist))
    members = {}
    titles = decode_member_names(zipped.filelist, partial(_read_descriptions, zipped))
    for member, title in zip(zipped.filelist, titles, strict=True):
        name = PurePosixPath(title.replace("\\", "/"))
        if name.is_absolute() or ".." in name.parts or PureWindowsPath(name).is_absolute():
            raise InputError(archive, f"its member {title} points outside the archive")
        if (
            title.endswith(("/", "\\"))
            or any(map(SYSTEM_FOLDERS.fullmatch, name.parts))
            or not name.parts
        ):
            continue
        if name in members:
            raise InputError(archive, f"has two members named {name}")
        if member.flag_bits & 1:
            raise InputError(archive, "needs a password; unpack it and give the folder")
        if member.file_size > MAX_MEMBER_BYTES:
            limit = f"{MAX_MEMBER_BYTES // 10**9} GB"
            raise InputError(archive, f"its member {name} is over the limit of {limit}")
        members[name] = member
    size = sum(member.file_size for member in members.values())
    allowed = max(MAX_EXPANSION * archive.stat().st_size, SMALL_ARCHIVE_BYTES)
    if size > (allowed := min(allowed, MAX_UNPACKED_BYTES)):
        raise InputError(
            archive,
            f"unpacks to {size / 1e9:.1f} GB, over the limit of {allowed / 1e9:.1f} GB for a "
            "file of its size; unpack it and give the folder",
        )
    return members
