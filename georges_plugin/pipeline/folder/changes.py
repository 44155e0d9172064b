"""A change to some published pages and their case base, which happens whole or is put back.

Until it is complete, the folder holds the pages' earlier files and what the base held. Whoever
claims the folder next puts back a change that was cut off.
"""

import base64
import json
import os
import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from georges_plugin.casebase.decisions import StoredDecision, load_decisions, save_decisions
from georges_plugin.casebase.lesson_table import find_lesson, swap_lessons
from georges_plugin.casebase.store import Record, load_record, swap_records
from georges_plugin.errors import GeorgesError, InputError, write_error
from georges_plugin.model.decision import Decision
from georges_plugin.model.folder import MANIFEST_NAME, STATE_FOLDER, layers_path, make_address
from georges_plugin.model.lessons import Lesson
from georges_plugin.model.page_result import PageResult
from georges_plugin.outputs.iiif.derivatives import list_extra_files, published_files
from georges_plugin.outputs.iiif.image_service import set_service_id
from georges_plugin.outputs.iiif.report_file import load_report
from georges_plugin.outputs.iiif.revising import record_pages
from georges_plugin.pipeline.folder.journal import Journal
from georges_plugin.pipeline.folder.text import refresh_text
from georges_plugin.pipeline.folder.tidying import Tidier
from georges_plugin.sources.manifests.nodes import read_json
from georges_plugin.storage.atomic import write_json

KEPT, PENDING = f"{STATE_FOLDER}/earlier", f"{STATE_FOLDER}/change.json"
FORMAT, VERSION = "georges-change", 1

Stored = list[tuple[Path, StoredDecision]]
"""Decisions, each with the base that it belongs in."""


def store(decisions: Stored) -> list[Path]:
    """Save the decisions, and return the bases that were written to."""
    bases = list(dict.fromkeys(base for base, _ in decisions))
    for base in bases:
        save_decisions(base, (row for home, row in decisions if home == base))
    return bases


@dataclass(frozen=True)
class Change:
    """These pages are to have the `decisions` in place of those `replaced`.

    `records` and `lessons` give, by fingerprint, the case and the lesson that a page is to have, or
    None. A page that is among the `earlier` results gets that triple back, and its very files if
    they are `kept` under this name. An approval or a lesson `redraws` nothing.
    """

    names: list[str]
    casebase: Path
    replaced: Stored = field(default_factory=list)
    decisions: Stored = field(default_factory=list)
    records: dict[str, Record | None] = field(default_factory=dict)
    earlier: Sequence[PageResult] = ()
    redraws: bool = True
    kept: str = ""
    lessons: dict[str, Lesson | None] = field(default_factory=dict)

    def inverse(self, earlier: Sequence[PageResult]) -> "Change":
        base = self.casebase
        records = {key: load_record(base, key) if base.exists() else None for key in self.records}
        lessons = {key: find_lesson(base, key) for key in self.lessons}
        swapped = self.decisions, self.replaced
        return Change(self.names, base, *swapped, records, earlier, self.redraws, lessons=lessons)

    def write_to_bases(self) -> None:
        if self.records and (self.casebase.exists() or any(self.records.values())):
            swap_records(self.casebase, self.records)
        if self.lessons and (self.casebase.exists() or any(self.lessons.values())):
            swap_lessons(self.casebase, self.lessons)
        store(self.decisions)


@contextmanager
def reversibly(output: Path, inverse: Change) -> Iterator[Change]:
    """Make the block reversible, in a claimed folder. Yield `inverse` with its files kept."""
    inverse = replace(inverse, kept=uuid.uuid4().hex)
    try:
        _keep_files(output, inverse)
        write_json(output / PENDING, _to_json(inverse), None, durable=True)
        yield inverse
        (output / PENDING).unlink()
    except BaseException:
        with suppress(GeorgesError, OSError):  # it stays pending
            put_back_pending(output)
            drop_files(output, inverse.kept)
        raise


def put_back_pending(output: Path) -> None:
    """Undo a change that was cut off, in a claimed folder. Later decisions are left alone."""
    if not (path := output / PENDING).exists():
        return
    try:
        change = _from_json(json.loads(path.read_bytes()))
    except (ValueError, LookupError, TypeError):
        raise InputError(
            path, "is damaged, or from a newer GEORGES; upgrade or delete it"
        ) from None
    put_back_files(output, change)  # first, since that frees room
    pairs = zip(change.replaced, change.decisions, strict=True)
    replace(change, decisions=[old for new, old in pairs if _is_stored(*new)]).write_to_bases()
    path.unlink()
    with suppress(GeorgesError):  # the next change or run does it again
        refresh_text(output)


