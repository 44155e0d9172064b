"""What review needs to know of the plain files that `georges clean` or a host's step wrote.

Other programs count the files in such a folder, so its record lies elsewhere: in the host's
process folder, or else in the user's cache. It is laid out as a published folder, with a report, a
recipe and a journal, whose paths that start with `files/` stand for the plain files.
"""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from georges_plugin.errors import InputError
from georges_plugin.model.folder import STATE_FOLDER
from georges_plugin.model.report import REPORT_NAME, SUMMARY_NAME
from georges_plugin.outputs.ledger import RECORD
from georges_plugin.sources.manifests.nodes import read_json
from georges_plugin.storage.atomic import write_json
from georges_plugin.storage.checksums import digest

DESCRIPTION, FORMAT, VERSION = f"{STATE_FOLDER}/files.json", "georges-files", 1
IN_PROCESS, FILES = ".georges-review", "files/"


@dataclass(frozen=True)
class PlainOutput:
    """The files lie in `folder`, with this `suffix` unless a host has chosen it.

    A host's step took them from the folder `masters` of its `process`.
    """

    folder: Path
    suffix: str | None = None
    process: Path | None = None
    masters: Path | None = None

    @property
    def record(self) -> Path:
        """The folder that holds their report and journal."""
        if self.process:
            return self.process / IN_PROCESS / digest(self.into)[:16]
        cache = platformdirs.user_cache_path("georges", appauthor=False)
        return cache / "cleaned" / digest(str(self.folder.resolve()))[:32]

    @property
    def into(self) -> str:
        """The folder, from the process."""
        return os.path.relpath(self.folder, self.process)

    def save(self) -> None:
        """Describe the files in their record. A process may move, so its paths are relative."""
        said = {"folder": str(self.folder.resolve()), "suffix": self.suffix}
        if self.process and self.masters:
            said = {"into": self.into, "masters": os.path.relpath(self.masters, self.process)}
        write_json(self.record / DESCRIPTION, {"format": FORMAT, "version": VERSION, **said})

    @classmethod
    def load(cls, record: Path) -> "PlainOutput | None":
        """Return the files that a record is about, or None for a published folder."""
        if not (path := record / DESCRIPTION).exists():
            return None
        try:
            said = read_json(path)
            if said["version"] != VERSION:
                raise InputError(path, "was written by a newer GEORGES; upgrade georges-plugin")
            if "folder" in said:
                return cls(Path(said["folder"]), said["suffix"])
            process = record.parent.parent
            return cls(process / said["into"], None, process, process / said["masters"])
        except (LookupError, TypeError):
            raise InputError(path, "is damaged; delete it, and clean the document again") from None


def locate(output: Path, path: str) -> Path:
    """Return the file behind a path that the report of a folder or a record gives."""
    plain = PlainOutput.load(output) if path.startswith(FILES) else None
    return plain.folder / path.removeprefix(FILES) if plain else output / path


def find_record(folder: Path) -> Path | None:
    """Return the record of a host's process, of its folder of derivatives, or of cleaned files."""
    folder = folder.resolve()
    candidates = [PlainOutput(folder, None, process) for process in folder.parents[:3]]
    with suppress(InputError, LookupError, TypeError):
        candidates.append(PlainOutput(folder / read_json(folder / RECORD)["folder"], None, folder))
    records = (plain.record for plain in (*candidates, PlainOutput(folder)))
    return next((record for record in records if (record / DESCRIPTION).is_file()), None)


def find_root(folder: Path) -> Path:
    """Return the folder if it is published, or else the record of the plain files in it."""
    if (folder / SUMMARY_NAME).exists() or (folder / REPORT_NAME).exists():
        return folder
    if record := find_record(folder):
        return record
    if (folder / RECORD).exists():
        raise InputError(folder, "has no record for review; run the step again, which writes one")
    cause = (
        f"has no {REPORT_NAME}; give a folder that 'georges run', 'clean' or a host's step wrote"
    )
    raise InputError(folder, cause)
