import numpy as np
import pytest
from PIL import Image

from georges_plugin import GeorgesError, process_document
from material import ALMANACH, NAMES, TRUTH, contents, grey, load, reported


def test_a_document_end_to_end(book, out):
    report = process_document(book, out, base_url="HTTPS://Example.org:443/é a/", jobs=1)
    base = "https://example.org/%C3%A9%20a"
    manifest, pages = load(out / "manifest.json"), reported(out)
    assert (report.exit_code, report.language, list(pages)) == (0, "fr", NAMES)
    for canvas, (name, page) in zip(manifest["items"], pages.items(), strict=True):
        body = canvas["items"][0]["items"][0]["body"]
        service = load(out / "iiif" / name / "info.json")
        assert body["service"][0]["id"] == service["id"] == f"{base}/iiif/{name}"
        ocr = out / canvas["seeAlso"][0]["id"].removeprefix(base + "/")
        assert ocr.read_bytes() == (book / page["ocr"]).read_bytes()
        cleaned = grey(out / body["id"].removeprefix(base + "/")).astype(int)
        assert np.abs(cleaned - grey(TRUTH / f"{name}.png")).mean() < 6
        assert page["cases"]
    assert len({tuple(page["triple"]) for page in pages.values()}) == 3
    assert all(path.read_bytes() == (book / path.name).read_bytes() for path in ALMANACH.iterdir())


def test_a_page_without_the_word_borrows_from_its_neighbour(book, out):
    process_document(book, out, jobs=1)
    lender, borrower = reported(out)["page-2"], reported(out)["page-3"]
    assert (lender["basis"], lender["anchor_word"]) == ("anchor_word", "de")
    assert lender["anchor_count"] > 8
    assert (borrower["basis"], borrower["neighbour"]) == ("neighbour", "page-2")
    assert (borrower["triple"], borrower["anchor_count"]) == (lender["triple"], 0)


@pytest.mark.parametrize(
    ("settings", "basis", "word"),
    [
        ({"lang": "eng"}, "short_words", None),
        ({"lang": "la"}, "anchor_word", "et"),
        ({"lang": "pl", "word": "la"}, "anchor_word", "la"),
        ({"triple": (0.3, 0.6, 1)}, "given", None),
    ],
)
def test_the_report_says_what_was_measured(book, out, settings, basis, word):
    process_document(book / "page-1.jpg", out, **settings)
    page = reported(out)["page-1"]
    assert (page["basis"], page["anchor_word"]) == (basis, word)


def test_ocr_without_text_falls_back_on_the_ink(book, out):
    (book / "page-1.xml").write_text("<PcGts><Page/></PcGts>")
    (page,) = process_document(book / "page-1.jpg", out, tesseract=False).pages
    assert page.measurement.basis == "ink_shapes"
    Image.new("L", (300, 400), 190).save(book / "page-1.jpg")
    assert process_document(book / "page-1.jpg", out).pages[0].measurement.basis == "none"


def test_workers_write_the_same_bytes(book, tmp_path):
    def published(jobs):
        out = tmp_path / str(jobs)
        process_document(book, out, jobs=jobs)
        return contents(out)

    assert published(1) == published(2)


def test_the_output_never_swallows_an_input(book, out):
    with pytest.raises(GeorgesError, match="holds the input"):
        process_document(book, book)
    with pytest.raises(GeorgesError, match=r"holds the input .*cases\.sqlite"):
        process_document(book, out, casebase=out / "cases.sqlite")
    out.mkdir()
    (out / "manifest.json").write_text("{}")
    with pytest.raises(GeorgesError, match="not written by GEORGES"):
        process_document(book, out)
    assert (out / "manifest.json").read_text() == "{}"


@pytest.mark.parametrize(
    "settings",
    [{"base_url": "example.org"}, {"method": "best"}, {"lang": "xx"}, {"word": "a b"}, {"jobs": 0}],
)
def test_wrong_settings_are_refused_before_any_work(book, out, settings):
    with pytest.raises(GeorgesError, match=str(*settings.values())):
        process_document(book, out, **settings)
    assert not out.exists()


def test_a_borrowed_triple_lowers_the_confidence(book, out):
    process_document(book, out, jobs=1)
    lender, borrower = reported(out)["page-2"], reported(out)["page-3"]
    assert (lender["doubtful"], lender["curve"]) == (False, "stretch")
    assert borrower["confidence"] < lender["confidence"]
    assert "borrowed" in borrower["doubts"][-1]
