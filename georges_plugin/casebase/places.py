"""The case bases that this user keeps away from their scans, such as beside read-only masters."""

import json
from pathlib import Path

import platformdirs

from georges_plugin.errors import CaseBaseError, InputError
from georges_plugin.storage.atomic import write_json

FORMAT, VERSION = "georges-places", 1


def places_file() -> Path:
    return platformdirs.user_config_path("georges", appauthor=False) / "places.json"


def list_remembered(folder: Path) -> list[Path]:
    """Return the bases that were chosen for this folder and for those above it, nearest first."""
    places, folder = _load(), folder.resolve()
    bases = [Path(places[str(up)]) for up in (folder, *folder.parents) if str(up) in places]
    for base in bases:
        if not base.is_file():  # to go on without it would silently drop what was decided
            cause = f"is gone; restore this case base, or remove its entry from {places_file()}"
            raise CaseBaseError(base, cause)
    return bases


def remember(folder: Path, base: Path) -> None:
    places = _load() | {str(folder.resolve()): str(base.resolve())}
    write_json(
        places_file(), {"format": FORMAT, "version": VERSION, "places": places}, durable=True
    )


def _load() -> dict[str, str]:
    try:
        data = (path := places_file()).read_bytes()
    except (OSError, RuntimeError):  # a service's account may have no home
        return {}
    try:
        stored = json.loads(data)
        if stored["version"] > VERSION:
            raise InputError(path, "was written by a newer GEORGES; upgrade georges-plugin")
        if not all(isinstance(base, str) for base in stored["places"].values()):
            raise TypeError
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError(path, "is damaged; mend or delete it") from None
    return dict(stored["places"])
