"""One correction teaches the pages like it, and no others."""

import csv
import json
import shutil
import sqlite3
from contextlib import closing

import cv2
import numpy as np
import pytest
from PIL import Image
from sorts import CLIP, banded, blank, clipped, drawn_at, plate, text, volume

from drawing import lettering
from georges_plugin import process_document
from georges_plugin.sources import master
from material import grey, reported

PAGES = {"a": (text, 0), "b": (plate, 0), "c": (text, 1), "d": (plate, 1), "e": (blank, 2)}
PAGES |= {"f": (plate, 2), "g": (text, 3)}


@pytest.fixture(scope="module")
def untaught(tmp_path_factory):
    folder = tmp_path_factory.mktemp("untaught")
    process_document(volume(folder / "book", **PAGES), folder / "out", jobs=1)
    return folder


@pytest.fixture
def book(untaught, tmp_path, out):
    shutil.copytree(untaught / "out", out)
    return shutil.copytree(untaught / "book", tmp_path / "book")


def having(out, kind):
    return "".join(name for name, p in reported(out).items() if p["treatment"]["kind"] == kind)


def lessons(georges, base):
    said = georges("cases", "list", "--json", "--casebase", base).stdout
    return json.loads(said).get("lessons", [])


def test_alike_pages_get_the_kind_and_only_they_are_redrawn(georges, book, out):
    assert having(out, "picture") == "bdf"
    assert [page["group"] for page in reported(out).values()] == [1, 2, 1, 2, 3, 2, 1]
    before = drawn_at(out)
    said = georges("pages", "set", book, "b", "--treatment", "as-scanned", "--teach").stdout
    assert "georges cases remove 1" in said
    georges("run", book, "-o", out)
    assert having(out, "as-scanned") == "bdf"
    assert [name for name in sorted(before) if drawn_at(out)[name] != before[name]] == [*"bdf"]
    named = {"id": 1, "document": "book", "page": "b", "choices": {"treatment": "as-scanned"}}
    assert [reported(out)[name]["lessons"] for name in "abd"] == [[], [], [named]]

    georges("cases", "remove", 1, "--casebase", book / "georges.sqlite")
    georges("run", book, "-o", out)
    assert having(out, "as-scanned") == "b"


def test_a_rerun_with_lessons_decodes_nothing(georges, book, out, monkeypatch):
    georges("pages", "set", book, "b", "--no-margins", "--teach")
    first = process_document(book, out, jobs=1).to_json()
    monkeypatch.setattr(master, "decode", None)
    assert process_document(book, out, jobs=1).to_json() == first


def test_a_plain_decision_teaches_nothing_and_wins_over_a_lesson(georges, book, out):
    georges("pages", "set", book, "b", "--no-margins")
    georges("pages", "set", book, "f", "--treatment", "picture")
    georges("pages", "set", book, "b", "--treatment", "as-scanned", "--teach")
    pages = {page.scan.name: page.treatment for page in process_document(book, out).pages}
    assert (having(out, "as-scanned"), pages["f"].additions.margins) == ("bd", True)
    georges("pages", "set", book, "b", "--teach")
    assert not process_document(book, out).pages[5].treatment.additions.margins
    georges("pages", "set", book, "b", "--reset", "--teach")
    assert lessons(georges, book / "georges.sqlite") == []


def test_the_last_word_counts_for_the_whole_sort(georges, book, out):
    georges("pages", "set", book, "b", "--treatment", "as-scanned", "--teach")
    georges("pages", "set", book, "f", "--treatment", "text", "--teach")
    process_document(book, out)
    assert having(out, "as-scanned") == "b"


def test_another_book_learns_unless_its_settings_say_otherwise(georges, book, out, tmp_path):
    base = tmp_path / "base.sqlite"
    georges("pages", "set", book, "b", "--colour", "colour", "--teach", "--casebase", base)
    other = volume(tmp_path / "other", x=(text, 2), y=(plate, 3))

    def colours(source, **settings):
        site = tmp_path / f"site-{source.name}"
        report = process_document(source, site, casebase=base, **settings)
        return [page.treatment.additions.colour for page in report.pages]

    assert colours(other) == ["auto", "colour"]
    assert colours(other / "y.jpg") == ["colour"]
    assert colours(other, colour="grey") == ["grey", "grey"]
    assert colours(book, colour="grey")[2:4] == ["grey", "colour"]


def test_an_approved_page_stays(georges, book, out):
    georges("run", book, "-o", out)
    georges("pages", "set", book, "d", "--approve", "-o", out)
    georges("pages", "set", book, "b", "--treatment", "as-scanned", "--teach")
    process_document(book, out)
    assert (having(out, "as-scanned"), reported(out)["d"]["group"]) == ("bf", 2)


def test_a_band_is_kept_where_there_is_one_at_any_resolution(georges, tmp_path, out):
    book = volume(tmp_path / "bands", a=(banded, 0), b=(banded, 1), c=(text, 2), d=(banded, 3))
    Image.open(book / "d.jpg").resize((1350, 1800)).save(book / "d.jpg", quality=92)
    georges("pages", "set", book, "a", "--zone", "as-scanned:0,1140,900,60", "--teach")
    process_document(book, out)
    assert [page["treatment"]["zones"] for page in reported(out).values()] == [
        *[["as-scanned:0,1140,900,60"]] * 2,
        [],
        ["as-scanned:0,1710,1350,90"],
    ]


