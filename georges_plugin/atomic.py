"""Writing files and folders so that they appear whole or not at all."""

import json
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from georges_plugin.errors import OutputError


@contextmanager
def staged(path: Path, *, folder: bool = False) -> Iterator[Path]:
    """Yield a draft beside `path` to write to; on success it takes the place of `path`."""
    draft = path.with_name(f".georges-{uuid.uuid4().hex}")
    old = draft.with_suffix(".old")
    try:
        (draft if folder else path.parent).mkdir(parents=True, exist_ok=True)
        yield draft
        if folder and path.is_dir():
            path.rename(old)
        draft.replace(path)
    except OSError as error:
        raise OutputError(path, f"cannot write: {error.strerror or error}") from error
    finally:
        for leftover in (draft, old):
            shutil.rmtree(leftover, ignore_errors=True)
            with suppress(OSError):
                leftover.unlink()


def write_bytes(path: Path, data: bytes) -> None:
    with staged(path) as draft:
        draft.write_bytes(data)


def write_json(path: Path, value: Any, indent: int | None = 2) -> None:
    text = json.dumps(value, ensure_ascii=False, indent=indent) + "\n"
    write_bytes(path, text.encode("utf-8", "replace"))