def _is_stored(base: Path, decided: StoredDecision) -> bool:
    rows = load_decisions(base, "fingerprint = ?", decided.fingerprint) if base.exists() else []
    return base.exists() and (rows[0].choices if rows else Decision()) == decided.choices


def has_files(output: Path, change: Change) -> bool:
    return bool(change.kept) and (output / KEPT / change.kept).is_dir()


def put_back_files(output: Path, change: Change) -> None:
    """Restore a change's files. It only renames, so it needs no room and can be repeated.

    The journal entries come back last: until then, they list the files that must go.
    """
    folder, settings = output / KEPT / change.kept, load_report(output)[1].settings
    for page in change.earlier:
        files = page.derivatives
        if files and (folder / files.full_image).exists():  # an earlier release wrote no extras
            for name in list_extra_files(files):
                (output / name).unlink(missing_ok=True)
        _move_back(folder, output, _list_files(page))
        for service in page.services:
            set_service_id(output / service, make_address(settings.base_url, service))
    record_pages(output, change.earlier, settings)
    tidier = make_tidier(output)
    for name in (page.scan.name for page in change.earlier):
        tidier.delete_files_of(name, Journal(output).read(name))
        _move_back(folder, output, [_entry_path(output, name)])
    drop_files(output, change.kept)


def _move_back(folder: Path, output: Path, names: list[str]) -> None:
    for name in (name for name in names if (folder / name).exists()):
        (output / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).replace(output / name)


def make_tidier(output: Path) -> Tidier:
    """Return what deletes the files that the folder's report and manifest do not need."""
    return Tidier(output, load_report(output)[1], read_json(output / MANIFEST_NAME))


def drop_files(output: Path, kept: str = "") -> None:
    """Delete the files that are kept of one change, or of all."""
    shutil.rmtree(output / KEPT / kept, ignore_errors=True)
    with suppress(OSError):
        (output / KEPT).rmdir()


def _keep_files(output: Path, change: Change) -> None:
    """Keep the pages' files, as hard links if possible: a published file is never rewritten."""
    folder = output / KEPT / change.kept
    names = [name for page in change.earlier for name in _list_files(page)]
    for name in *names, *(_entry_path(output, page.scan.name) for page in change.earlier):
        try:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            try:
                os.link(output / name, folder / name)
            except OSError:
                with suppress(FileNotFoundError):
                    shutil.copy2(output / name, folder / name)
        except OSError as error:
            raise write_error(folder, error) from error


def _list_files(page: PageResult) -> list[str]:
    layers = (layers_path(half.scan.name) for half in page.as_published())
    files = page.derivatives
    return [*(published_files(files) + list_extra_files(files) if files else ()), *layers]


def _entry_path(output: Path, name: str) -> str:
    return Journal(output).path(name).relative_to(output).as_posix()


def _to_json(change: Change) -> dict[str, Any]:
    def rows(stored: Stored) -> list[Any]:
        return [[str(base.absolute()), *row[:4], row.choices.to_json()] for base, row in stored]

    def plain(value: object) -> object:
        return [base64.b64encode(value).decode()] if isinstance(value, bytes) else value

    return {
        "format": FORMAT,
        "version": VERSION,
        "kept": change.kept,
        "casebase": str(change.casebase.absolute()),
        "replaced": rows(change.replaced),
        "decisions": rows(change.decisions),
        "records": {
            key: record and {name: plain(value) for name, value in record.items()}
            for key, record in change.records.items()
        },
        "lessons": {
            key: one and [one.document, one.page, one.added, one.to_json(), one.id]
            for key, one in change.lessons.items()
        },
        "pages": [page.to_json() for page in change.earlier],
    }


def _from_json(data: dict[str, Any]) -> Change:
    def stored(rows: list[Any]) -> Stored:
        return [
            (Path(base), StoredDecision(key, document, page, added, Decision.from_json(choices)))
            for base, key, document, page, added, choices in rows
        ]

    def value_of(plain: Any) -> object:
        return base64.b64decode(plain[0]) if isinstance(plain, list) else plain

    if (data["format"], data["version"]) != (FORMAT, VERSION) or not str(data["kept"]).isalnum():
        raise ValueError
    records = {
        key: record and {name: value_of(plain) for name, plain in record.items()}
        for key, record in data["records"].items()
    }
    decisions = stored(data["replaced"]), stored(data["decisions"])
    pages = [PageResult.from_json(page) for page in data["pages"]]
    lessons = {
        key: row and Lesson.from_json((key, *row[:3]), *row[3:])
        for key, row in data.get("lessons", {}).items()
    }
    base = Path(data["casebase"])
    return Change([], base, *decisions, records, pages, kept=data["kept"], lessons=lessons)
