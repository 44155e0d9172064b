"""The text reads as it is printed, and a printed page never goes without it in silence."""

import shutil

import numpy as np
import pytest
from PIL import Image

from georges_plugin import process_document
from georges_plugin.outputs.ocr.writers import to_alto
from georges_plugin.sources.ocr import tesseract
from georges_plugin.sources.ocr.reader import parse_ocr, read_ocr
from material import overlap, reported, scan, true_ocr


def texts(markup):
    return [line.text for line in parse_ocr(markup.encode())[0].lines]


def alto_line(*words):
    """Each word with its left edge. A character is 30 pixels each way."""
    strings = (
        f'<String CONTENT="{w}" HPOS="{x}" VPOS="0" WIDTH="{30 * len(w)}" HEIGHT="30"/>'
        for w, x in words
    )
    return f"<TextLine>{'<SP/>'.join(strings)}</TextLine>"


@pytest.mark.parametrize(
    ("words", "printed"),
    [
        ([("村", 0), ("の", 33), ("水車", 66)], "村の水車"),
        ([("第一章", 0), ("水車", 125)], "第一章 水車"),
        ([("昭和", 0), ("12", 62), ("年", 124), ("Tokyo", 170)], "昭和12年 Tokyo"),
        ([("물레", 0), ("방아", 62)], "물레 방아"),
        ([("de", 0), ("la", 61)], "de la"),
    ],
)
def test_chinese_and_japanese_have_a_space_only_where_one_is_printed(words, printed):
    markup = f"<alto><Page>{alto_line(*words)}</Page></alto>"
    assert texts(markup) == [printed]
    assert to_alto(parse_ocr(markup.encode())[0]).count(b"<SP") == printed.count(" ")


@pytest.mark.parametrize("by_group", [False, True])
def test_the_reading_order_of_alto(by_group):
    nexts = {"b": "c", "a": "b", "c": ""}
    blocks = "".join(
        f'<TextBlock ID="{key}" {f"IDNEXT={after!r}" * bool(after and not by_group)}>'
        f"{alto_line((key, 0))}</TextBlock>"
        for key, after in nexts.items()
    )
    refs = "".join(f'<ElementRef REF="{key}"/>' for key in "abc")
    order = f"<ReadingOrder><OrderedGroup>{refs}</OrderedGroup></ReadingOrder>" * by_group
    assert texts(f"<alto>{order}<Layout><Page>{blocks}</Page></Layout></alto>") == [*"abc"]


def test_the_reading_order_of_page_and_a_region_without_lines():
    def text(words):
        return f'<Coords points="0,0 90,60"/><TextEquiv><Unicode>{words}</Unicode></TextEquiv>'

    lines = "".join(
        f'<TextLine custom="readingOrder {{index:{n};}}">{text(n)}</TextLine>' for n in (2, 1)
    )
    markup = (
        '<PcGts><Page><ReadingOrder><OrderedGroup><OrderedGroupIndexed index="10">'
        '<RegionRefIndexed index="0" regionRef="right"/></OrderedGroupIndexed>'
        '<RegionRefIndexed index="9" regionRef="left"/></OrderedGroup></ReadingOrder>'
        f'<TextRegion id="right">{text("c" + chr(10) + "d")}</TextRegion>'
        f'<TextRegion id="left">{lines}{text("1 2")}</TextRegion></Page></PcGts>'
    )
    assert texts(markup) == [*"12cd"]
    assert parse_ocr(markup.encode())[0].lines[-1].box == (0, 30, 90, 30)


def test_djvu_xml_is_published_as_alto(book, out):
    def word(found):
        x, y, right, bottom = found.box.x, found.box.y, found.box.right, found.box.bottom
        return f'<WORD coords="{x},{bottom},{right},{y},{bottom}">{found.text}</WORD>'

    lines = "".join(f"<LINE>{''.join(map(word, line.words))}</LINE>" for line in true_ocr(1).lines)
    (book / "page-1.xml").write_text(
        '<?xml version="1.0"?><!DOCTYPE DjVuXML>'
        f'<DjVuXML><BODY><OBJECT width="900" height="1200">{lines}</OBJECT></BODY></DjVuXML>'
    )
    process_document(book / "page-1.jpg", out, triple=(0.2, 0.7, 1))
    assert [*read_ocr(out / "ocr/page-1.xml")[0].words()] == [*true_ocr(1).words()]


@pytest.fixture
def unread(tmp_path):
    if not shutil.which("tesseract"):
        pytest.skip("no Tesseract")
    (tmp_path / "alone").mkdir()
    return tmp_path / "alone/p.png"


@pytest.mark.parametrize("quarters", [1, 3])
def test_a_page_on_its_side_is_read_and_its_words_lie_on_their_ink(unread, out, quarters):
    Image.fromarray(np.rot90(scan(1), quarters)).save(unread)
    assert process_document(unread, out).warnings == []
    read, truth = read_ocr(out / "ocr/p.hocr")[0].lines[0], true_ocr(1).lines[0]
    assert read.text == truth.text
    x, y, width, height = (box := truth.words[1].box)
    turned = (y, 900 - box.right) if quarters == 1 else (1200 - box.bottom, x)
    assert overlap(read.words[1].box, type(box)(*turned, height, width)) > 0.5


@pytest.mark.parametrize("quarters", [1, 3])
def test_dense_print_on_its_side_is_read(shared, unread, out, quarters):
    with Image.open(shared / "pages/1619-lipse-epistres/1cz0_1619_1.jpg") as real:
        Image.fromarray(np.rot90(np.asarray(real), quarters)).save(unread)
    process_document(unread, out, lang="fr")
    lines = read_ocr(out / "ocr/p.hocr")[0].lines
    assert len(lines) >= 25
    assert any("Cinna" in line.text for line in lines)


def test_tesseract_is_shown_the_cleaned_page(unread, out, monkeypatch):
    shown, read = [], tesseract._read
    monkeypatch.setattr(tesseract, "_read", lambda *given: shown.append(given[1]) or read(*given))
    Image.fromarray(np.pad((0.7 * scan(1)).astype(np.uint8), 110, constant_values=255)).save(unread)
    process_document(unread, out)
    (pixels,) = shown
    assert np.mean(pixels == 255) > 0.85
    assert len(read_ocr(out / "ocr/p.hocr")[0].lines) == len(true_ocr(1).lines)


@pytest.mark.parametrize("has_tesseract", [True, False])
def test_ocr_without_words_is_noticed_on_a_printed_page_alone(
    unread, out, has_tesseract, monkeypatch
):
    Image.fromarray(scan(1)).save(unread)
    Image.new("L", (900, 1200), 200).save(unread.with_name("q.png"))
    for name in "pq":
        unread.with_name(f"{name}.xml").write_text("<alto><Layout><Page/></Layout></alto>")
    process_document(unread.parent, out, tesseract=has_tesseract)
    printed, blank = reported(out).values()
    assert ("has no words" in printed["warnings"][0], blank["warnings"]) == (True, [])
    assert bool(printed["published"]["text"]) == has_tesseract
    monkeypatch.setattr(tesseract, "_read", None)  # it never reads a scan twice
    assert (
        process_document(unread.parent, out, tesseract=has_tesseract, colour="grey").exit_code == 0
    )
    assert reported(out)["p"]["warnings"] == printed["warnings"]
