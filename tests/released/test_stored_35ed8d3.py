"""What a user stored with 35ed8d3 opens, whole."""

import json
import shutil
from pathlib import Path

import pytest
from operating import listed, rows

from material import assert_whole, contents, load, reported

pytestmark = pytest.mark.usefixtures("released_35ed8d3")

ZONES = ["as-scanned:600,40,200,120", "white:0,0,30,300"]
PAGES = {
    "page-1": {"zones": ZONES, "taught": [0.3, 0.62, 1.4], "approved": True},
    "page-2": {"approved": True},
    "page-3": {"colour": "grey", "margins": False, "triple": [0.3, 0.7, 1], "curve": "stretch"},
    "page-4": {"taught": [0.2, 0.45, 1.2]},
}


def test_the_case_base_keeps_everything_through_a_write(georges):
    assert listed(georges, "book", "-o", "site") == PAGES
    georges("pages", "set", "book", "page-4", "--no-other-side")
    changed = {"page-4": PAGES["page-4"] | {"other_side": False}}
    assert listed(georges, "book", "-o", "site") == PAGES | changed
    ratings = json.loads(georges("cases", "ratings", "--json", cwd="book").stdout)
    assert [(row["pages"], row["mean"]) for row in ratings["methods"]] == [(1, 3)] * 7


def test_the_export_restores_every_column(georges):
    Path("book/georges.sqlite").unlink()
    georges("cases", "import", "cases.csv", "--casebase", "book/georges.sqlite")
    assert listed(georges, "book", "-o", "site") == PAGES
    georges("cases", "export", "again.csv", "--casebase", "book/georges.sqlite")
    for old, new in zip(rows("cases.csv"), rows("again.csv"), strict=True):
        del old["georges"]
        assert old.items() <= new.items()


def test_the_export_changes_nothing_in_its_own_base(georges):
    said = georges("cases", "import", "cases.csv", "--casebase", "book/georges.sqlite").stdout
    assert [line.split(", ")[-1] for line in said.splitlines()] == ["2 known", "3 known"]


def test_a_fresh_run_follows_the_cases_and_decisions(georges):
    georges("run", "book", "-o", "fresh")
    pages = reported(Path("fresh"))
    assert pages["page-1"]["treatment"]["zones"] == ZONES
    assert (pages["page-3"]["method"], pages["page-3"]["triple"]) == ("chosen", [0.3, 0.7, 1])
    for name in "page-1", "page-4":
        assert (pages[name]["method"], pages[name]["triple"]) == ("taught", PAGES[name]["taught"])


def test_the_places_lead_to_a_base_away_from_the_scans(georges, released_35ed8d3, tmp_path):
    folder, stored = released_35ed8d3.resolve(), load(Path("places.json"))
    shutil.copytree("book", "masters/book", ignore=shutil.ignore_patterns("*.sqlite"))
    assert listed(georges, "masters/book") == {}
    stored["places"] = {str(folder / k): str(folder / v) for k, v in stored["places"].items()}
    (tmp_path / "config/georges").mkdir(parents=True)
    (tmp_path / "config/georges/places.json").write_text(json.dumps(stored))
    said = georges("pages", "list", "masters/book", XDG_CONFIG_HOME=tmp_path / "config").stdout
    assert f"--zone {ZONES[0]}" in said


def test_the_published_folder_moves_without_its_scans_and_stays_approved(georges):
    site, before = Path("site"), contents(Path("site"))
    Path("book").rename("gone")
    georges("manifest", "site", "--base-url", "http://127.0.0.1:8000")
    assert_whole(site)
    after = contents(site)
    assert [name for name in before if name.endswith(".jpg") and before[name] != after[name]] == []
    Path("gone").rename("book")
    assert listed(georges, "book", "-o", "site") == PAGES


def test_the_published_folder_takes_a_rerun_and_is_tidied(georges):
    Path("book/page-4.jpg").unlink()
    georges("run", "book", "-o", "site")
    assert list(reported(Path("site"))) == ["page-1", "page-2", "page-3"]
    assert [name for name in contents(Path("site")) if "page-4" in name] == []


def test_the_case_base_is_migrated_to_hold_a_lesson(georges):
    def stats():
        found = json.loads(georges("cases", "stats", "--json", cwd="book").stdout)
        return [found[key] for key in ("format_version", "cases", "lessons")]

    georges("cases", "export", "before.csv", "--casebase", "book/georges.sqlite")
    assert stats() == [2, 2, 0]
    assert "remove 3'" in georges("pages", "set", "book", "page-3", "--teach").stdout
    georges("cases", "export", "after.csv", "--casebase", "book/georges.sqlite")
    *kept, lesson = rows("after.csv")
    assert (stats(), lesson["georges"]) == ([5, 2, 1], "lessons-1")
    old, new = (
        sorted([*(row | {"document": "", "scan_file": ""}).values()] for row in table)
        for table in (rows("before.csv"), kept)
    )
    assert old == new
    georges("run", "book", "-o", "site")
    assert listed(georges, "book", "-o", "site")["page-2"] == {"approved": True}
