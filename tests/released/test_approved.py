"""Pages that were approved under release 35ed8d3, and pages taught under aacedbe."""

import hashlib
import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from operating import outcome
from PIL import Image

from georges_plugin import Settings, process_document
from georges_plugin.casebase.store import list_cases
from georges_plugin.pipeline.folder.adoption import load_policy
from georges_plugin.pipeline.folder.journal import Journal
from georges_plugin.review.server import create_app
from georges_plugin.sources.opening import open_source
from material import NAMES, reported

APPROVED = ("page-1", "page-2")


pytestmark = pytest.mark.usefixtures("released_35ed8d3")


def stamps():
    return {n: Path(f"site/iiif/{n}/full/max/0/default.jpg").stat().st_mtime_ns for n in NAMES}


def approved(georges):
    listed = json.loads(georges("pages", "list", "book", "-o", "site", "--json").stdout)
    return tuple(page["name"] for page in listed["pages"] if page.get("approved"))


def test_an_upgrade_redoes_only_the_pages_that_nobody_approved(georges):
    before, described = stamps(), reported(Path("site"))
    for _ in range(2):
        assert "2 approved page(s) left" in georges("run", "book", "-o", "site").stdout
        assert tuple(name for name in NAMES if stamps()[name] == before[name]) == APPROVED
    assert approved(georges) == APPROVED
    for name in APPROVED:
        assert (
            described[name]["treatment"].items()
            <= reported(Path("site"))[name]["treatment"].items()
        )


def append(name):
    with Path(name).open("ab") as file:
        file.write(b"\n")


@pytest.mark.parametrize("was_run", [False, True])
@pytest.mark.parametrize(
    ("change", "settings", "standing"),
    [
        ("book/page-1.jpg", {}, ("page-2",)),
        ("book/page-2.xml", {}, ("page-1",)),
        ("pages set book page-2 --colour grey", {}, ("page-1",)),
        ("pages set book page-1 --reset", {}, ("page-2",)),
        ("pages set book page-2 --other-side", {}, ("page-1",)),
        ("pages set book page-2 --no-approve -o site", {}, ("page-1",)),
        ("cases add book/page-2.jpg --triple .3,.7,1 --curve stretch", {}, ("page-1",)),
        ("cases add book/page-3.jpg --triple .3,.7,1 --curve stretch", {}, APPROVED),
        ("", {"base_url": "https://new.example"}, APPROVED),
        ("", {"margins": False}, ()),
        ("", {"redo_approved": True}, ()),
    ],
)
def test_what_ends_a_sign_off(georges, change, settings, standing, was_run):
    if was_run:
        process_document("book", "site")
    if " " in change:
        georges(*change.split())
    elif change:
        append(change)
    assert process_document("book", "site", **settings).standing == standing


def test_undo_gives_back_the_very_files_that_were_approved(georges):
    before, client = stamps(), create_app(Path("site")).test_client()
    client.post("/_review/api/decide?page=page-2", json={"changes": {"treatment": "as-scanned"}})
    assert outcome(client)["error"] is None
    assert approved(georges) == ("page-1",)
    client.post("/_review/api/undo", json={})
    assert outcome(client)["error"] is None
    assert (stamps(), approved(georges)) == (before, APPROVED)
    assert reported(Path("site"))["page-2"]["treatment"]["kind"] == "text"
    assert process_document("book", "site").standing == APPROVED


def test_a_page_is_known_by_the_greys_that_the_first_release_saw(georges):
    Path("old").mkdir()
    Image.open("book/page-1.jpg").convert("YCbCr").save("old/page.jp2")
    shutil.copy("book/page-1.xml", "old/page.xml")
    georges("cases", "add", "old/page.jp2", "--triple", ".31,.66,1.3")
    early = hashlib.sha256(Image.open("old/page.jp2").convert("RGB").convert("L").tobytes())
    with closing(sqlite3.connect(base := Path("old/georges.sqlite"))) as connection, connection:
        (today,) = connection.execute("SELECT fingerprint FROM cases").fetchone()
        connection.execute(
            "UPDATE cases SET software = '0.1.0', fingerprint = ?", [early.hexdigest()]
        )
    assert today != early.hexdigest()
    (page,) = process_document("old", "new").pages
    assert (page.prediction.method, [*page.prediction.triple]) == ("taught", [0.31, 0.66, 1.3])
    assert "(taught 0.31,0.66,1.3)" in georges("pages", "list", "old").stdout
    client = create_app(Path("new")).test_client()
    client.post("/_review/api/forget?page=page", json={})
    assert (outcome(client)["error"], list_cases(base)) == (None, [])


def test_ocr_that_cannot_be_fetched_today_has_not_changed():
    process_document("book", "site")
    with open_source("book", Settings()) as document:
        policy = load_policy(Path("site"), document, Settings(), Settings())
    scan, entry = replace(document.scans[0], ocr_path=None), Journal(Path("site")).read("page-1")
    assert not policy.standing(scan, entry)
    assert policy.standing(replace(scan, awaits_ocr=True), entry).stands


def test_a_batch_says_how_many_pages_it_left(georges):
    Path("scans").mkdir(), Path("sites").mkdir()
    shutil.move("book", "scans"), shutil.move("site", "sites/book")
    assert "2 approved page(s)" in georges("batch", "scans", "-o", "sites").stdout
