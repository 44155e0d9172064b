"""One run at a time in a published folder."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import Timeout

from georges_plugin.errors import OutputError, write_error
from georges_plugin.model.folder import FOLDERS, STATE_FOLDER
from georges_plugin.storage.atomic import clear_drafts
from georges_plugin.storage.locks import make_lock, marker_path

# Long enough for the workers of a killed run to notice, and let go.
LOCK_PATIENCE_SECONDS = 1


@contextmanager
def claim(output: Path, is_temporary: bool = False) -> Iterator[None]:
    """Keep other runs out of the folder, and clear away the drafts that a killed one left.

    A folder that `is_temporary` is deleted afterwards, with all that is in it.
    """
    is_new, state = not output.exists(), output / STATE_FOLDER
    try:
        state.mkdir(parents=True, exist_ok=True)
        lock = make_lock(state / "lock")
        lock.acquire(LOCK_PATIENCE_SECONDS)
    except Timeout:
        raise OutputError(output, _name_holder(marker_path(state / "lock"))) from None
    except OSError as error:
        raise write_error(output, error) from error
    try:
        _clear_drafts(output)
        yield
    except BaseException:
        _clear_drafts(output)
        raise
    finally:
        is_unused = is_new and list(output.iterdir()) == [state] and not (state / "pages").exists()
        if is_unused or is_temporary:
            shutil.rmtree(output, ignore_errors=True)
        lock.release()


def _name_holder(marker: Path) -> str:
    if not marker.exists():
        return "another run is writing to it"
    return (
        f"its disk has no locks, and {marker} marks it as in use; "
        "if no run is writing to it, delete that file"
    )


def _clear_drafts(output: Path) -> None:
    for folder in (
        "",
        "images/",
        "search/",
        "contents/pdf/",
        "text/*/",
        "iiif/*/",
        "original/*/",
        f"{STATE_FOLDER}/",
        f"{STATE_FOLDER}/*/",
        *(f"{f}/" for f in FOLDERS),
    ):
        clear_drafts(output, folder)
