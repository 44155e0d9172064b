import csv
import json
import shutil

import pytest

from georges_plugin import GeorgesError, plugin_manager, process_document
from georges_plugin.casebase.incoming import open_incoming
from georges_plugin.casebase.sheets import read_sheet
from georges_plugin.casebase.store import list_cases
from georges_plugin.pipeline.commands.import_cases import Conventions, read_past_choices
from material import load_records, reported

HEAD = "image,ocr,black_level,white_level,gamma\n"


@pytest.fixture
def imported(book):
    def imported(text, encoding="utf-8", levels=None, inverse=False):
        (book / "past.csv").write_text(text, encoding, newline="")
        conventions = Conventions(levels, inverse, "clip")
        with open_incoming() as rows:
            errors, _ = read_past_choices(
                plugin_manager(), book / "past.csv", conventions, {}, None, rows
            )
            rows.merge_into(book / "new.sqlite")
        records = sorted(load_records(book / "new.sqlite"), key=lambda record: record["page"])
        return [
            (r["page"], r["black_level"], r["white_level"], r["gamma"]) for r in records
        ], errors

    return imported


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (HEAD + "é.jpg,page-1.xml,0.2,0.6,2", {"encoding": "utf-8-sig"}),
        (
            "Réglages 2019;;;;\r\n\r\nIMAGE;OCR;Black Level;White level;Gamma\r\n"
            "é.jpg;page-1.xml;0,2;0,6;2\r\n;;;;",
            {"encoding": "cp1252"},
        ),
        (
            "Gamma\tBlanc\tNoir\tOCR\tFichier\n2\t60 %\t20%\tpage-1.xml\t.\\é.jpg",
            {"encoding": "utf-16"},
        ),
        ('image,ocr,triple\né.jpg,page-1.xml,"0.2,0.6,2"', {}),
        ("é.jpg,page-1.xml,0.2,0.6,2", {}),
        (HEAD + "é.jpg,page-1.xml,51,153,2", {"levels": "0-255"}),
        (HEAD + "é.jpg,page-1.xml,20,60,0.5", {"levels": "percent", "inverse": True}),
    ],
)
def test_every_spelling_gives_the_same_case(imported, book, text, options):
    (book / "page-1.jpg").rename(book / "é.jpg")
    assert imported(text, **options) == ([("é", 0.2, 0.6, 2)], [])


def test_a_scale_is_never_guessed(imported):
    with pytest.raises(GeorgesError, match="--levels"):
        imported(HEAD + "page-1.jpg,,20,60,1")
    assert "not on the scale" in imported(HEAD + "page-1.jpg,,0.2,0.6,1", levels="0-255")[1][0]


def test_a_document_row_teaches_its_pages_and_a_page_row_wins(imported):
    cases, _ = imported(HEAD + "page-2.jpg,,0.5,0.7,1\n.,,0.2,0.6,1")
    assert [case[1] for case in cases] == [0.2, 0.5, 0.2, 0.2]


def test_bad_rows_are_named_and_nothing_is_added_twice(georges, book):
    rows = (
        "page-1.jpg,,.2,.6,1",
        "lost.jpg,,.2,.6,1",
        "page-2.jpg,,.7,.6,1",
        "page-4.jpg,,0,2,0,6,1",
    )
    (book / "past.csv").write_text(HEAD + "\n".join(rows))
    for _ in range(2):
        errors = georges("cases", "import", book / "past.csv", status=1).stderr.splitlines()
    assert [error.split("past.csv, ")[1][:6] for error in errors] == ["line 3", "line 4", "line 5"]
    assert len(list_cases(book / "georges.sqlite")) == 1


def test_past_choices_for_the_published_filter_steer_the_default(georges, book, out):
    (book / "past.csv").write_text(HEAD + "page-2.jpg,,0.3,0.7,0.8")
    georges("cases", "import", book / "past.csv")
    process_document(book / "page-3.jpg", out)
    page = reported(out)["page-3"]
    assert page["curve"] == "clip"
    assert page["triple"] == pytest.approx([0.3, 0.7, 0.8], abs=0.06)


def test_an_export_is_restored_without_the_scans_and_holds_no_formula(georges, book, tmp_path):
    first, second, sheet = tmp_path / "a.sqlite", tmp_path / "b.sqlite", tmp_path / "a.csv"
    for page, name in ("page-1", "=cmd|x"), ("page-2", "'-é"):
        options = "--triple", ".2,.6,1.1", "--curve", "stretch", "--document", name
        georges("cases", "add", book / f"{page}.jpg", *options, "--casebase", first)
    georges("cases", "export", sheet, "--casebase", first)
    shutil.rmtree(book)
    with sheet.open(encoding="utf-8-sig") as file:
        assert not [
            cell for row in csv.reader(file) for cell in row if cell.startswith(tuple("=+-@"))
        ]
    assert "gamma" not in georges("cases", "import", sheet, "--casebase", second).stdout
    for before, after in zip(load_records(first), load_records(second), strict=True):
        assert after == before | {"index_1x1": pytest.approx(before["index_1x1"])}

    spread = next(iter(read_sheet(sheet))).cells["spread"]
    sheet.write_text(sheet.read_text().replace(spread, spread[:-4]))
    assert (
        "line 2: spread is damaged"
        in georges("cases", "import", sheet, "--casebase", second, status=1).stderr
    )


def test_list_and_remove(georges, book):
    for page in ("page-1", "page-2"):
        georges("cases", "add", book / f"{page}.jpg", "--triple", ".2,.6,1")
    assert "no case 9" in georges("cases", "remove", 1, 9, cwd=book, status=2).stderr
    georges("cases", "remove", 1, cwd=book)
    assert [
        case["page"]
        for case in json.loads(georges("cases", "list", "--json", cwd=book).stdout)["cases"]
    ] == ["page-2"]
    assert georges("cases", "list", cwd=book).stdout.startswith("id\tblack_level")
