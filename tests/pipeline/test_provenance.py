"""Every page says where it came from. Only the case base knows any names."""

import hashlib
import json
import shutil
from datetime import UTC, datetime

import pytest
from operating import Review
from tiny import approve, draw, rename, run

from georges_plugin import GeorgesError, __version__
from georges_plugin.casebase.schema import writing
from georges_plugin.imaging.layout.networks import REGIONS_FILE
from georges_plugin.pipeline.folder.journal import Journal
from material import contents, reported

NAME = "Opérateur 7"


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


@pytest.fixture
def tiny(tmp_path, monkeypatch):
    monkeypatch.delenv("SOURCE_DATE_EPOCH")
    for name in "12":
        draw(tmp_path / "shelf/tiny/master", name)
    return tmp_path / "shelf/tiny"


@pytest.fixture
def told(georges):
    def told(folder, *options):
        (document,) = json.loads(georges("provenance", folder, "--json", *options).stdout)[
            "documents"
        ]
        return {page["name"]: page for page in document["pages"]}

    return told


def assert_true(out, book):
    for name, page in reported(out).items():
        made = page["provenance"]
        assert made["master"]["sha256"] == sha256(book / "master" / made["master"]["file"])
        file = f"iiif/{name}/full/max/0/default.jpg"
        assert made["results"] == [{"file": file, "sha256": sha256(out / file)}]


def test_the_report_ties_each_page_and_half_to_its_master(tiny, out):
    draw(tiny / "master", "3", leaves=2)
    start = datetime.now(UTC).replace(microsecond=0)
    run(tiny, out, split=True, jobs=2)
    assert list(reported(out)) == ["1", "2", "3-a", "3-b"]
    assert_true(out, tiny)
    made = reported(out)["3-b"]["provenance"]
    assert start <= datetime.fromisoformat(made["made"]) <= datetime.now(UTC)
    assert (made["master"]["file"], made["software"]) == ("3.png", __version__)
    assert (made["weights"]["regions.onnx"], made["plugins"]) == (sha256(REGIONS_FILE), [])


def test_a_master_is_named_with_its_folder_only_where_that_tells(tiny, out, tmp_path):
    for part in "Teil 1", "Teil 2":
        shutil.copytree(tiny, tmp_path / "parts" / part)
    run(shutil.make_archive(tmp_path / "packed", "zip", tmp_path / "parts"), out)
    master = [page["provenance"]["master"] for page in reported(out).values()][-1]
    assert master == {
        "file": "Teil 2/master/2.png",
        "sha256": sha256(tiny / "master/2.png"),
        "frame": 0,
    }


def test_the_date_is_that_of_the_making_and_not_of_the_last_run(tiny, out, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    run(tiny, out)
    before = contents(out)
    monkeypatch.delenv("SOURCE_DATE_EPOCH")
    (out / "iiif/1/full/max/0/default.jpg").unlink()
    run(tiny, out)
    assert contents(out)["report.json"] == before["report.json"]
    draw(tiny / "master", "2", seed=5)
    run(tiny, out)
    first, second = (page["provenance"]["made"] for page in reported(out).values())
    assert first == "1970-01-02T00:00:00+00:00" < second
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "172800")
    run(tiny, out)
    assert reported(out)["2"]["provenance"]["made"] == "1970-01-03T00:00:00+00:00"
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "yesterday")
    with pytest.raises(GeorgesError, match="SOURCE_DATE_EPOCH must be whole seconds"):
        run(tiny, out)


def test_an_approved_page_keeps_true_provenance_when_it_moves(tiny, out):
    draw(tiny / "master", "3", leaves=2)
    run(tiny, out, split=True)
    made = reported(out)["1"]["provenance"]["made"]
    approve(tiny, out, "1", "2", "3")
    rename(tiny / "master", "1", "0")
    entry = json.loads((path := Journal(out).path("2")).read_text())
    del entry["result"]["provenance"]  # as an earlier release left it
    path.write_text(json.dumps(entry))
    report = run(tiny, out, split=True, new_addresses=True, direction="right-to-left")
    assert report.standing == ("0", "2", "3")
    assert_true(out, tiny)
    assert [reported(out)[name]["provenance"]["made"] for name in "02"] == [made, None]


