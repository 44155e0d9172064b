import shutil

import jsonschema
import pytest

from georges_plugin.review.server import create_app
from georges_plugin.sources.packages.collection import Collection
from material import ALMANACH, contents, load

QUICK = "--triple", ".3,.6,1"


@pytest.fixture
def shelf(tmp_path):
    for name in ("vol 10", "vol 2", "series/é#1", "series/b"):
        shutil.copytree(ALMANACH, tmp_path / "shelf" / name)
    return tmp_path / "shelf"


def test_what_counts_as_a_document(tmp_path):
    documents = ["a", "a/supplement", "b", "goobi/17", "scans/c", "scans/d", "x/y/z"]
    for name in (
        *("a/1.jpg", "a/thumbs/1.jpg", "a/supplement/1.jpg", "b/jpgs/max/1.jpg", "b/ocr/1.xml"),
        *("goobi/17/meta.xml", "goobi/17/images/t_master/1.tif", "scans/c/1.tif", "scans/d/1.tif"),
        *("x/y/z/1.png", "notes/read.me", "out/1.jpg", "site/.georges/lock", "site/iiif/p/1.jpg"),
    ):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "x/loop").symlink_to(tmp_path)
    assert Collection(tmp_path, tmp_path / "out").documents == [
        tmp_path / name for name in documents
    ]


def test_it_goes_on_past_a_failed_document(georges, shelf, out):
    for path in (shelf / "series/b").glob("*.jpg"):
        path.write_bytes(b"")
    done = georges("batch", shelf, "-o", out, "--base-url", "https://x.example", *QUICK, status=1)
    assert "series/b/page-1.jpg: the file is empty" in done.stderr
    assert [item["id"] for item in load(out / "collection.json")["items"]] == [
        f"https://x.example/{name}/manifest.json"
        for name in ("series/%C3%A9%231", "vol%202", "vol%2010")
    ]
    summary = load(out / "summary.json")
    assert [(d["pages"], len(d["errors"])) for d in summary["documents"]] == [(0, 4), *[(4, 0)] * 3]
    browser = create_app(out).test_client()
    assert 'href="/vol%202/"' in browser.get("/").text
    assert 'data-document="vol 2/"' in browser.get("/vol%202/").text
    assert len(browser.get("/_review/api/document?document=vol 2/").json["pages"]) == 4


def test_the_collection_is_valid(shared, georges, shelf, out):
    georges("batch", shelf, "-o", out, *QUICK)
    validator = jsonschema.Draft7Validator(load(shared / "formats/schemas/iiif_3_0.json"))
    assert validator.is_valid(load(out / "collection.json"))


def test_a_document_comes_out_as_run_makes_it(georges, shelf, out, tmp_path):
    (shelf / "georges.toml").write_text('base-url = "https://x.example/{document}"')
    shutil.rmtree(shelf / "series")
    georges("batch", shelf, "-o", out)
    georges("run", shelf / "vol 2", "-o", tmp_path / "alone")
    assert contents(out / "vol 2") == contents(tmp_path / "alone")


def test_a_crash_costs_one_page_of_the_collection(georges, shelf, out, tmp_path):
    (info := tmp_path / "site/crash-1.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Name: crash\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[georges]\ncrash = crash\n")
    (info.parent / "crash.py").write_text(
        "import os, georges_plugin\n"
        "@georges_plugin.hookimpl\n"
        "def georges_clean_page(page):\n"
        "    if page.scan.path.match('b/page-4.jpg'):\n"
        "        os._exit(1)\n"
    )
    done = georges("batch", shelf, "-o", out, "-j", 2, *QUICK, status=1, PYTHONPATH=info.parent)
    assert "b/page-4.jpg: the worker died" in done.stderr
    assert load(out / "summary.json")["pages"] == 15
