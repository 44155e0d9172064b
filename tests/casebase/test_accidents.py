"""A case base after its writer died, and one that was left empty."""

import os
import shutil
import subprocess
import sys

import pytest

from georges_plugin import process_document
from georges_plugin.casebase.ratings import add_rating
from georges_plugin.casebase.store import load_cases
from material import RELEASED, contents

DYING_WRITER = """
import os, sqlite3, sys
base = sqlite3.connect(sys.argv[1], isolation_level=None)
base.executescript("PRAGMA cache_size = 1; BEGIN; CREATE TABLE big (x); DROP TABLE IF EXISTS cases")
base.executemany("INSERT INTO big VALUES (?)", [(bytes(5000),)] * 100)
os._exit(0)
"""


def die_writing(path):
    subprocess.run([sys.executable, "-c", DYING_WRITER, path], check=True)
    assert path.with_name(f"{path.name}-journal").stat().st_size


@pytest.fixture
def shared_base(tmp_path):
    return shutil.copy(RELEASED / "book/georges.sqlite", tmp_path / "georges.sqlite")


def test_a_reader_rolls_back_what_a_dead_writer_left(shared_base, book, out):
    die_writing(shared_base)
    assert process_document(book, out, jobs=1).casebase == shared_base
    assert len(load_cases(shared_base)) == 2


def test_a_reader_who_may_not_write_does_so_in_a_copy(shared_base, monkeypatch):
    die_writing(shared_base)
    before = contents(shared_base.parent)
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write to any file
    assert len(load_cases(shared_base)) == 2
    assert contents(shared_base.parent) == before


@pytest.mark.parametrize("cause", ["removal", "rating", "first writer died"])
def test_an_empty_sidecar_does_not_hide_the_shared_one(georges, shared_base, book, out, cause):
    own = book / "georges.sqlite"
    if cause == "removal":
        shutil.copy(shared_base, own)
        georges("cases", "remove", 1, 2, "--casebase", own)
    elif cause == "rating":
        add_rating(own, "f", "page-1", "me", {"mine": 4})
        assert "mine" in georges("cases", "ratings", cwd=book).stdout
    else:
        die_writing(own)
    assert process_document(book, out, jobs=1).casebase == shared_base
    georges("cases", "add", book / "page-1.jpg", "--triple", ".2,.6,1")
    assert len(load_cases(shared_base)) == 3
