"""The rows of a file wait on the disk, one for each page, and then enter a case base at once."""

import pickle
import sqlite3
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from georges_plugin.casebase.decisions import StoredDecision, decisions_in, put_decision
from georges_plugin.casebase.files import ScanFile, find_file, put_file
from georges_plugin.casebase.lesson_table import lessons_in, put_lesson
from georges_plugin.casebase.merging import (
    Conflict,
    Tell,
    chosen,
    is_newer,
    merge_case,
    merge_decision,
    merge_lesson,
    taught,
)
from georges_plugin.casebase.schema import reading, writing
from georges_plugin.casebase.signatures import Signature, put_signature
from georges_plugin.casebase.store import Record, put_record, records_in
from georges_plugin.errors import OutputError
from georges_plugin.model.lessons import Lesson

CASE, DECISION, LESSON, FILE = "case", "decision", "lesson", "file"
OF_DOCUMENT, SIGNATURE = "case of a whole document", "signature"
ADDED, CHANGED, UNCHANGED = "added", "changed", "unchanged"


@contextmanager
def open_incoming() -> Iterator["Incoming"]:
    """Yield a store for rows on disk, so that any file needs little memory and locks nobody out."""
    try:
        with closing(sqlite3.connect("")) as scratch:  # a file that goes with the process
            scratch.execute(
                "CREATE TABLE rows (kind, fingerprint, row, UNIQUE (kind, fingerprint))"
            )
            yield Incoming(scratch)
    except sqlite3.Error as error:
        raise OutputError(tempfile.gettempdir(), f"cannot write: {error}") from error


