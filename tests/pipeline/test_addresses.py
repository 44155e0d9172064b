"""A published page keeps its name and its canvas, and whatever changes is named."""

import shutil

import pytest
import tiny
from operating import Review, listed
from PIL import Image

from georges_plugin import GeorgesError, hookimpl
from georges_plugin.imaging.reframing import geometry as geometry
from material import assert_whole, contents, load, manifest_v2, reported, saved


@pytest.fixture
def book(tmp_path):
    for name in "123":
        tiny.draw(tmp_path / "root/book", name)
    return tmp_path / "root/book"


def test_a_page_that_is_inserted_moves_no_other_address(georges, book, out):
    tiny.run(book, out)
    tiny.approve(book, out, "2")
    images = {name: tiny.image(out, name) for name in "123"}
    tiny.rename(book, "3", "4"), tiny.rename(book, "2", "3"), tiny.draw(book, "2", "new")
    for _ in range(2):
        report = tiny.run(book, out)
        assert tiny.canvases(out) == [("1", "1"), ("2_2", "2"), ("2", "3"), ("3", "4")]
        assert {name: tiny.image(out, name) for name in "123"} == images
        assert "2 as 2_2, 3 as 2, 4 as 3; --new-addresses" in report.warnings[0]
    assert listed(georges, book, "-o", out) == {"3": {"published_as": "2", "approved": True}}
    Review(out).post("decide", page="3", changes={"colour": "grey"})
    assert listed(georges, book)["4"] == {"colour": "grey"}
    report = tiny.run(book, out, new_addresses=True)
    assert [name for name, _ in tiny.canvases(out)] == list("1234")
    assert (tiny.image(out, "3"), report.standing) == (images["2"], ("3",))


def test_a_scan_that_is_renamed_and_saved_in_another_format_is_known_by_its_pixels(book, out):
    tiny.run(book, out)
    tiny.rename(book, "2", "2b")
    Image.open(book / "2b.png").save(book / "2b.tif")
    (book / "2b.png").unlink()
    tiny.run(book, out)
    assert tiny.canvases(out)[1] == ("2", "2b")


def test_a_page_that_fails_gets_its_name_back(book, out):
    tiny.run(book, out)
    tiny.rename(book, "3", "9")
    tiny.run(book, out)
    data = (book / "9.png").read_bytes()
    (book / "9.png").write_bytes(b"")
    assert (report := tiny.run(book, out)).exit_code == 1
    assert report.changes == ()
    (book / "9.png").write_bytes(data)
    tiny.run(book, out)
    assert tiny.canvases(out)[2] == ("3", "9")


def test_a_second_part_renames_no_page_of_the_first(tmp_path, out):
    tiny.draw(tmp_path / "novel/part1", "1")
    tiny.run(tmp_path / "novel", out)
    tiny.draw(tmp_path / "novel/part2", "1", "other")
    tiny.run(tmp_path / "novel", out)
    assert list(reported(out)) == ["1", "part2-1"]


def test_masters_take_the_names_of_their_copies(tmp_path, out):
    for number in 1, 2:
        tiny.draw(tmp_path / "book/access", f"u{number}")
    tiny.run(tmp_path / "book", out)
    for number in 1, 2:
        tiny.draw(tmp_path / "book/preservation", f"m{number}")
    tiny.run(tmp_path / "book", out)
    assert {n: page["image"] for n, page in reported(out).items()} == {
        "u1": "m1.png",
        "u2": "m2.png",
    }


def test_a_scan_that_was_moved_aside_leaves_and_is_named(book, out):
    tiny.run(book, out)
    (book / "rejected").mkdir()
    shutil.move(book / "2.png", book / "rejected")
    assert tiny.run(book, out).changes == (
        "1 page(s) left the manifest, and their addresses end: 2",
    )


def test_a_spread_stays_split_when_the_software_would_no_longer_split_it(book, out, monkeypatch):
    tiny.draw(book, "2", leaves=2)
    tiny.run(book, out, split=True)
    monkeypatch.setattr(geometry, "find_gutter", lambda *_: None)
    monkeypatch.setattr("georges_plugin.pipeline.cache.digest_code", lambda stage: "later")
    for _ in range(2):
        assert "--new-addresses" in tiny.run(book, out, split=True).pages[1].doubts[0]
        assert list(reported(out)) == ["1", "2-a", "2-b", "3"]
    assert (
        "addresses end: 2-a, 2-b" in tiny.run(book, out, split=True, new_addresses=True).changes[0]
    )


