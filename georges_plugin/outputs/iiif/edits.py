"""Noticing that manifest.json holds more than GEORGES wrote, and keeping a copy before it goes."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from georges_plugin.errors import InputError
from georges_plugin.model.folder import MANIFEST_NAME, STATE_FOLDER, list_own_addresses
from georges_plugin.model.report import Report
from georges_plugin.sources.manifests.nodes import Node, id_of, objects, read_json
from georges_plugin.storage.atomic import write_bytes, write_json
from georges_plugin.storage.checksums import digest, file_digest

RECORD, COPIES = f"{STATE_FOLDER}/written.json", f"{STATE_FOLDER}/edited"
FORMAT, VERSION = "georges-written", 1
# What describes a canvas's image, and so differs between runs that nobody has edited.
OF_THE_IMAGE = "items", "thumbnail", "width", "height", "georges:frame"


def is_as_written(output: Path) -> bool | None:
    """Return whether the manifest is as GEORGES wrote it, or None if its release kept no record."""
    try:
        checksums = read_json(output / RECORD)["checksums"]
    except (InputError, LookupError, TypeError):
        return None
    return _checksum(_read(output / MANIFEST_NAME)) in checksums


@contextmanager
def replacing_manifest(output: Path, new: Node, is_ours: bool | None = True) -> Iterator[None]:
    """Record the `new` manifest while the caller writes it, unless it carries edits on.

    In between, both the old and the new one count as ours, so that a killed run raises no alarm.
    """

    def record(*manifests: Node | None) -> None:
        checksums = list(map(_checksum, manifests))
        write_json(output / RECORD, {"format": FORMAT, "version": VERSION, "checksums": checksums})

    if is_ours:
        is_old_ours = is_as_written(output)
        record(new, _read(output / MANIFEST_NAME) if is_old_ours else None)
    yield
    if is_ours:
        record(new)


def save_edits(output: Path, new: Node, given: Path | None, earlier: Report | None) -> list[str]:
    """Copy the present manifest if the `new` one would lose edits, and return a warning of that.

    `given` is the manifest that the new one is made from, and `earlier` the present report.
    """
    path, old = output / MANIFEST_NAME, _read(output / MANIFEST_NAME)
    if not path.is_file() or not path.read_bytes().strip(b"\0") or old == new:
        return []
    if given and _read(given) == old:
        return []
    cause = "was edited since GEORGES wrote it, and those edits are not in the new one"
    if (is_ours := is_as_written(output)) is None:
        is_ours = bool(old and earlier and _says_the_same(old, new, earlier))
        cause = "said other things than the new one, and may have been edited"
    elif is_ours and earlier and earlier.is_regenerated and not given:
        is_ours, cause = False, "was made from a manifest of yours, which this run was not given"
    if is_ours:
        return []
    copy = f"{COPIES}/manifest-{(file_digest(path) or '')[:8]}.json"
    write_bytes(output / copy, path.read_bytes(), durable=True)
    return [
        f"the earlier {MANIFEST_NAME} {cause}; a copy is in {copy}, and a run with "
        "--manifest FILE keeps what that file says"
    ]


def _read(path: Path) -> Node | None:
    with suppress(InputError):
        manifest = read_json(path)
        return manifest if isinstance(manifest, dict) else None
    return None


def _checksum(manifest: Node | None) -> str:
    return digest(json.dumps(manifest, sort_keys=True))


def _says_the_same(old: Node, new: Node, earlier: Report) -> bool:
    """Compare an earlier release's manifest with the new one, but for what follows the pages."""
    base_url = earlier.settings.base_url
    ours = list_own_addresses(base_url)

    def described(value: Any) -> Any:
        if isinstance(value, list):
            kept = (item for item in value if not id_of(item).startswith(ours))
            return [described(item) for item in kept if "(GEORGES)" not in json.dumps(item)]
        if isinstance(value, dict):
            parts = {key: described(part) for key, part in value.items() if key not in OF_THE_IMAGE}
            return {key: part for key, part in parts.items() if part}
        return value

    before, after = ({id_of(c): described(c) for c in objects(m.get("items"))} for m in (old, new))
    is_complete = earlier.is_regenerated or len(before) == len(earlier.as_published().pages)
    common = [canvas for key, canvas in before.items() if key in after]
    is_same = common == [canvas for key, canvas in after.items() if key in before]
    return is_complete and is_same and described(old) == described(new)
