"""Opening a sidecar: its tables, its format version, and its errors."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from georges_plugin.errors import CaseBaseError, CaseBaseFullError, find_full_disk
from georges_plugin.storage.scratch import Scratch

STARTER = Path(__file__).with_name("starter.sqlite")
APPLICATION_ID = int.from_bytes(b"GEOR")
FORMAT_VERSION = 5
LOCK_TIMEOUT_SECONDS = 30
# SQLite calls only ENOSPC a full disk. A quota or a limit on file size is a failed write to it.
FAILED_WRITES = ("SQLITE_IOERR_WRITE", "SQLITE_IOERR_FSYNC", "SQLITE_IOERR_TRUNCATE")
FAILED_LOCKS = ("SQLITE_IOERR_LOCK", "SQLITE_IOERR_RDLOCK")

TABLES = (
    """CREATE TABLE cases (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        black_level REAL NOT NULL CHECK (black_level >= 0),
        white_level REAL NOT NULL CHECK (white_level BETWEEN black_level AND 1),
        gamma REAL NOT NULL CHECK (gamma > 0),
        curve TEXT NOT NULL CHECK (curve IN ('clip', 'stretch')),
        index_1x1 REAL NOT NULL,
        index_2x3 BLOB NOT NULL CHECK (length(index_2x3) = 48),
        spread BLOB NOT NULL CHECK (length(spread) = 56),
        origin TEXT NOT NULL,
        document TEXT NOT NULL,
        page TEXT NOT NULL,
        fingerprint TEXT NOT NULL UNIQUE,
        source TEXT NOT NULL,
        anchor_word TEXT,
        anchor_count INTEGER NOT NULL,
        added TEXT,
        software TEXT NOT NULL
    )""",
    # Apart, so that loading the indexes does not read through the crops.
    """CREATE TABLE samples (
        case_id INTEGER PRIMARY KEY REFERENCES cases ON DELETE CASCADE,
        mean_crop BLOB NOT NULL,
        histogram BLOB NOT NULL,
        word_height REAL NOT NULL,
        page_histogram BLOB NOT NULL
    )""",
    """CREATE TABLE ratings (
        fingerprint TEXT NOT NULL,
        rater TEXT NOT NULL,
        method TEXT NOT NULL,
        mark INTEGER NOT NULL CHECK (mark BETWEEN 1 AND 4),
        page TEXT NOT NULL,
        added TEXT NOT NULL,
        PRIMARY KEY (fingerprint, rater, method)
    )""",
)
DECISIONS = """CREATE TABLE decisions (
        fingerprint TEXT PRIMARY KEY,
        document TEXT NOT NULL,
        page TEXT NOT NULL,
        added TEXT NOT NULL,
        choices TEXT NOT NULL
    )"""
LESSONS = """CREATE TABLE lessons (
        id INTEGER PRIMARY KEY,
        fingerprint TEXT NOT NULL UNIQUE,
        document TEXT NOT NULL,
        page TEXT NOT NULL,
        added TEXT NOT NULL,
        lesson TEXT NOT NULL
    )"""
FILES = """CREATE TABLE files (
        fingerprint TEXT PRIMARY KEY,
        checksum TEXT NOT NULL,
        length INTEGER NOT NULL,
        width INTEGER NOT NULL CHECK (width > 0),
        height INTEGER NOT NULL CHECK (height > 0)
    )"""
SIGNATURES = """CREATE TABLE signatures (
        fingerprint TEXT NOT NULL,
        act TEXT NOT NULL,
        added TEXT NOT NULL,
        operator TEXT,
        approved TEXT,
        PRIMARY KEY (fingerprint, act)
    )"""
TURNS_ITS_PAGE = "instr(choices, '\"turn\": ')"
# What takes a base from each version to the next. `TABLES` are those of version 1.
MIGRATIONS = {
    1: ("ALTER TABLE cases ADD COLUMN between_lines REAL", DECISIONS),
    2: (LESSONS,),
    3: (
        FILES,
        "CREATE INDEX files_by_checksum ON files (length, checksum)",
        "CREATE INDEX decisions_by_document ON decisions (document)",
    ),
    # From version 5, a decision may turn, withhold or label its page, and is signed.
    4: (
        f"CREATE INDEX decisions_that_turn ON decisions (fingerprint) WHERE {TURNS_ITS_PAGE}",
        SIGNATURES,
    ),
}


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    if not path.is_file():
        raise CaseBaseError(path, "no such case base; 'georges cases add' creates one")
    with _open_readable(path) as file, _connect(path, file, "rw") as connection:
        connection.execute("PRAGMA query_only = ON")
        connection.execute("BEGIN")
        if not _is_blank(connection):
            _check_format(connection, path)
            yield connection
            return
    with closing(sqlite3.connect(":memory:")) as empty:  # its first writer died
        _create(empty)
        yield empty


@contextmanager
def _open_readable(path: Path) -> Iterator[Path]:
    """Yield a path that can be read. A dead writer's journal must first be rolled back.

    One who may not write to the base rolls it back in a copy.
    """
    journal = Path(f"{path.resolve()}-journal")
    may_write = all(os.access(place, os.W_OK) for place in (path, journal, journal.parent))
    if not journal.exists() or may_write or _is_answering(path):
        yield path
        return
    with Scratch() as scratch:
        copy = scratch / path.name
        with _explained(path):
            shutil.copyfile(journal, f"{copy}-journal")
            shutil.copyfile(path, copy)
        yield copy


def _is_answering(path: Path) -> bool:
    """Return whether the base answers, which it does while its writer is alive."""
    with suppress(CaseBaseError), _connect(path, path, "ro") as connection:
        _is_blank(connection)
        return True
    return False


def _is_blank(connection: sqlite3.Connection) -> bool:
    return not connection.execute("SELECT 1 FROM sqlite_master").fetchone()


def _create(connection: sqlite3.Connection) -> None:
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.execute("PRAGMA user_version = 1")
    for table in TABLES:
        connection.execute(table)
    _migrate(connection)


def format_version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def _migrate(connection: sqlite3.Connection) -> None:
    for version in range(max(format_version(connection), 1), FORMAT_VERSION):
        for statement in MIGRATIONS[version]:
            connection.execute(statement)
        connection.execute(f"PRAGMA user_version = {version + 1}")


@contextmanager
def writing(path: Path) -> Iterator[sqlite3.Connection]:
    """Yield one transaction on a sidecar, which is created or migrated if need be."""
    if path.resolve() == STARTER.resolve():
        raise CaseBaseError(path, "the starter cases are read-only; choose another --casebase")
    with _connect(path, path, "rwc") as connection:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("BEGIN IMMEDIATE")
        if _is_blank(connection):
            _create(connection)
        _check_format(connection, path)
        _migrate(connection)
        yield connection
        connection.execute("COMMIT")


@contextmanager
def _connect(path: Path, file: Path, mode: str) -> Iterator[sqlite3.Connection]:
    """Yield a connection to `file`, which is the base at `path` or a copy of it."""
    with _explained(path):
        if mode == "rwc":
            file.parent.mkdir(parents=True, exist_ok=True)
        address = f"{file.resolve().as_uri()}?mode={mode}"
        connection = sqlite3.connect(
            address, timeout=LOCK_TIMEOUT_SECONDS, isolation_level=None, uri=True
        )
        with closing(connection):
            yield connection


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError) as error:
        name, cause = getattr(error, "sqlite_errorname", None), f"cannot use the case base: {error}"
        if name in FAILED_WRITES:
            raise CaseBaseFullError(path, f"{cause}; is its disk full, or over quota?") from error
        if name == "SQLITE_FULL" or find_full_disk(error, path):
            raise CaseBaseFullError(path, cause) from error
        if name in FAILED_LOCKS:
            cause += "; its disk has no locks, so keep it on another"
        raise CaseBaseError(path, cause) from error


def _check_format(connection: sqlite3.Connection, path: Path) -> None:
    if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise CaseBaseError(path, "not a GEORGES case base")
    version = format_version(connection)
    if version > FORMAT_VERSION:
        raise CaseBaseError(
            path,
            f"has format {version}, and this GEORGES reads up to {FORMAT_VERSION}; "
            "upgrade georges-plugin",
        )
