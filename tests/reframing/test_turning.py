"""Turning scans by right angles, by a decision or with --upright."""

import numpy as np
import pytest
import tiny
from operating import Review
from PIL import Image
from spreads import ink_in_words, laid, moved, spread

from drawing import printed, scanned
from georges_plugin import Line, OcrPage, Word, process_document
from georges_plugin.model.affine import Affine
from georges_plugin.model.reasons import MAY_BE_TURNED
from georges_plugin.model.turn import Turn
from georges_plugin.outputs.ocr.writers import to_alto
from georges_plugin.sources.ocr import tesseract
from georges_plugin.sources.ocr.reader import parse_ocr
from material import grey, load, reported, saved


def lying(book, name, degrees, ocr="turned"):
    """A page that needs this turn. Its OCR is of the scan as it lies, or of the upright page."""
    light, text = printed()
    book.mkdir(exist_ok=True)
    scanned(np.rot90(light, degrees // 90), book / f"{name}.png")
    if ocr == "turned" and (turn := Turn.of_turned(degrees, (900, 1200))):
        text = moved(text, turn.matrix.inverse, turn.size)
    if ocr:
        (book / f"{name}.xml").write_bytes(to_alto(text))


def published(out, name):
    ocr = parse_ocr(next(out.glob(f"ocr/{name}.*")).read_bytes())[0]
    return grey(out / f"iiif/{name}/full/max/0/default.jpg"), ocr


def turns(out):
    return {name: page["turn"] for name, page in reported(out).items()}


@pytest.mark.parametrize(("degrees", "ocr"), [(90, "turned"), (180, "turned"), (270, "upright")])
def test_a_turned_page_is_published_as_if_it_had_been_scanned_upright(georges, out, degrees, ocr):
    lying(book := out.with_name("book"), "p", degrees, ocr)
    georges("pages", "set", book, "p", "--turn", degrees, "--zone", "white:0,0,10,20")
    georges("run", book, "-o", out)
    pixels, text = published(out, "p")
    assert (pixels.shape, ink_in_words(pixels, text) > 0.98) == ((1200, 900), True)
    assert np.corrcoef(pixels.ravel(), printed()[0][..., 0].ravel())[0, 1] > 0.9
    page = reported(out)["p"]
    corner = {90: (900, 0), 180: (900, 1200), 270: (0, 1200)}[degrees]
    assert Affine(*page["treatment"]["frames"][0]["matrix"]).point((0, 0)) == corner
    zone = {90: "880,0,20,10", 180: "890,1180,10,20", 270: "0,1190,20,10"}[degrees]
    assert (page["treatment"]["zones"], page["warnings"]) == ([f"white:{zone}"], [])

    georges("clean", book, "-o", files := out.with_name("files"))
    beside = parse_ocr((files / "p.xml").read_bytes())[0]
    assert ink_in_words(grey(files / "p.png"), beside) > 0.98
    georges("pages", "set", book, "p", "--reset")
    georges("clean", book, "-o", files)
    assert [path.name for path in files.iterdir()] == ["p.png"]


def test_review_turns_a_page_with_the_annotations_on_it(out, tmp_path):
    tiny.draw(book := tmp_path / "tiny", "p")
    tiny.run(book, out)
    manifest = load(out / "manifest.json")
    target = manifest["items"][0]["id"] + "#xywh={},{},{},{}"
    note = {
        "id": "https://example.org/n",
        "type": "Annotation",
        "target": target.format(10, 20, 30, 40),
    }
    manifest["annotations"] = [
        {"id": "https://example.org/a", "type": "AnnotationPage", "items": [note]}
    ]
    saved(out / "manifest.json", manifest)
    review, before = Review(out), tiny.image(out, "p")
    review.post("decide", page="p", changes={"turn": 90})
    manifest = load(out / "manifest.json")
    assert manifest["annotations"][0]["items"][0]["target"] == target.format(260, 10, 40, 30)
    assert (manifest["items"][0]["width"], review.get("scan", page="p").shape) == (320, (240, 320))
    review.post("decide", page="p", changes={"zones": ["white:0,0,320,100"]})
    assert review.get("cleaned", page="p")[:95].min() > 240
    review.post("decide", page="p", changes={"turn": None})
    assert review.get("page", page="p")["choices"] == {"zones": ["white:0,0,100,320"]}
    review.post("decide", page="p", changes={"zones": []})
    assert tiny.image(out, "p") == before


def test_upright_goes_by_the_ocr_where_that_tells(out, monkeypatch):
    for degrees in 0, 90, 180, 270:
        lying(out.with_name("book"), f"p{degrees}", degrees)
    monkeypatch.setattr(tesseract, "recognise", lambda *_: pytest.fail("Tesseract was asked"))
    process_document(out.with_name("book"), out, upright=True, other_side=False)
    assert turns(out) == {f"p{degrees}": degrees for degrees in (0, 90, 180, 270)}


def test_upright_asks_tesseract_where_the_ocr_is_missing_or_misleads(out, monkeypatch):
    book = out.with_name("book")
    lying(book, "none", 90, None)
    lying(book, "of-the-upright-page", 180, "upright")
    lying(book, "nonsense", 180)
    text = parse_ocr((book / "nonsense.xml").read_bytes())[0]
    lines = (
        Line(tuple(Word("ɹnoʇ", w.box) for w in line.words[::-1]), line.box) for line in text.lines
    )
    (book / "nonsense.xml").write_bytes(to_alto(OcrPage(tuple(lines), 900, 1200)))
    process_document(book, out, upright=True, other_side=False)
    assert turns(out) == {"none": 90, "nonsense": 180, "of-the-upright-page": 180}
    for name in turns(out):
        assert ink_in_words(*published(out, name)) > 0.9
    monkeypatch.setattr(tesseract, "recognise", lambda *_: pytest.fail("a rerun read a page again"))
    assert not process_document(book, out, upright=True, other_side=False).failed


def test_in_doubt_a_page_is_left_and_flagged_until_the_operator_decides(georges, out):
    lying(book := out.with_name("book"), "p", 90, None)
    Image.new("L", (900, 1200), 220).save(book / "blank.png")
    tiny.run(book, out, upright=True)
    assert [MAY_BE_TURNED in page["doubts"] for page in reported(out).values()] == [False, True]
    georges("pages", "set", book, "p", "--turn", "0")
    tiny.run(book, out, upright=True)
    assert (turns(out)["p"], MAY_BE_TURNED in reported(out)["p"]["doubts"]) == (0, False)


def test_a_spread_that_lies_sideways_is_split(out):
    laid(book := out.with_name("book"), "s", *spread(), angle=1)
    turn = Turn.of_turned(270, Image.open(book / "s.jpg").size)
    Image.open(book / "s.jpg").rotate(270, expand=True).save(book / "s.jpg", quality=95)
    text = moved(parse_ocr((book / "s.xml").read_bytes())[0], turn.matrix.inverse, turn.size)
    (book / "s.xml").write_bytes(to_alto(text))
    process_document(book, out, upright=True, reframe=True)
    assert turns(out) == {"s-a": 270, "s-b": 270}
    assert [ink_in_words(*published(out, name)) > 0.97 for name in turns(out)] == [True, True]


def test_the_angles_in_hocr_turn_with_the_page(georges, out):
    lying(book := out.with_name("book"), "p", 90, None)
    process_document(book, out)  # Tesseract reads it sideways
    hocr = (out / "ocr/p.hocr").read_bytes()
    assert b"textangle 90" in hocr
    (book / "p.hocr").write_bytes(hocr)
    georges("pages", "set", book, "p", "--turn", "90")
    process_document(book, out)
    assert b"textangle" not in (out / "ocr/p.hocr").read_bytes()
    assert ink_in_words(*published(out, "p")) > 0.9