@dataclass
class Incoming:
    """`notes` has a sentence for all that was overruled. `counts` are by kind and outcome."""

    scratch: sqlite3.Connection
    notes: list[str] = field(default_factory=list)
    counts: Counter[tuple[str, str]] = field(default_factory=Counter)

    def add_case(self, record: Record, line: int, *, is_page: bool = True) -> None:
        kind = CASE if is_page else OF_DOCUMENT
        if earlier := self._get(kind, record["fingerprint"]):
            tell = self._teller(
                record["document"], record["page"], "an earlier row", f"line {line}"
            )
            record = merge_case(earlier, record, tell)
        self._put(kind, record["fingerprint"], record)

    def add_decision(self, decided: StoredDecision, line: int) -> None:
        if earlier := self._get(DECISION, decided.fingerprint):
            tell = self._teller(decided.document, decided.page, "an earlier row", f"line {line}")
            decided = merge_decision(earlier, decided, tell)
        self._put(DECISION, decided.fingerprint, decided)

    def add_lesson(self, lesson: Lesson, line: int) -> None:
        if earlier := self._get(LESSON, lesson.fingerprint):
            tell = self._teller(lesson.document, lesson.page, "an earlier row", f"line {line}")
            lesson = merge_lesson(earlier, lesson, tell)
        self._put(LESSON, lesson.fingerprint, lesson)

    def add_file(self, file: ScanFile) -> None:
        self._put(FILE, file.fingerprint, file)

    def add_signature(self, signature: Signature) -> None:
        self._put(SIGNATURE, f"{signature.fingerprint} {signature.act}", signature)

    @property
    def is_empty(self) -> bool:
        return not self.scratch.execute("SELECT 1 FROM rows").fetchone()

    def merge_into(self, path: Path, bases: Sequence[Path] = ()) -> None:
        """Merge all the rows or none. `bases` are those whose decisions count there."""
        bases = list(dict.fromkeys(base.resolve() for base in [*bases, path]))
        place = bases.index(path.resolve())
        with ExitStack() as stack:
            others = {b: stack.enter_context(reading(b)) for b in bases if b != bases[place]}

            def finder(
                among: Sequence[Path],
            ) -> Callable[[str], tuple[Path, StoredDecision] | None]:
                def find(key: str) -> tuple[Path, StoredDecision] | None:
                    rows = ((b, row) for b in among for row in _decisions(others[b], b, key))
                    return next(((b, row) for b, row in rows if row.decides), None)

                return find

            nearer, further = finder(bases[:place]), finder(bases[place + 1 :])
            with writing(path) as connection:
                for decided in self._all(DECISION):
                    if decided.decides and (found := nearer(decided.fingerprint)):
                        cause = f"{found[0]} has its own decision, which comes first"
                        self._note(decided.document, decided.page, cause)
                    hidden = further(decided.fingerprint)
                    self._merge_decision(connection, path, decided, hidden[1] if hidden else None)
                for record in self._all(CASE, OF_DOCUMENT):
                    self._merge_case(connection, path, record)
                for lesson in self._all(LESSON):
                    self._merge_lesson(connection, path, lesson)
                for file in self._all(FILE):
                    if not find_file(connection, "fingerprint = ?", file.fingerprint):
                        put_file(connection, file)
                for signature in self._all(SIGNATURE):
                    put_signature(connection, signature, replaces=False)

    def _merge_decision(
        self,
        connection: sqlite3.Connection,
        path: Path,
        theirs: StoredDecision,
        hidden: StoredDecision | None,
    ) -> None:
        """Merge one decision. `hidden` is one in a base further up, which this base would hide."""
        key, tell = theirs.fingerprint, self._teller(theirs.document, theirs.page)
        ours = stored = next(_decisions(connection, path, key), None)
        if hidden and not (stored and stored.decides):
            ours = merge_decision(stored, hidden, tell) if stored else hidden
        if theirs.choices.triple and not (ours and ours.choices.triple):
            # A decided triple comes before a taught one, so an old one would undo a correction.
            case = next(_cases(connection, key), None)
            if case and is_newer(case["added"], theirs.added):
                tell(Conflict("triple", taught(case), chosen(theirs.choices), True))
                theirs = theirs._replace(choices=theirs.choices.without_triple())
            elif case and taught(case) != chosen(theirs.choices):
                tell(Conflict("triple", taught(case), chosen(theirs.choices), False))
        new = merge_decision(ours, theirs, tell) if ours else theirs
        if is_different := new != stored and bool(new.choices.to_json()):
            put_decision(connection, new)
        self._count(DECISION, stored is not None, is_different)

    def _merge_case(self, connection: sqlite3.Connection, path: Path, theirs: Record) -> None:
        key, page = theirs["fingerprint"], (theirs["document"], theirs["page"])
        ours = next(_cases(connection, key), None)
        new = merge_case(ours, theirs, self._teller(*page)) if ours else theirs
        if new is not ours:
            put_record(connection, new)
            decided, brought = (
                next(_decisions(connection, path, key), None),
                self._get(DECISION, key),
            )
            if decided and decided.choices.triple and not (brought and brought.choices.triple):
                cause = f"the decided triple {chosen(decided.choices)} comes before the file's case"
                self._note(*page, cause)
        self._count(CASE, ours is not None, new is not ours)

    def _merge_lesson(self, connection: sqlite3.Connection, path: Path, theirs: Lesson) -> None:
        key, tell = theirs.fingerprint, self._teller(theirs.document, theirs.page)
        ours = next(lessons_in(connection, path, "fingerprint = ?", key), None)
        if (new := merge_lesson(ours, theirs, tell) if ours else theirs) != ours:
            put_lesson(connection, key, new)
        self._count(LESSON, ours is not None, new != ours)

    def _count(self, kind: str, was_there: bool, is_different: bool) -> None:
        self.counts[kind, (CHANGED if was_there else ADDED) if is_different else UNCHANGED] += 1

    def _teller(
        self, document: str, page: str, ours: str = "the case base", theirs: str = "the file"
    ) -> Tell:
        def tell(conflict: Conflict) -> None:
            sides = f"{conflict.ours} from {ours}", f"{conflict.theirs} from {theirs}"
            won, lost = sides if conflict.is_ours_kept else reversed(sides)
            self._note(document, page, f"{conflict.key} {won} overruled {lost}")

        return tell

    def _note(self, document: str, page: str, text: str) -> None:
        self.notes.append(f"{document}, page {page}: {text}")

    def _get(self, kind: str, fingerprint: str) -> Any:
        query = "SELECT row FROM rows WHERE kind = ? AND fingerprint = ?"
        found = self.scratch.execute(query, (kind, fingerprint)).fetchone()
        return found and pickle.loads(found[0])

    def _put(
        self,
        kind: str,
        fingerprint: str,
        row: Record | StoredDecision | Lesson | ScanFile | Signature,
    ) -> None:
        self.scratch.execute(
            "INSERT INTO rows VALUES (?, ?, ?) "
            "ON CONFLICT (kind, fingerprint) DO UPDATE SET row = excluded.row",
            (kind, fingerprint, pickle.dumps(row)),
        )

    def _all(self, *kinds: str) -> Iterator[Any]:
        """Yield the rows in the file's order. A page's own row wins over its document's."""
        for kind, key in self.scratch.execute("SELECT kind, fingerprint FROM rows ORDER BY rowid"):
            if kind in kinds and not (kind == OF_DOCUMENT and self._get(CASE, key)):
                yield self._get(kind, key)


def _decisions(
    connection: sqlite3.Connection, path: Path, fingerprint: str
) -> Iterator[StoredDecision]:
    return decisions_in(connection, path, "fingerprint = ?", fingerprint)


def _cases(connection: sqlite3.Connection, fingerprint: str) -> Iterator[Record]:
    return records_in(connection, "WHERE fingerprint = ?", fingerprint)
