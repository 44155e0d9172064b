"""One run at a time in a published folder."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from georges_plugin.errors import OutputError
from georges_plugin.model.folder import FOLDERS, STATE_FOLDER
from georges_plugin.storage.atomic import clear_drafts

# Long enough for the workers of a killed run to notice, and let go.
LOCK_PATIENCE_SECONDS = 1


@contextmanager
def claimed(output: Path) -> Iterator[None]:
    """Keep other runs out of the folder, and clear away the drafts that a killed one left."""
    is_new, state = not output.exists(), output / STATE_FOLDER
    lock = FileLock(state / "lock")
    try:
        state.mkdir(parents=True, exist_ok=True)
        lock.acquire(LOCK_PATIENCE_SECONDS)
    except Timeout:
        raise OutputError(output, "another run is writing to it") from None
    except OSError as error:
        raise OutputError(output, f"cannot write: {error.strerror}") from error
    try:
        _clear_drafts(output)
        yield
    except BaseException:
        _clear_drafts(output)
        raise
    finally:
        if is_new and list(output.iterdir()) == [state] and not (state / "pages").exists():
            shutil.rmtree(output, ignore_errors=True)
        lock.release()


def _clear_drafts(output: Path) -> None:
    for folder in (
        "",
        "images/",
        "text/*/",
        "iiif/*/",
        f"{STATE_FOLDER}/pages/",
        *(f"{f}/" for f in FOLDERS),
    ):
        clear_drafts(output, folder)
