"""What a user stored with the release opens, whole."""

import csv
import json

from material import contents, load, reported

BASE_URL = "https://iiif.example.org/almanach"
CASES = [("page-1", 0.3, 0.62, 1.4, "stretch"), ("page-2", 0.5, 0.72, 2, "clip")]


def cases_in(georges, base):
    cases = json.loads(georges("cases", "list", "--json", "--casebase", base).stdout)["cases"]
    keys = "page", "black_level", "white_level", "gamma", "curve"
    return [tuple(case[key] for key in keys) for case in cases]


def rows(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_the_case_base_keeps_its_cases_and_ratings_through_a_write(georges, released):
    base = released / "book/georges.sqlite"
    assert cases_in(georges, base) == CASES
    georges("cases", "add", "book/page-3.jpg", "--triple", ".2,.6,1")
    assert cases_in(georges, base)[:2] == CASES
    ratings = json.loads(georges("cases", "ratings", "--json", "--casebase", base).stdout)
    assert [(row["pages"], row["mean"]) for row in ratings["methods"]] == [(1, 3)] * 7


def test_the_export_restores_every_column(georges, released):
    georges("cases", "import", "cases.csv", "--casebase", "new.sqlite")
    assert cases_in(georges, "new.sqlite") == CASES
    georges("cases", "export", "again.csv", "--casebase", "new.sqlite")
    for old, new in zip(rows(released / "cases.csv"), rows(released / "again.csv"), strict=True):
        del old["georges"]
        assert old.items() <= new.items()


def test_taught_pages_are_still_recognised(georges, released):
    georges("run", "book", "-o", "fresh")
    pages = reported(released / "fresh")
    for name, *triple, _ in CASES:
        assert (pages[name]["method"], pages[name]["triple"]) == ("taught", triple)


def test_the_published_folder_moves_without_its_scans(georges, released):
    site, before = released / "site", contents(released / "site")
    (released / "book").rename(released / "gone")
    georges("manifest", "site", "--base-url", "https://new.example")
    assert load(site / "iiif/page-1/info.json")["id"] == "https://new.example/iiif/page-1"
    georges("manifest", "site", "--base-url", BASE_URL)
    after = contents(site)
    assert load(site / "manifest.json") == json.loads(before["manifest.json"])
    assert [name for name in before if name.endswith(".jpg") and before[name] != after[name]] == []


def test_the_published_folder_takes_a_rerun_and_is_tidied(georges, released):
    site = released / "site"
    (released / "book/page-3.jpg").unlink()
    georges("run", "book", "-o", "site", "--base-url", BASE_URL)
    assert list(reported(site)) == ["page-1", "page-2"]
    assert [name for name in contents(site) if "page-3" in name] == []


def test_a_case_base_is_migrated_only_when_it_is_written_to(georges, released):
    def version():
        return json.loads(georges("cases", "stats", "--json", "--casebase", base).stdout)[
            "format_version"
        ]

    base = released / "book/georges.sqlite"
    georges("cases", "export", "old.csv", "--casebase", base)
    assert version() == 1
    georges("cases", "add", "book/page-3.jpg", "--triple", ".2,.6,1")
    georges("cases", "export", "new.csv", "--casebase", base)
    georges("cases", "import", "new.csv", "--casebase", "copy.sqlite")
    georges("cases", "export", "copy.csv", "--casebase", "copy.sqlite")
    *old, new = rows(released / "copy.csv")
    assert (version(), old) == (5, rows(released / "old.csv"))
    assert 0.3 < float(new["between_lines"]) < 1
