"""An import merges and says what it overruled, and every export can be imported."""

import gzip
import shutil
import sqlite3
from contextlib import closing

import pytest

from georges_plugin.casebase.decisions import StoredDecision, load_decisions, save_decisions
from georges_plugin.casebase.schema import STARTER, writing
from georges_plugin.casebase.store import swap_records
from georges_plugin.model.decision import Decision
from material import load_records

WHITE, PICTURE = "white:0,0,9,9", "picture:5,5,20,20"
OWN = {"triple": [0.2, 0.6, 1.0], "curve": "clip"}
CARRIED = {"triple": [0.3, 0.7, 2.0], "curve": "stretch", "chosen_for": [0.1, 0.8]}


def date(month):
    return f"2020-{month:02}-01T00:00:00+00:00"


def decide(base, month, name="p1", **choices):
    save_decisions(
        base, [StoredDecision("f" * 64, "book", name, date(month), Decision.from_json(choices))]
    )


def teach(base, month, gamma, name="p1"):
    with closing(sqlite3.connect(f"{STARTER.as_uri()}?mode=ro", uri=True)) as connection:
        connection.row_factory = sqlite3.Row
        row = dict(
            connection.execute("SELECT * FROM cases JOIN samples ON case_id = id").fetchone()
        )
    del row["id"], row["case_id"]
    row |= {"black_level": 0.2, "white_level": 0.6, "gamma": gamma, "curve": "clip"}
    row |= {"fingerprint": "f" * 64, "document": "book", "page": name, "added": date(month)}
    swap_records(base, {"f" * 64: row | {"origin": "user"}})


def decided(base):
    (row,) = load_decisions(base)
    return row.choices.to_json()


def stored(base):
    return load_records(base), load_decisions(base)


@pytest.fixture
def ours(tmp_path):
    return tmp_path / "ours.sqlite"


@pytest.fixture
def theirs(tmp_path):
    return tmp_path / "theirs.sqlite"


@pytest.fixture
def exported(georges, theirs):
    def exported():
        georges("cases", "export", sheet := theirs.with_suffix(".csv"), "--casebase", theirs)
        return sheet

    return exported


@pytest.fixture
def merge(georges, ours, exported):
    """Imports twice, and the second time must change nothing."""

    def merge(sheet=None):
        command = "cases", "import", sheet or exported(), "--casebase", ours
        said, once = georges(*command).stdout, stored(ours)
        assert "changed" not in georges(*command).stdout
        assert stored(ours) == once
        return said

    return merge


@pytest.mark.parametrize(("month", "zones"), [(1, [PICTURE, WHITE]), (3, [WHITE, PICTURE])])
def test_zones_approvals_and_other_keys_are_united(ours, theirs, merge, month, zones):
    decide(ours, 2, zones=[WHITE], colour="grey", approved="a b")
    decide(theirs, month, zones=[PICTURE], margins=False, approved="b c")
    assert "overruled" not in merge()
    assert decided(ours) == {
        "zones": zones,
        "colour": "grey",
        "margins": False,
        "approved": "a b c",
    }


@pytest.mark.parametrize(
    ("month", "kind", "line"),
    [
        (1, "text", "treatment text from the case base overruled picture from the file"),
        (3, "picture", "treatment picture from the file overruled text from the case base"),
    ],
)
def test_the_newer_wins_and_the_other_is_named(ours, theirs, merge, month, kind, line):
    decide(ours, 2, treatment="text")
    decide(theirs, month, treatment="picture")
    assert f"book, page p1: {line}\n" in merge()
    assert decided(ours) == {"treatment": kind}


def test_of_two_sets_of_outlines_the_newer_stands_whole(ours, theirs, merge):
    leaf, picture = (
        {"sort": sort, "outline": [[0, 0], [90, 0], [90, 90]]} for sort in ("leaf", "picture")
    )
    decide(ours, 1, things=[leaf, picture])
    decide(theirs, 2, things=[leaf])
    assert "1 outline(s) from the file overruled 2 outline(s) from the case base" in merge()
    assert decided(ours) == {"things": [leaf]}


def test_a_triple_does_not_take_the_greys_of_the_one_that_it_overruled(ours, theirs, merge):
    decide(ours, 1, **CARRIED)
    decide(theirs, 2, **OWN)
    assert "overruled 0.3,0.7,2 (stretch, carried" in merge()
    assert decided(ours) == OWN


def test_approving_does_not_make_a_decision_newer(ours, theirs, merge):
    decide(theirs, 1, treatment="picture")
    decide(ours, 2, treatment="text")
    decide(theirs, 3, treatment="picture", approved="a")
    merge()
    assert decided(ours) == {"treatment": "text", "approved": "a"}


def test_nor_does_importing_an_approval(ours, theirs, merge):
    decide(ours, 1, treatment="text")
    decide(theirs, 3, approved="a")
    merge()
    assert load_decisions(ours)[0].added == date(1)


@pytest.mark.parametrize(("month", "gamma"), [(1, 1), (3, 2)])
def test_the_newer_case_wins(ours, theirs, merge, month, gamma):
    teach(ours, 2, 1)
    teach(theirs, month, 2)
    assert f"overruled 0.2,0.6,{3 - gamma} (clip)" in merge()
    assert [record["gamma"] for record in load_records(ours)] == [gamma]