def test_a_clip_goes_on_either_side_but_never_with_a_note(georges, tmp_path):
    noted = clipped(2) * (1 - 0.8 * lettering("vu le 3", (815, 675), 26))
    pages = {"a": (clipped, 0), "b": (clipped, 1), "c": (text, 2), "d": (clipped, 4)}
    book = volume(tmp_path / "clips", **pages, e=(noted, 2))
    georges("pages", "set", book, "a", "--zone", "white:812,480,88,240", "--teach")
    georges("clean", book, "-o", tmp_path / "clean", "--no-margins")
    a, b, d, e = (grey(tmp_path / f"clean/{name}.png") for name in "abde")
    assert min(a[CLIP].min(), b[:, ::-1][CLIP].min(), d[CLIP].min()) == 255
    assert e[670:720, 815:].min() < 128
    assert not process_document(book / "c.jpg", tmp_path / "c").pages[0].lessons


def test_a_zone_on_the_leaf_moves_with_the_leaf(georges, tmp_path, out):
    def on_bed(number, across, down):
        light = text(number)
        cv2.circle(light, (450, 1150), 32, (0.3, 0.3, 0.9), 7)
        return np.pad(light, ((down, 120 - down), (across, 120 - across), (0, 0))) + 0.03, number

    book = volume(tmp_path / "moved", a=on_bed(0, 20, 25), b=on_bed(1, 100, 90))
    georges("pages", "set", book, "a", "--zone", "white:425,1130,90,90", "--teach")
    (zone,) = process_document(book, out).pages[1].treatment.zones
    assert zone.box == pytest.approx((505, 1195, 90, 90), abs=8)


def test_a_white_zone_takes_all_of_a_stamp_that_has_strayed(georges, tmp_path, out):
    def stamped(number):
        light = text(number)
        cv2.circle(light, (450 + 5 * number, 1130 + 9 * number), 28, (0.3, 0.3, 0.9), 6)
        return light, number

    book = volume(tmp_path / "stamped", a=stamped(0), b=stamped(1), c=stamped(2))
    georges("pages", "set", book, "a", "--zone", "white:413,1093,74,74", "--teach")
    process_document(book, out)
    for name in "abc":
        assert grey(out / f"iiif/{name}/full/max/0/default.jpg")[1095:, 400:520].min() > 200


def test_lessons_are_listed_exported_and_merged(georges, book, tmp_path):
    base, other, sheet = book / "georges.sqlite", tmp_path / "other.sqlite", tmp_path / "x.csv"
    georges("pages", "set", book, "b", "--colour", "grey", "--teach", "--casebase", other)
    georges("pages", "set", book, "a", "--triple", "0.3,0.7,1", "--teach")
    options = "--colour", "colour", "--zone", "picture:100,100,300,300"
    georges("pages", "set", book, "b", *options, "--teach")
    (ours,) = lessons(georges, base)
    assert (ours["id"], ours["teaches"]) == (2, {"colour": "colour", "zones": ["picture"]})
    assert '{"colour": "colour"' in georges("cases", "list", "--casebase", base).stdout
    assert "1 lesson(s)" in georges("cases", "stats", "--casebase", base).stdout
    assert "1 lesson(s) exported" in georges("cases", "export", sheet, "--casebase", base).stdout

    said = georges("cases", "import", sheet, "--casebase", other).stdout
    assert "taught colour colour from the file overruled grey from the case base" in said
    assert lessons(georges, other) == [ours | {"id": 1}]
    assert "changed" not in georges("cases", "import", sheet, "--casebase", other).stdout
    georges("cases", "add", book / "c.jpg", "--triple", "0.3,0.7,1", "--casebase", base)
    georges("cases", "remove", 3, "--casebase", base)
    assert lessons(georges, base) == [ours]


@pytest.mark.parametrize(
    "change",
    [
        {"traits": {"shape": 0}},
        {"lean": 7},
        {"choices": {"treatment": "gilt"}},
        {"choices": {"other_side": False}},
        {"choices": {}},
        {"places": [{"sort": "white", "on_scan": [0, 0, 1e99, 1], "on_leaf": [0, 0, 1, 1]}]},
    ],
)
def test_a_damaged_lesson_is_named(georges, book, out, tmp_path, change):
    georges("pages", "set", book, "b", "--no-margins", "--teach")
    base, sheet = book / "georges.sqlite", tmp_path / "x.csv"
    georges("cases", "export", sheet, "--casebase", base)
    with sheet.open(encoding="utf-8-sig") as file:
        *_, row = csv.DictReader(file)
    row["decision"] = json.dumps(json.loads(row["decision"]) | change)
    with sheet.open("w") as file:
        csv.writer(file).writerows([row, row.values()])
    said = georges("cases", "import", sheet, "--casebase", base, status=2).stderr
    assert "x.csv, line 2: the lesson is damaged" in said
    with closing(sqlite3.connect(base)) as connection, connection:
        connection.execute("UPDATE lessons SET lesson = ?", (row["decision"],))
    assert "'georges cases remove 1'" in georges("run", book, "-o", out, status=2).stderr
    georges("cases", "remove", 1, "--casebase", base)
    assert lessons(georges, base) == []


def test_what_cannot_be_taught_is_refused_and_not_stored(georges, book):
    for options in [], ["--no-other-side"]:
        said = georges("pages", "set", book, "b", *options, "--teach", status=2).stderr
        assert "nothing to teach" in said
    assert not (book / "georges.sqlite").exists()
