"""Writing files and folders so that they appear whole or not at all."""

import ctypes
import json
import os
import shutil
import time
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from georges_plugin.errors import write_error

DRAFT_PREFIX = ".georges-draft-"
STALE_SECONDS = 3600
AT_FDCWD, RENAME_EXCHANGE = -100, 2


@contextmanager
def staged(path: Path, *, folder: bool = False, durable: bool = False) -> Iterator[Path]:
    """Yield a draft beside `path` to write to; on success it takes the place of `path`.

    A folder keeps the files that the draft has no new version of. A `durable` file is on the disk
    before it takes that place, so that a power cut leaves the old one or the new one.
    """
    draft = path.with_name(f"{DRAFT_PREFIX}{uuid.uuid4().hex}")
    try:
        (draft if folder else path.parent).mkdir(parents=True, exist_ok=True)
        yield draft
        if durable:
            _sync(draft)
        if folder and path.is_dir():
            _update_folder(draft, path)
        else:
            draft.replace(path)
    except OSError as error:
        raise write_error(path, error) from error
    finally:
        if folder:
            shutil.rmtree(draft, ignore_errors=True)
        else:
            with suppress(OSError):
                draft.unlink()


def _sync(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def _update_folder(draft: Path, folder: Path) -> None:
    """Swap the folders in one step where the system can, and else replace file by file."""
    new = _files(draft)
    with suppress(OSError):
        for name in _files(folder) - new:
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            os.link(folder / name, draft / name, follow_symlinks=False)
        if _swap(draft, folder):
            return
    for name in sorted(new, key=lambda name: name.suffix == ".json"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (draft / name).replace(folder / name)


def replace_folder(draft: Path, folder: Path) -> None:
    """Put a finished draft, once it is on the disk, in a folder's place. Nothing old is kept there.

    The old folder is left beside the draft's former place, for the caller to delete.
    """
    try:
        for name in _files(draft):
            _sync(draft / name)
        if not folder.exists():
            draft.rename(folder)
        elif not _swap(draft, folder):
            old = folder.rename(draft.with_name(f"{draft.name}.old"))
            try:
                draft.rename(folder)
            except BaseException:
                old.rename(folder)
                raise
    except OSError as error:
        raise write_error(folder, error) from error


def _swap(one: Path, other: Path) -> bool:
    """Exchange two folders in one step, and return whether the system could."""
    with suppress(OSError, AttributeError, TypeError):
        swap = ctypes.CDLL(None).renameat2
        return bool(swap(AT_FDCWD, bytes(one), AT_FDCWD, bytes(other), RENAME_EXCHANGE) == 0)
    return False


def _files(folder: Path) -> set[Path]:
    return {
        Path(top, name).relative_to(folder) for top, _, names in os.walk(folder) for name in names
    }


def write_bytes(path: Path, data: bytes, *, durable: bool = False) -> None:
    with staged(path, durable=durable) as draft:
        draft.write_bytes(data)


def write_json(path: Path, value: Any, indent: int | None = 2, *, durable: bool = False) -> None:
    write_bytes(path, _encoded(value, indent), durable=durable)


def write_together(files: Mapping[Path, Any]) -> None:
    """Write JSON files that must match. All are on the disk before any takes its place."""
    with ExitStack() as drafts:
        for path, value in reversed(list(files.items())):  # the stack unwinds last to first
            draft = drafts.enter_context(staged(path))
            draft.write_bytes(_encoded(value, 2))
            _sync(draft)


def _encoded(value: Any, indent: int | None) -> bytes:
    try:
        data = json.dumps(value, ensure_ascii=False, indent=indent).encode()
    except UnicodeEncodeError:  # a file name that is not Unicode survives only as an escape
        data = json.dumps(value, indent=indent).encode()
    return data + b"\n"


def clear_drafts(folder: Path, pattern: str = "") -> None:
    """Remove what a killed run left in the folder, or in the subfolders that match."""
    for draft in folder.glob(f"{pattern}{DRAFT_PREFIX}*"):
        shutil.rmtree(draft, ignore_errors=True)
        with suppress(OSError):
            draft.unlink()


def clear_stale_drafts(folder: Path) -> None:
    """Remove the drafts that nobody has written to for long, in a folder that no run locks."""
    with suppress(OSError):
        for draft in folder.glob(f"{DRAFT_PREFIX}*"):
            with suppress(OSError):
                if time.time() - draft.stat().st_mtime > STALE_SECONDS:
                    draft.unlink()


def is_torn(path: Path) -> bool:
    """Return whether a JSON file is as a power cut leaves one: empty, cut short or zeroed."""
    try:
        data = path.read_bytes()
    except OSError:
        return False
    try:
        json.loads(data)
    except (ValueError, RecursionError):
        return data[:1] in b"{\0"
    return False


def link_or_copy(source: Path, target: Path) -> None:
    """Give a file that is never rewritten a second name."""
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