def test_an_old_decided_triple_does_not_undo_a_later_correction(ours, theirs, merge):
    decide(theirs, 1, colour="grey", **CARRIED)
    teach(ours, 2, 1)
    assert "from the case base overruled 0.3,0.7,2" in merge()
    assert decided(ours) == {"colour": "grey"}


def test_a_case_that_a_decided_triple_hides_is_named(ours, theirs, merge):
    decide(ours, 1, **OWN)
    teach(theirs, 2, 2)
    assert "comes before the file's case" in merge()


def test_two_exports_in_one_file_are_merged(ours, theirs, exported, merge):
    decide(theirs, 2, treatment="text")
    teach(theirs, 2, 2)
    newer = exported().read_bytes()
    decide(theirs, 1, treatment="picture", zones=[WHITE])
    teach(theirs, 1, 1)
    (sheet := exported()).write_bytes(newer + sheet.read_bytes())
    assert merge(sheet).count("from an earlier row overruled") == 2
    assert decided(ours) == {"treatment": "text", "zones": [WHITE]}
    assert load_records(ours)[0]["gamma"] == 2


def test_past_choices_name_the_triples_that_they_replace(georges, book):
    georges("cases", "add", book / "page-1.jpg", "--triple", ".3,.7,1")
    (book / "past.csv").write_text("page-1.jpg,.2,.6,2\npage-1.jpg,.2,.6,3")
    said = georges("cases", "import", book / "past.csv").stdout
    assert "0.2,0.6,3 (clip) from line 2 overruled 0.2,0.6,2 (clip) from an earlier row" in said
    assert "from the file overruled 0.3,0.7,1 (clip) from the case base" in said


def test_a_decision_further_up_is_not_hidden(georges, tmp_path, theirs, exported):
    decide(tmp_path / "georges.sqlite", 2, zones=[WHITE])
    teach(own := tmp_path / "book/georges.sqlite", 1, 1)
    decide(theirs, 1, colour="grey")
    georges("cases", "import", shutil.copy(exported(), own.parent))
    assert decided(own) == {"colour": "grey", "zones": [WHITE]}


def test_a_nearer_decision_is_named(georges, tmp_path, theirs, exported):
    teach(tmp_path / "georges.sqlite", 1, 1)
    decide(own := tmp_path / "book/georges.sqlite", 1, zones=[WHITE])
    decide(theirs, 2, colour="grey")
    said = georges("cases", "import", shutil.copy(exported(), own.parent)).stdout
    assert f"{own} has its own decision" in said


def test_cases_and_decisions_are_stored_together_or_not_at_all(georges, ours, theirs, exported):
    decide(theirs, 1, colour="grey")
    teach(theirs, 1, 1)
    with writing(ours) as connection:
        connection.execute(
            "CREATE TRIGGER fault BEFORE INSERT ON cases BEGIN SELECT RAISE(ABORT, 'no room'); END"
        )
    done = georges("cases", "import", exported(), "--casebase", ours, status=2)
    assert (stored(ours), done.stdout) == (([], []), "")


@pytest.mark.parametrize(
    "name",
    [" a ", "a\r\nb\rc\n", '<!ENTITY x "y">', "\xa0é\u2028\x85", "'=;|\t\"\x00\x1a", "é" * 200_000],
    ids=range(6),
)
def test_any_name_comes_back(ours, theirs, merge, name):
    decide(theirs, 1, name, colour="grey")
    teach(theirs, 1, 1, name)
    merge()
    assert load_decisions(ours) == load_decisions(theirs)
    assert load_records(ours)[0]["page"] == name


def test_a_long_cell_comes_back(ours, theirs, merge):
    decide(theirs, 1, approved=" ".join(f"{number:064}" for number in range(3000)))
    merge()
    assert stored(ours) == stored(theirs)


def test_an_export_may_be_larger_than_other_text_files(georges, ours, theirs, exported):
    decide(theirs, 1, colour="grey")
    with gzip.open(sheet := ours.with_suffix(".csv.gz"), "wb", 1) as file:
        head, row = exported().read_bytes().splitlines(keepends=True)
        file.writelines([head, *[b" " * 10**6 + b"\n"] * 257, row])
    georges("cases", "import", sheet, "--casebase", ours)
    assert stored(ours) == stored(theirs)


def test_an_empty_base_comes_back(ours, theirs, merge):
    with writing(theirs):
        pass
    assert merge().startswith("0 case(s) added")


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:-30], "is cut short"),
        (lambda text: text.replace("pages-1", "pages-9"), "has the format 'pages-9'"),
        (lambda text: text.replace('"{', '"' + "[" * 5000), "the decision is damaged"),
    ],
)
def test_a_damaged_row_fails_alone(georges, ours, theirs, exported, damage, cause):
    decide(theirs, 1, colour="grey", zones=[WHITE])
    teach(theirs, 1, 1)
    (sheet := exported()).write_text(damage(sheet.read_text()))
    done = georges("cases", "import", sheet, "--casebase", ours, status=1)
    assert f"theirs.csv, line 3: {cause}" in done.stderr
    assert len(load_records(ours)) == 1


def test_an_export_says_that_it_leaves_the_ratings(georges, theirs):
    with writing(theirs) as connection:
        connection.execute("INSERT INTO ratings VALUES ('f', 'a', 'combined', 3, 'p1', '')")
    said = georges("cases", "export", theirs.with_suffix(".csv"), "--casebase", theirs).stdout
    assert "1 mark(s) of the blind rating are not exported" in said
