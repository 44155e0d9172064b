"""A document's search index, in SQLite's FTS5. It has one row for each showing of a page."""

import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from georges_plugin.errors import InputError, OutputError
from georges_plugin.model.affine import Affine
from georges_plugin.model.folder import INDEX, words_path
from georges_plugin.model.ocr import UNSPACED, are_apart
from georges_plugin.model.page_result import Derivatives
from georges_plugin.model.report import Report
from georges_plugin.outputs.iiif.records import find_showings
from georges_plugin.outputs.search.terms import list_terms
from georges_plugin.outputs.search.words import estimate_words, read_words
from georges_plugin.sources.manifests.canvases import Slot
from georges_plugin.sources.manifests.nodes import Node, id_of
from georges_plugin.storage.atomic import staged
from georges_plugin.storage.checksums import digest, file_digest

APPLICATION_ID, VERSION = int.from_bytes(b"GEOS"), 1
# The terms are ours already, so FTS5 only has to split them at their spaces.
SCHEMA = f"""
    PRAGMA application_id = {APPLICATION_ID};
    PRAGMA user_version = {VERSION};
    PRAGMA journal_mode = OFF;
    CREATE TABLE pages (id INTEGER PRIMARY KEY, canvas TEXT, made_from TEXT, words BLOB);
    CREATE VIRTUAL TABLE terms USING fts5(printed, joined, tokenize = 'ascii');
    CREATE VIRTUAL TABLE vocabulary USING fts5vocab(terms, col);
"""
Row = tuple[bytes, str, str]


def update_index(output: Path, manifest: Node, report: Report) -> None:
    """Make the index that of the manifest's pages, or remove it if the folder offers no search.

    It is written anew, so that no text of a withheld page stays in the file.
    """
    path = output / INDEX
    if not report.settings.search:
        with suppress(InputError, OSError), open_index(path):
            path.unlink()
            path.parent.rmdir()
        return
    showings = find_showings(manifest, report.as_published().pages, report.settings)
    shown = [(slot, page.derivatives) for slot, page in showings if page.derivatives]
    wanted = [(slot, files, _sum_up(output, slot, files)) for slot, files in shown if files.text]
    known = _read_rows(path)
    if path.exists() and known and list(known) == [key for _, _, key in wanted]:
        return
    try:
        with staged(path, durable=True) as draft, closing(sqlite3.connect(draft)) as index:
            index.executescript(SCHEMA)
            for number, (slot, files, key) in enumerate(wanted, 1):
                words, *terms = known.get(key) or _make_row(output, slot, files)
                canvas = id_of(slot.canvas)
                index.execute("INSERT INTO pages VALUES (?, ?, ?, ?)", (number, canvas, key, words))
                index.execute(
                    "INSERT INTO terms (rowid, printed, joined) VALUES (?, ?, ?)", (number, *terms)
                )
            index.execute("INSERT INTO terms (terms) VALUES ('optimize')")
            index.commit()
    except sqlite3.Error as error:
        raise OutputError(path, f"cannot write the search index: {error}") from error


@contextmanager
def open_index(path: Path) -> Iterator[sqlite3.Connection]:
    """Open an index to read it. It is only ever replaced whole, so it needs no lock."""
    try:
        address = f"{path.resolve().as_uri()}?mode=ro&immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as index:
            said = (
                index.execute(f"PRAGMA {n}").fetchone()[0]
                for n in ("application_id", "user_version")
            )
            if tuple(said) != (APPLICATION_ID, VERSION):
                raise InputError(path, "is no search index that this GEORGES reads")
            yield index
    except sqlite3.Error as error:
        raise InputError(path, f"cannot read the search index: {error}") from error


def unpack_words(blob: bytes) -> dict[str, Any]:
    """Return a page's `words`, with their lines and boxes, and the `places` of its terms."""
    unpacked: dict[str, Any] = json.loads(zlib.decompress(blob))
    return unpacked


def _read_rows(path: Path) -> dict[str, Row]:
    query = "SELECT made_from, words, printed, joined FROM pages JOIN terms ON terms.rowid = id"
    with suppress(InputError), open_index(path) as index:
        return {row[0]: row[1:] for row in index.execute(f"{query} ORDER BY id")}
    return {}


def _sum_up(output: Path, slot: Slot, files: Derivatives) -> str:
    """Return a checksum of all that a row is made from."""
    lines = files.text or ""
    texts = file_digest(output / lines), file_digest(output / words_path(lines))
    return digest(id_of(slot.canvas), slot.extent, files.width, files.height, texts, _digest_code())


@cache
def _digest_code() -> list[str | None]:
    return [file_digest(path) for path in sorted(Path(__file__).parent.glob("*.py"))]


def _make_row(output: Path, slot: Slot, files: Derivatives) -> Row:
    lines = read_words(output, files.text or "") or estimate_words(output, files.text or "")
    left, top, width, height = slot.extent
    to_canvas = Affine(width / files.width, 0, left, 0, height / files.height, top)
    words = []
    for number, line in enumerate(lines):
        for word, following in zip(line.words, (*line.words[1:], None), strict=True):
            is_apart = (
                are_apart(word, following) if following else not UNSPACED.match(word.text[-1:])
            )
            box = to_canvas.box(word.box)
            x, right = (round(min(max(v, left), left + width)) for v in (box.x, box.right))
            y, bottom = (round(min(max(v, top), top + height)) for v in (box.y, box.bottom))
            words.append([word.text + " " * is_apart, number, x, y, right - x, bottom - y])
    printed, joined = list_terms(lines)
    places = [
        [[t.first, t.last, *t.share] if t.share != (0, 1) else [t.first, t.last] for t in terms]
        for terms in (printed, joined)
    ]
    blob = zlib.compress(json.dumps({"words": words, "places": places}).encode(), 1)
    return blob, " ".join(t.text for t in printed), " ".join(t.text for t in joined)
