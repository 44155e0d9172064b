"""What a user stored with d1de39f opens, whole."""

import json
import shutil
from pathlib import Path

import pikepdf
import pytest
from operating import Review, listed, rows

from material import assert_whole, contents, load, reported

pytestmark = pytest.mark.usefixtures("released_d1de39f")

LEAF = {"sort": "leaf", "outline": [[0, 0], [900, 0], [900, 300], [0, 300]]}
KEEPSAKE = {"sort": "keepsake", "outline": [[600, 40], [800, 40], [800, 160], [600, 160]]}
PAGES = {
    "page-1": {"things": [LEAF, KEEPSAKE], "taught": [0.3, 0.62, 1.4], "approved": True},
    "page-2": {"angles": [1], "crops": [[40, 20, 800, 260]], "approved": True},
    "page-4": {"colour": "grey"},
    "page-5": {"split": [900, 900], "approved": True},
}
AS_BEFORE = "run", "book", "-o", "site", "--reframe", "--pdf"


def test_the_case_base_keeps_everything_through_a_write(georges):
    assert listed(georges, "book", "-o", "site") == PAGES
    georges("pages", "set", "book", "page-3", "--no-margins")
    assert listed(georges, "book", "-o", "site") == PAGES | {"page-3": {"margins": False}}
    stats = json.loads(georges("cases", "stats", "--json", cwd="book").stdout)
    assert (stats["cases"], stats["lessons"]) == (1, 1)


def test_the_export_restores_every_column(georges):
    Path("book/georges.sqlite").unlink()
    georges("cases", "import", "cases.csv", "--casebase", "book/georges.sqlite")
    assert listed(georges, "book", "-o", "site") == PAGES
    georges("cases", "export", "again.csv", "--casebase", "book/georges.sqlite")
    assert {row["georges"] for row in rows("cases.csv")} == {"cases-1", "pages-1", "lessons-1"}
    for old, new in zip(rows("cases.csv"), rows("again.csv"), strict=True):
        assert old.items() <= new.items()


def test_a_fresh_run_follows_the_outlines_frames_and_lesson(georges):
    georges("run", "book", "-o", "fresh", "--reframe", "--no-tesseract")
    pages = reported(Path("fresh"))
    assert list(pages) == list(reported(Path("site")))
    assert pages["page-1"]["treatment"]["things"] == [LEAF, KEEPSAKE]
    assert [lesson["choices"] for lesson in pages["page-1"]["lessons"]] == [{"colour": "grey"}]
    (frame,) = pages["page-2"]["treatment"]["frames"]
    assert (frame["angle"], frame["box"]) == (1, [40, 20, 800, 260])


def test_a_rerun_keeps_the_addresses_the_approved_images_and_the_pdf(georges):
    site = Path("site")
    before, canvases = contents(site), [c["id"] for c in load(site / "manifest.json")["items"]]
    assert "3 approved page(s) left" in georges(*AS_BEFORE).stdout
    assert [canvas["id"] for canvas in load(site / "manifest.json")["items"]] == canvases
    approved = ("iiif/page-1/", "iiif/page-2/", "iiif/page-5-")
    assert {n: d for n, d in before.items() if n.startswith(approved)}.items() <= contents(
        site
    ).items()
    assert listed(georges, "book", "-o", "site") == PAGES
    with pikepdf.open(site / "document.pdf") as pdf:
        assert len(pdf.pages) == 6


def test_the_published_folder_moves_without_its_scans(georges):
    Path("book").rename("gone")
    georges("manifest", "site", "--base-url", "http://127.0.0.1:8000")
    assert_whole(Path("site"))
    (rendering,) = load(Path("site/manifest.json"))["rendering"]
    assert rendering["id"] == "http://127.0.0.1:8000/document.pdf"
    Path("gone").rename("book")
    assert listed(georges, "book", "-o", "site") == PAGES


def test_a_change_that_was_cut_off_is_put_back(georges):
    image = Path("site/iiif/page-3/full/max/0/default.jpg")
    before = image.read_bytes()
    shutil.copytree("cut-off", ".", dirs_exist_ok=True)
    assert listed(georges, "book")["page-3"] == {"treatment": "as-scanned"}
    assert image.read_bytes() != before
    Review(Path("site")).get("document")
    assert listed(georges, "book", "-o", "site") == PAGES
    assert image.read_bytes() == before
    assert reported(Path("site"))["page-3"]["treatment"]["kind"] == "text"


def test_an_inspection_says_all_that_it_said(georges):
    old, new = (
        load(Path("inspection.json")),
        json.loads(georges("inspect", "book", "--json").stdout),
    )
    (was,), (now,) = old.pop("documents"), new.pop("documents")
    assert old.items() <= new.items()
    for old_page, new_page in zip(was.pop("pages"), now.pop("pages"), strict=True):
        assert old_page.items() <= new_page.items()
    assert was.pop("metadata").items() <= now.pop("metadata").items()
    assert was.items() <= now.items()


def test_its_pages_are_withheld_turned_and_labelled_in_a_migrated_base(georges):
    def version():
        return json.loads(georges("cases", "stats", "--json", cwd="book").stdout)["format_version"]

    assert version() == 3
    georges("pages", "set", "book", "page-1", "--label", "i")
    georges("pages", "set", "book", "page-3", "--withhold", "--turn", "180")
    new = {"page-1": PAGES["page-1"] | {"label": "i"}, "page-3": {"turn": 180, "withheld": True}}
    assert (version(), listed(georges, "book", "-o", "site")) == (5, PAGES | new)
    assert "3 approved page(s) left" in georges(*AS_BEFORE).stdout
    pages = reported(Path("site"))
    assert (pages["page-1"]["label"], "page-3" in pages) == ("i", False)
    assert not Path("site/iiif/page-3").exists()
