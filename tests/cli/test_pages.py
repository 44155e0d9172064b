"""`georges pages`: decisions about single pages, and how runs obey them."""

import json
import shutil

import numpy as np
import pytest
from PIL import Image

from georges_plugin import process_document
from georges_plugin.review.open_page import PageHolder
from georges_plugin.review.volume import Volume
from material import NAMES, RELEASED, grey, reported


def listed(georges, book, *options):
    return json.loads(georges("pages", "list", book, "--json", *options).stdout)["pages"]


def test_a_decision_outlives_reruns_and_redraws_only_its_page(georges, book, out):
    def rerun():
        process_document(book, out, jobs=1)
        stamps = [(out / "iiif" / name / "info.json").stat().st_mtime_ns for name in NAMES]
        return [reported(out)[name]["treatment"]["kind"] for name in NAMES], stamps

    _, before = rerun()
    georges("pages", "set", book, "page-1", "--treatment", "as-scanned")
    kinds, after = rerun()
    assert kinds == ["as-scanned", "text", "text", "text"]
    assert (after[0] > before[0], after[1:]) == (True, before[1:])
    assert rerun() == (kinds, after)
    assert json.loads(georges("cases", "list", "--json", cwd=book).stdout) == {"cases": []}
    georges("pages", "set", book, "page-1", "--reset")
    assert rerun()[0] == ["text"] * 4


def test_decisions_add_up_over_a_range_and_follow_a_renamed_scan(georges, book):
    georges("pages", "set", book, "page-2..page-3", "--no-margins")
    georges("pages", "set", book, "page-3", "--colour", "grey", "--no-other-side")
    (book / "page-3.jpg").rename(book / "plate.jpg")
    assert listed(georges, book) == [
        {"name": "page-2", "margins": False},
        {"name": "plate", "colour": "grey", "margins": False, "other_side": False},
    ]
    assert georges("pages", "list", book).stdout.startswith("page-2\t--no-margins\n")


def test_zones_have_the_last_word_and_review_shows_the_same(georges, book, out, tmp_path):
    zones = "white:0,100,900,300", "as-scanned:200,300,300,200", "picture:100,700,500,200"
    georges("pages", "set", book, "page-1", *(f"--zone={zone}" for zone in zones))
    georges("clean", book / "page-1.jpg", "-o", tmp_path / "a.png")
    page, scan = (
        np.asarray(Image.open(path)) for path in (tmp_path / "a.png", book / "page-1.jpg")
    )
    assert (page[100:300] == 255).all()
    assert np.array_equal(page[300:500, 200:500], scan[300:500, 200:500])
    assert np.median(page[720:880, 120:580]) < np.median(page[520:680, 120:580]) == 255
    result = process_document(book, out, jobs=1).pages[0]
    assert not result.doubtful
    assert reported(out)["page-1"]["treatment"]["zones"] == list(zones)
    with PageHolder().open(Volume(out, None), "page-1") as opened:
        assert np.array_equal(opened.render(opened.treatment, result.prediction), page)


def test_a_triple_is_for_the_first_page_named_and_is_carried_to_the_others(georges, book, out):
    georges("cases", "add", book / "page-2.jpg", "--triple", ".3,.6,2")
    said = georges("pages", "set", book, "page-4..page-1", "--triple", ".25,.6,1.5").stdout
    assert said.endswith("(see --overwrite): page-2\n")
    pages = process_document(book, out, jobs=1).pages
    assert [page.prediction.method for page in pages] == ["carried", "taught", "carried", "chosen"]
    assert [*pages[3].prediction.triple] == [0.25, 0.6, 1.5]
    assert pages[0].prediction.triple.white_level != 0.6
    assert [list(row)[1] for row in listed(georges, book)] == ["triple", "taught", *["triple"] * 2]
    georges("cases", "export", book / "all.csv", cwd=book)
    georges("cases", "import", book / "all.csv", "--casebase", other := out.parent / "other.sqlite")
    assert listed(georges, book, "--casebase", other) == listed(georges, book)


