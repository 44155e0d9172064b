"""Storing and loading lessons. They are numbered along with the cases, so an id names either."""

import json
import sqlite3
from collections.abc import Iterator, Mapping
from pathlib import Path

from georges_plugin.casebase.decisions import list_bases
from georges_plugin.casebase.merging import moment
from georges_plugin.casebase.schema import format_version, reading, writing
from georges_plugin.errors import CaseBaseError
from georges_plugin.model.lessons import Lesson


def load_lessons_for(given: Path | None, folder: Path) -> list[Lesson]:
    """Return the lessons of every base that counts for the folder, oldest first."""
    lessons = (lesson for base in list_bases(given, folder)[::-1] for lesson in load_lessons(base))
    return sorted(lessons, key=lambda lesson: moment(lesson.added))


def load_lessons(path: Path, condition: str = "TRUE", *values: str) -> list[Lesson]:
    with reading(path) as connection:
        return list(lessons_in(connection, path, condition, *values))


def find_lesson(path: Path, fingerprint: str) -> Lesson | None:
    """Return the lesson that was taught on this page. The base need not exist."""
    found = load_lessons(path, "fingerprint = ?", fingerprint) if path.exists() else []
    return found[0] if found else None


def lessons_in(
    connection: sqlite3.Connection, path: Path, condition: str = "TRUE", *values: str
) -> Iterator[Lesson]:
    if format_version(connection) < 3:
        return
    columns = "id, fingerprint, document, page, added, lesson"
    query = f"SELECT {columns} FROM lessons WHERE {condition} ORDER BY id"
    for case_id, *origin, text in connection.execute(query, values):
        try:
            lesson = Lesson.from_json(tuple(origin), json.loads(text), case_id)
        except (ValueError, RecursionError):
            cause = f"holds a damaged lesson; 'georges cases remove {case_id}' removes it"
            raise CaseBaseError(path, cause) from None
        yield lesson


def swap_lessons(path: Path, lessons: Mapping[str, Lesson | None]) -> list[int]:
    """Give each fingerprint its lesson, or none, at once. Returns the ids of those stored."""
    with writing(path) as connection:
        ids = [put_lesson(connection, fingerprint, new) for fingerprint, new in lessons.items()]
    return list(filter(None, ids))


def put_lesson(
    connection: sqlite3.Connection, fingerprint: str, lesson: Lesson | None
) -> int | None:
    """Store a lesson and return its id. One that teaches nothing removes the earlier one."""
    connection.execute("DELETE FROM lessons WHERE fingerprint = ?", (fingerprint,))
    if not (lesson and lesson.teaches):
        return None
    # A file name need not be Unicode, but SQLite's text must.
    names = (name.encode("utf-8", "replace").decode() for name in (lesson.document, lesson.page))
    case_id = lesson.id or _next_id(connection)
    row = case_id, fingerprint, *names, lesson.added, json.dumps(lesson.to_json())
    connection.execute("INSERT INTO lessons VALUES (?, ?, ?, ?, ?, ?)", row)
    return case_id


def _next_id(connection: sqlite3.Connection) -> int:
    """Return the next id of the table `cases`, whose counter SQLite lets a program advance."""
    found = connection.execute("SELECT seq FROM sqlite_sequence WHERE name = 'cases'").fetchone()
    case_id = int(found[0] if found else 0) + 1
    connection.execute("DELETE FROM sqlite_sequence WHERE name = 'cases'")
    connection.execute("INSERT INTO sqlite_sequence VALUES ('cases', ?)", (case_id,))
    return case_id