def test_names_are_told_but_never_published(georges, tiny, out, told):
    georges("pages", "set", tiny, "1", "--colour", "grey", GEORGES_OPERATOR=NAME)
    run(tiny, out, pdf=True)
    georges("pages", "set", tiny, "1", "2", "--approve", "-o", out, "--operator", "Reviewer 2")
    run(tiny, out, pdf=True)
    first, second = told(out).values()
    assert (first["decided"]["operator"], second["decided"]) == (NAME, None)
    assert first["approved"]["operator"] == second["approved"]["operator"] == "Reviewer 2"
    assert first["decided"]["date"] <= first["made"] <= first["approved"]["date"]
    assert first["treatment"] == reported(out)["1"]["treatment"]
    assert f"by {NAME}" in georges("provenance", out).stdout
    assert not [
        n for n, data in contents(out).items() if b"rateur 7" in data or b"Reviewer" in data
    ]
    georges("pages", "set", tiny, "1", "--treatment", "as-scanned")
    run(tiny, out)
    assert (told(out)["1"]["approved"], told(out)["1"]["decided"]["operator"]) == (None, None)
    said = georges("pages", "set", tiny, "1", "--reset", "--operator", "a\nb", status=2).stderr
    assert "one line" in said


def test_signatures_go_with_an_export(georges, tiny, out, told, tmp_path):
    run(tiny, out)
    georges("pages", "set", tiny, "2", "--approve", "-o", out, GEORGES_OPERATOR="=" + NAME)
    sheet, other = tmp_path / "all.csv", tmp_path / "other.sqlite"
    georges("cases", "export", sheet, "--casebase", tiny / "georges.sqlite")
    georges("cases", "import", sheet, "--casebase", other)
    assert told(out, "--casebase", other) == told(out)
    assert told(out)["2"]["approved"]["operator"] == "=" + NAME
    sheet.write_text(sheet.read_text("utf-8-sig").replace('"[[', '"[[1, '))
    said = georges("cases", "import", sheet, "--casebase", tmp_path / "third.sqlite", status=2)
    assert "the signatures are damaged" in said.stderr


def test_a_batch_and_plain_files_have_provenance_too(georges, tiny, out, told, tmp_path):
    georges("batch", tiny.parent, "-o", out, "--no-tesseract", "-j", 1)
    assert list(told(out)) == ["1", "2"]
    georges("clean", tiny, "-o", files := tmp_path / "files", "-j", 1)
    assert told(files)["2"]["results"] == [{"file": "2.png", "sha256": sha256(files / "2.png")}]
    assert "has no report.json" in georges("provenance", tiny, status=2).stderr


def test_review_signs_what_it_stores_and_an_undo_brings_the_old_name_back(georges, tiny, out, told):
    def signed(name, act):
        return (told(out)[name][act] or {}).get("operator")

    georges("pages", "set", tiny, "1", "--colour", "grey", "--operator", "Desk 1")
    with writing(tiny / "georges.sqlite") as base:  # it was a while ago
        base.execute("UPDATE decisions SET added = '2020-01-01T00:00:00+00:00'")
        base.execute("UPDATE signatures SET act = '2020-01-01T00:00:00+00:00'")
    run(tiny, out)
    review = Review(out, operator=NAME)
    review.post("decide", page="1", changes={"margins": False})
    assert signed("1", "decided") == NAME
    review.post("undo")
    assert signed("1", "decided") == "Desk 1"
    review.post("save", page="2", triple="0.2,0.7,1.5")
    review.post("approve", page="2")
    assert (signed("2", "decided"), signed("2", "approved"), signed("1", "approved")) == (
        NAME,
        NAME,
        None,
    )
    assert_true(out, tiny)
    assert not [name for name, data in contents(out).items() if b"rateur 7" in data]