def test_a_librarys_canvas_ids_outlive_a_run_without_its_manifest(book, out, tmp_path):
    theirs = saved(tmp_path / "m.json", manifest_v2(["1", "2", "3"], "https://library.example/b"))
    tiny.run(book, out, manifest=theirs)
    tiny.rename(book, "3", "0")
    tiny.run(
        book, out, manifest=saved(theirs, manifest_v2(["1", "2", "0"], "https://library.example/b"))
    )
    ids = [canvas["id"] for canvas in load(out / "manifest.json")["items"]]
    (warning,) = tiny.run(book, out).changes
    assert "was made from a manifest of yours" in warning
    assert [canvas["id"] for canvas in load(out / "manifest.json")["items"]] == [ids[2], *ids[:2]]
    assert "new ids: 1, 2" in tiny.run(book, out, new_addresses=True).changes[-1]


def test_a_document_keeps_its_path_when_another_comes_to_want_it(georges, book, out):
    root, batch = book.parent, ("batch", book.parent, "-o", out, "--triple", "0,1,1", "-j1")
    Image.open(book / "1.png").save(root / "novel.pdf")
    georges(*batch)
    book.rename(root / "novel")
    said = georges(*batch).stdout
    assert (list(reported(out / "novel")), len(reported(out / "novel_2"))) == (["novel"], 3)
    assert "root/novel is published as novel_2; --new-addresses" in said
    assert "book has left the collection" in said


class TestEdits:
    SERVICE = ({"@id": "https://library.example/find", "@type": "SearchService1"},)

    def edited(self, out):
        manifest = load(out / "manifest.json") | {"service": list(self.SERVICE)}
        saved(out / "manifest.json", manifest)
        return manifest

    def test_an_edit_outlives_review_and_a_move_and_is_copied_before_it_goes(
        self, georges, book, out
    ):
        tiny.run(book, out)
        self.edited(out)
        Review(out).post("decide", page="1", changes={"treatment": "as-scanned"})
        georges("manifest", out, "--base-url", "https://new.example")
        (warning,) = tiny.run(book, out).changes
        (copy,) = out.glob(".georges/edited/*")
        assert (copy.name in warning, load(copy)["service"]) == (True, list(self.SERVICE))
        assert tiny.run(book, out).changes == ()
        assert tiny.run(book, out, manifest=copy).changes == ()
        assert load(out / "manifest.json")["service"] == list(self.SERVICE)

    def test_what_georges_itself_changes_is_no_edit(self, georges, book, out):
        tiny.run(book, out)
        Review(out).post("decide", page="1", changes={"treatment": "as-scanned"})
        georges("manifest", out, "--base-url", "https://new.example")
        assert tiny.run(book, out, title="Another").changes == ()

    def test_an_edited_manifest_that_is_given_again_keeps_the_files_it_names(self, book, out):
        tiny.run(book, out)
        self.edited(out)
        tiny.remove(book, "2")
        tiny.run(book, out, manifest=out / "manifest.json")
        assert len(load(out / "manifest.json")["items"]) == 3
        assert_whole(out)
        tiny.run(book, out)
        assert not (out / "iiif/2").exists()


def test_reframing_names_what_it_makes_wrong(book, out, tmp_path):
    tiny.draw(book, "2", leaves=2)
    outside = {name: f"https://library.example/{name}" for name in ("find", "all.xml", "2.json")}
    theirs = manifest_v2(["1", "2", "3"]) | {
        "service": {"@id": outside["find"], "profile": "http://iiif.io/api/search/1/search"},
        "seeAlso": [
            {"@id": outside["all.xml"], "format": "application/xml+alto"},
            {"@id": "https://library.example/record", "format": "application/mods+xml"},
        ],
    }
    theirs["sequences"][0]["canvases"][1]["seeAlso"] = outside["2.json"]
    manifest = saved(tmp_path / "m.json", theirs)
    assert tiny.run(book, out, manifest=manifest).warnings == []
    report = tiny.run(book, out, manifest=manifest, split=True)
    assert set(report.warnings[0].rpartition(": ")[2].split(", ")) == set(outside.values())
    assert "have a new frame" in tiny.run(book, out, manifest=manifest, reframe=True).changes[0]


def test_a_manifest_is_not_replaced_by_one_whose_files_are_missing(book, out):
    class Vandal:
        @hookimpl
        def georges_page_done(self, result):
            (out / "ocr/1.xml").unlink(missing_ok=True)

    tiny.run(book, out)
    before = contents(out)["manifest.json"]
    with pytest.raises(GeorgesError, match=r"1.xml: went missing"):
        tiny.run(book, out, title="Another", plugins=[Vandal()])
    assert contents(out)["manifest.json"] == before
