import sqlite3
from contextlib import closing

import numpy as np
import pytest

from georges_plugin import Box, GeorgesError, Triple
from georges_plugin.casebase.location import find_casebase
from georges_plugin.casebase.schema import STARTER
from georges_plugin.casebase.store import (
    Case,
    CaseProvenance,
    add_cases,
    load_cases,
    load_whole_cases,
    statistics,
)
from georges_plugin.imaging.dirtiness.index import compute_index, grey_histogram
from material import scan

INDEX = compute_index(scan(1), [Box(100, 130, 40, 30)])


def case(fingerprint, gamma=1):
    provenance = CaseProvenance("user", "book", "p", fingerprint, "p.tif", "de", 1)
    return Case(INDEX, Triple(0.2, 0.7, gamma), "clip", grey_histogram(scan(1)), provenance)


@pytest.fixture
def base(tmp_path):
    path = tmp_path / "a #1?" / "cases.sqlite"
    add_cases(path, [case("a"), case("b")])
    return path


def test_indexes_and_samples_come_back(base):
    cases, (whole,) = load_cases(base), load_whole_cases(base, [2])
    sample = whole.index
    assert whole.provenance == case("b").provenance
    assert whole.page_histogram == pytest.approx(grey_histogram(scan(1)), abs=1e-4)
    assert np.array_equal(cases.spread[0], INDEX.spread)
    assert cases.index_1x1[0, 0] == INDEX.index_1x1
    assert np.array_equal(cases.index_2x3[1], INDEX.index_2x3.ravel())
    assert sample.mean_crop == pytest.approx(INDEX.mean_crop, abs=0.002)
    assert sample.histogram == pytest.approx(INDEX.histogram, abs=1e-4)


def test_a_known_page_keeps_its_id_and_takes_the_new_triple(base):
    assert add_cases(base, [case("a", gamma=2), case("c")]) == [1, 3]
    assert load_cases(base).triples[:, 2].tolist() == [2, 1, 1]
    assert [whole.triple.gamma for whole in load_whole_cases(base, [1, 3])] == [2, 1]


def test_adding_is_all_or_nothing(base):
    with pytest.raises(GeorgesError):
        add_cases(base, [case("c"), case(None)])
    assert len(load_cases(base)) == 2


@pytest.mark.parametrize(
    ("pragma", "cause"),
    [("user_version = 99", "format 99"), ("application_id = 0", "not a GEORGES")],
)
def test_a_newer_or_foreign_file_is_left_alone(base, pragma, cause):
    with closing(sqlite3.connect(base)) as connection:
        connection.execute(f"PRAGMA {pragma}")
    before = base.read_bytes()
    for use in (load_cases, lambda path: add_cases(path, [case("c")])):
        with pytest.raises(GeorgesError, match=cause):
            use(base)
    assert base.read_bytes() == before


def test_a_corrupt_file_is_named(base):
    base.write_bytes(b"not SQLite" * 100)
    with pytest.raises(GeorgesError, match=r"cases\.sqlite: .*not a database"):
        load_cases(base)


def test_the_order_of_lookup(tmp_path, monkeypatch):
    document = tmp_path / "shelf" / "book"
    document.mkdir(parents=True)
    assert find_casebase(None, document) == STARTER
    for folder in (tmp_path, document.parent):
        (folder / "georges.sqlite").touch()
        assert find_casebase(None, document) == folder / "georges.sqlite"
    monkeypatch.setenv("GEORGES_CASEBASE", str(tmp_path / "env"))
    assert find_casebase(None, document) == tmp_path / "env"
    assert find_casebase(tmp_path / "flag", document) == tmp_path / "flag"


def test_the_starter_cases_are_small_synthetic_and_read_only():
    assert STARTER.stat().st_size < 4e6
    assert list(statistics(STARTER)["origins"]) == ["starter"]
    with pytest.raises(GeorgesError, match="read-only"):
        add_cases(STARTER, [case("a")])