def test_a_script_approves_and_the_next_run_reads_no_scan(georges, book, out, monkeypatch):
    for suffix in "jpg", "xml":  # identical scans share a decision, but not an approval
        shutil.copy(book / f"page-1.{suffix}", book / f"page-4.{suffix}")
    process_document(book, out, jobs=1)
    georges("pages", "set", book, "page-1..page-4", "--approve", "-o", out)
    georges("pages", "set", book, "page-2", "--no-approve", "-o", out)
    assert [row["name"] for row in listed(georges, book, "-o", out)] == [NAMES[0], *NAMES[2:]]
    monkeypatch.setattr("georges_plugin.sources.master.decode", None)
    assert process_document(book, out, jobs=1).exit_code == 0


def test_a_page_without_text_takes_a_decision(georges, tmp_path):
    Image.new("L", (400, 600), 200).save(scan := tmp_path / "blank.png")
    georges("pages", "set", scan, "blank", "--zone", "as-scanned:0,0,100,100")
    georges("clean", scan, "-o", tmp_path / "out.tif", "--no-tesseract")
    assert grey(tmp_path / "out.tif")[[50, 300], 50].tolist() == [200, 255]
    georges("pages", "set", scan, "blank", "--triple", "0,.9,2")
    (page,) = process_document(scan, tmp_path / "site", tesseract=False).pages
    assert (page.measurement.basis, [*page.treatment.triple]) == ("decision", [0, 0.9, 2])


def test_decisions_travel_with_export_and_import_into_a_released_base(georges, book, tmp_path):
    georges("cases", "add", book / "page-1.jpg", "--triple", ".3,.6,1")
    georges("pages", "set", book, "page-2", "--treatment", "picture", "--zone", "white:1,2,30,40")
    georges("cases", "export", tmp_path / "all.csv", cwd=book)
    other = shutil.copy(RELEASED / "book/georges.sqlite", tmp_path / "other.sqlite")
    assert listed(georges, book, "--casebase", other) == []
    georges("cases", "import", tmp_path / "all.csv", "--casebase", other)
    assert listed(georges, book, "--casebase", other) == listed(georges, book) != []
    assert json.loads(georges("cases", "stats", "--json", "--casebase", other).stdout)["cases"] == 3


def test_a_books_decisions_hold_under_a_collections_cases(georges, book, out):
    georges("pages", "set", book, "page-2", "--treatment", "as-scanned")
    above = book.parent / "georges.sqlite"
    georges("cases", "add", book / "page-1.jpg", "--triple", ".3,.6,1", "--casebase", above)
    first, second, *_ = process_document(book, out, jobs=1).pages
    assert (first.prediction.method, second.treatment.kind) == ("taught", "as-scanned")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["page-1", "page-9", "--reset"], "no page named 'page-9'"),
        (["page-1"], "say what to decide"),
        (["page-1", "--approve"], "say with -o OUT"),
        (["page-1", "--zone", "white:1,2,3"], "expected SORT:X,Y,WIDTH,HEIGHT"),
        (["page-1", "--zone", "white:5000,0,9,9"], "page-1.jpg: the zone white:5000,0,9,9 lies"),
        (["page-1..page-2", "--margins"], "page-2.jpg: the file is empty"),
    ],
)
def test_a_wrong_call_stores_nothing(georges, book, arguments, cause):
    (book / "page-2.jpg").write_bytes(b"")
    assert cause in georges("pages", "set", book, *arguments, status=2).stderr
    assert not (book / "georges.sqlite").exists()


@pytest.mark.parametrize(("suffix", "kind"), [("tif", "TIFF"), ("jpg", "JPEG")])
def test_a_document_is_cleaned_into_other_formats(georges, book, out, suffix, kind):
    georges("clean", book, "-o", out, "--format", suffix)
    assert [Image.open(out / f"{name}.{suffix}").format for name in NAMES] == [kind] * 4
