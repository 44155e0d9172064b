import json
import os
import pty
import shutil
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest
from PIL import Image

from georges_plugin import Triple, process_document
from georges_plugin.model.settings import BASIC_METHODS, METHODS
from material import NAMES, apply_filter, grey, load, reported, scan, true_ocr


def test_words(georges, book):
    (page,) = json.loads(georges("words", book / "page-2.hocr", "--json").stdout)["pages"]
    expected = [(word.text, list(word.box)) for word in true_ocr(2).words()]
    assert [(word["text"], word["box"]) for word in page["words"]] == expected
    assert len(georges("words", book / "page-2.hocr").stdout.splitlines()) == len(expected)


def test_a_given_triple_is_the_filter_and_needs_no_ocr(georges, book, tmp_path):
    (book / "page-1.xml").unlink()
    georges("clean", book / "page-1.jpg", "-o", tmp_path / "a.tif", "--triple", ".3,.7,2", PATH="")
    assert np.array_equal(grey(tmp_path / "a.tif"), apply_filter(scan(1), Triple(0.3, 0.7, 2)))
    with Image.open(tmp_path / "a.tif") as image:
        assert image.info["dpi"] == (300, 300)


@pytest.mark.parametrize("method", BASIC_METHODS)
def test_a_published_method_is_the_published_filter_alone(georges, book, out, method):
    (page,) = process_document(book / "page-1.jpg", out, method=method).pages
    georges("clean", book / "page-1.jpg", "-o", out / "a.png", "--method", method)
    assert np.array_equal(grey(out / "a.png"), apply_filter(scan(1), page.prediction.triple))


def test_clean_cleans_as_run_does(georges, book, out, tmp_path):
    georges("run", book, "-o", out)
    georges("clean", book, "-o", tmp_path / "plain")
    assert sorted(path.stem for path in (tmp_path / "plain").iterdir()) == NAMES
    for name in NAMES:
        published = grey(out / "iiif" / name / "full/max/0/default.jpg").astype(int)
        assert np.abs(published - grey(tmp_path / "plain" / f"{name}.png")).mean() < 1


def test_clean_never_overwrites_a_master(georges, book):
    master = book / "page-1.jpg"
    before = master.read_bytes()
    assert "master" in georges("clean", master, "-o", master, status=2).stderr
    assert "master" in georges("clean", book, "-o", book, status=2).stderr
    assert master.read_bytes() == before


def test_corrupt_files_are_named_and_the_rest_published(georges, book, out):
    for name in ("page-1.jpg", "page-4.jpg"):
        (book / name).write_bytes((book / name).read_bytes()[:3000])
    first, second = georges("run", book, "-o", out, status=1).stderr.splitlines()
    assert "page-1.jpg: cannot decode the image: image file is truncated" in first
    assert "page-4.jpg: cannot decode" in second
    assert len(load(out / "manifest.json")["items"]) == 2
    assert [page["name"] for page in load(out / "report.json")["failed"]] == ["page-1", "page-4"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run absent -o out", "absent: no such file"),
        ("run book -o out --triple 2,1,1", "levels"),
        ("run book -o out --casebase absent.sqlite", "absent.sqlite: no such case base"),
        ("run book -o book/page-1.xml", "is a file"),
        ("clean book/page-1.jpg -o a.xyz", "must end in"),
        ("clean book/page-1.xml -o a.png", "not an image"),
        ("words book/page-1.jpg", "not ALTO"),
        ("serve book", "georges run"),
        ("run book -o out --triple .2,.7,1 --flatten", "no additions"),
        ("degrade book -o out --shares 1,2", "three numbers"),
        ("degrade book/page-1.jpg -o book/page-1.png", "own OCR"),
        ("cases prune", "read-only"),
        ("run book", "Missing option"),
    ],
)
def test_a_wrong_call_exits_with_2(georges, book, arguments, message):
    assert message in georges(*arguments.split(), status=2, cwd=book.parent).stderr


def test_without_ocr_tesseract_reads_the_page(georges, book, out):
    if not shutil.which("tesseract"):
        pytest.skip("no Tesseract")
    (book / "page-1.xml").unlink()
    georges("run", book, "-o", out)
    page = reported(out)["page-1"]
    assert (page["ocr"], page["basis"]) == ("tesseract", "anchor_word")
    assert page["anchor_count"] > 8
    assert "scan_res 300 300" in (out / "ocr/page-1.hocr").read_text()


def test_a_taught_page_gets_its_triple_back(georges, book, out):
    for number, triple in (1, "0.31,0.61,1.1"), (2, "0.5,0.7,2"), (4, "0.2,0.5,1"):
        georges("cases", "add", book / f"page-{number}.jpg", "--triple", triple)
    stats = json.loads(georges("cases", "stats", "--json", cwd=book).stdout)
    assert (stats["cases"], stats["path"]) == (3, str(book / "georges.sqlite"))
    for method in METHODS:
        (page,) = process_document(book / "page-1.jpg", out, method=method).pages
        assert page.prediction.triple == Triple(0.31, 0.61, 1.1)


def test_the_starter_cases_are_called_synthetic(georges, tmp_path):
    assert "synthetic" in georges("cases", "stats", cwd=tmp_path).stdout


def test_a_terminal_gets_a_progress_bar(book, out):
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "georges_plugin", "run", book, "-o", out, "-j", "1"]
    shown = b""
    with subprocess.Popen(command, stderr=theirs, env={"TERM": "xterm", "COLUMNS": "100"}) as run:
        os.close(theirs)
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert run.returncode == 0
    assert b"4/4" in shown


def test_help_loads_no_numeric_library():
    code = "import sys, georges_plugin.cli; print({'numpy', 'cv2', 'lxml'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
