"""A rerun keeps what a release published, although the package is now read in another way."""

from pathlib import Path
from urllib.parse import unquote

import pytest
import tiny
from operating import Review, listed
from PIL import Image

from georges_plugin import process_document
from material import contents, grey, load, reported, saved

BATCH = "batch", "shelf", "-o", "shelf-site", "--no-tesseract", "-j1"
SITE = Path("shelf-site")


def collection():
    ids = (item["id"] for item in load(SITE / "collection.json")["items"])
    return [unquote(one).split("/", 3)[3].removesuffix("/manifest.json") for one in ids]


def add_page(folder):
    Path(folder).mkdir()
    Image.new("L", (40, 60), 150).save(f"{folder}/1.png")


@pytest.mark.usefixtures("readings_35ed8d3")
class TestAfter35ed8d3:
    def test_the_parts_of_a_novel_stay_apart_and_a_new_part_joins_them(self, georges):
        for _ in range(2):
            said = georges(*BATCH).stdout
            assert collection() == ["novel/part1", "novel/part2", "twins"]
            assert "published: novel/part1, novel/part2; --new-addresses" in said
            assert "manifest.json" not in said
        add_page("shelf/novel/part3")
        georges(*BATCH)
        assert collection() == ["novel/part1", "novel/part2", "novel/part3", "twins"]

    def test_pages_that_now_count_as_copies_keep_their_canvases_and_approvals(self, georges):
        before = tiny.canvases(SITE / "twins")
        assert "stay pages because they are published so: 1.jpg, 2.jpg" in georges(*BATCH).stdout
        assert tiny.canvases(SITE / "twins") == before
        assert Review(SITE / "twins").having("approved") == ["1.tif", "2.tif"]

    def test_new_addresses_name_all_that_leaves_and_keep_the_approvals(self, georges):
        image = tiny.image(SITE / "twins", "1.tif")
        said = georges(*BATCH, "--new-addresses").stdout
        assert collection() == ["novel", "twins"]
        assert all(f"novel/part{n} has left the collection" in said for n in (1, 2))
        assert "addresses end: 1.jpg, 1.tif, 2.jpg, 2.tif" in said
        assert listed(georges, "shelf/twins", "-o", SITE / "twins").keys() == {"1", "2"}
        assert (tiny.image(SITE / "twins", "1"), "0 approval(s) ended" in said) == (image, True)
        assert not [name for name in contents(SITE / "twins") if ".tif" in name]
        assert "--new-addresses" not in georges(*BATCH).stdout
        assert collection() == ["novel", "twins"]

    def test_the_collection_tells_when_the_summary_is_torn(self, georges):
        (SITE / ".georges").mkdir(exist_ok=True)  # the release left it empty, which git drops
        (SITE / "summary.json").write_bytes(b"")
        georges(*BATCH)
        assert collection() == ["novel/part1", "novel/part2", "twins"]

    @pytest.mark.parametrize(("name", "scale"), [("noted", 1), ("masked", 2)])
    def test_a_zone_follows_a_pdf_page_that_is_decoded_otherwise(self, georges, name, scale):
        def zone_is_white():
            report = process_document(f"{name}.pdf", "site", tesseract=False)
            assert not [warning for warning in report.warnings if "decision" in warning]
            page = grey(Path(f"site/iiif/{name}/full/max/0/default.jpg"))
            assert page.shape == (300 * scale, 900 * scale)
            assert page[110 * scale : 240 * scale, 620 * scale :].min() < 100
            return page[110 * scale : 240 * scale, 310 * scale : 590 * scale].min() > 240

        assert zone_is_white()
        georges("pages", "set", f"{name}.pdf", name, "--colour", "grey")
        zone = "white:" + ",".join(str(scale * n) for n in (300, 100, 300, 150))
        assert listed(georges, f"{name}.pdf") == {name: {"colour": "grey", "zones": [zone]}}
        assert zone_is_white()


@pytest.mark.usefixtures("released_d1de39f")
class TestAfterD1de39f:
    def test_books_that_were_joined_keep_their_address_and_gain_no_other(self, georges):
        before = tiny.canvases(SITE / "german")
        add_page("shelf/german/Werther Teil 2")
        for _ in range(2):
            said = georges(*BATCH).stdout
            assert collection() == ["german", "german/Werther Teil 2"]
            assert tiny.canvases(SITE / "german") == before
            assert "published so: Faust Teil 1, Reisen Teil 3; --new-addresses" in said
        assert "german has left the collection" in georges(*BATCH, "--new-addresses").stdout
        assert len(collection()) == 3

    def test_other_forms_are_added_to_approved_pages_that_stay_as_they_are(self):
        site, options = Path("site"), {"reframe": True, "pdf": True, "jobs": 1}
        before = {n: data for n, data in contents(site).items() if n.startswith("iiif/page-5-")}
        for is_on in True, False:
            report = process_document("book", site, keep_original=is_on, bitonal=is_on, **options)
            assert (report.standing, report.ended_approvals) == (("page-1", "page-2", "page-5"), {})
            assert (site / "original/page-5-b/info.json").exists() == is_on
            assert (site / "iiif/page-5-b/full/max/0/bitonal.jpg").exists() == is_on
            assert reported(site)["page-2"]["published"]["bitonal"] == is_on
        assert before == {n: d for n, d in contents(site).items() if n.startswith("iiif/page-5-")}

    @pytest.mark.parametrize("edit", ["none", "service", "label", "removal"])
    def test_an_edit_of_its_manifest_is_told_from_no_edit(self, edit):
        manifest = load(path := Path("site/manifest.json"))
        if edit == "service":
            manifest["service"] = [{"@id": "https://library.example/find"}]
        elif edit == "label":
            manifest["items"][1]["label"] = {"none": ["Title page"]}
        elif edit == "removal":
            del manifest["items"][2]
        saved(path, manifest)
        report = process_document("book", "site", reframe=True, pdf=True, jobs=1)
        copies = list(Path("site/.georges").glob("edited/*"))
        assert [load(copy) for copy in copies] == ([] if edit == "none" else [manifest])
        assert len(report.changes) == len(copies)
