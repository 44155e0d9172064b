"""A journal: its nested collections, and a PDF of each article."""

import jsonschema
import pikepdf
import tiny
from operating import Review

from material import load, saved


def test_collections_follow_the_folders_and_tell_issues_apart(georges, out, tmp_path):
    names = (
        "revue/1921/n1",
        "revue/1922/n10",
        "revue/1922/n1",
        "daily/x-1900-02-01",
        "daily/y-19000105",
    )
    for name in names:
        tiny.draw(tmp_path / "scans" / name, "p", seed=name)
    georges("batch", tmp_path / "scans", "-o", out, "--triple", ".2,.7,1")

    def items(path):
        return [
            (item["label"]["none"][0], item.get("navDate", "")[:10])
            for item in load(out / path)["items"]
        ]

    flat = [label for label, _ in items("collection.json")]
    assert flat == ["x-1900-02-01", "y-19000105", "revue, 1921, n1", "revue, 1922, n1", "n10"]
    assert items("folders.json") == [("daily", "1900-01-05"), ("revue", "")]
    assert items("daily/collection.json") == [
        ("y-19000105", "1900-01-05"),
        ("x-1900-02-01", "1900-02-01"),
    ]
    assert items("revue/1922/collection.json") == [("n1", ""), ("n10", "")]
    assert load(out / "revue/collection.json")["items"][1]["id"].endswith(
        "/revue/1922/collection.json"
    )


def test_each_article_has_its_pdf_which_follows_review(out, tmp_path):
    for name in "abcd":
        tiny.draw(book := tmp_path / "book", name)
    tiny.run(book, theirs := tmp_path / "theirs", base_url="https://library.example/b")
    manifest = load(theirs / "manifest.json")
    canvases = [{"id": canvas["id"], "type": "Canvas"} for canvas in manifest["items"]]
    manifest["structures"] = [
        {
            "id": f"https://library.example/{title}",
            "type": "Range",
            "label": {"en": [title]},
            "items": items,
        }
        for title, items in (("One", canvases[:3]), ("Two", canvases[3:]))
    ]
    options = {"manifest": saved(tmp_path / "m.json", manifest), "pdf": True}

    def parts():
        links = (
            link
            for part in load(out / "manifest.json")["structures"]
            for link in part.get("rendering", ())
        )
        paths = [out / link["id"].split("/", 3)[3] for link in links]
        assert sorted(paths) == sorted(out.glob("contents/pdf/*"))
        files = [pikepdf.open(path) for path in paths]
        return {str(file.docinfo.Title): len(file.pages) for file in files}

    tiny.run(book, out, pdf_parts=True, **options)
    assert parts() == {"One": 3, "Two": 1}
    review = Review(out)
    review.post("decide", pages=["b"], changes={"withheld": True})
    assert parts() == {"One": 2, "Two": 1}
    review.post("decide", pages=["d"], changes={"withheld": True})
    assert parts() == {"One": 2}
    tiny.run(book, out, **options)
    assert (parts(), (out / "contents").exists()) == ({}, False)


def test_readers_get_one_short_line_or_none(out, tmp_path):
    tiny.draw(book := tmp_path / "book", "a", leaves=2)
    tiny.run(book, out, triple=(0.123456, 0.7, 1), split=True)
    (entry,) = load(out / "manifest.json")["items"][0]["metadata"]
    assert entry["value"] == {"none": ["black level 0.12, white level 0.7, gamma 1; reframed"]}
    tiny.run(book, out, manifest=out / "manifest.json", split=True, cleaning_note=False)
    assert ["metadata" in canvas for canvas in load(out / "manifest.json")["items"]] == [
        False,
        False,
    ]


def test_all_that_a_journal_offers_is_valid_iiif(shared, georges, out, tmp_path):
    issue = tmp_path / "scans/revue/1921"
    for name in "abcd":
        tiny.draw(issue / "n1", name, leaves=1 + (name == "d"))
    tiny.draw(issue / "n2", "a")
    georges("pages", "set", issue / "n1", "b", "--withhold")
    georges("pages", "set", issue / "n1", "c", "--turn", "180", "--label", "iii")
    options = "--search", "--pdf", "--behavior", "paged", "--metadata", "Date=1921-03-05"
    georges("batch", tmp_path / "scans", "-o", out, "--no-tesseract", *options)
    manifest = load(out / "revue/1921/n1/manifest.json")
    assert [canvas.get("behavior") for canvas in manifest["items"]] == [
        None,
        None,
        None,
        ["facing-pages"],
    ]
    assert manifest["navDate"] == "1921-03-05T00:00:00Z"
    names = "manifest.json", "collection.json", "folders.json", "annotations.json"
    for path in (path for name in names for path in out.rglob(name)):
        jsonschema.validate(load(path), load(shared / "formats/schemas/iiif_3_0.json"))
