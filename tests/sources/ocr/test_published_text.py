"""The text that a canvas gets: its own page's, whole, and never nonsense."""

import os
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from lxml import etree
from PIL import Image, ImageDraw

from georges_plugin import Settings, process_document
from georges_plugin.outputs.ocr.writers import to_alto
from georges_plugin.pipeline.stages.ocr_agreement import is_foreign
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.research.synthesis.typefaces import load_typeface
from georges_plugin.sources.ocr.loading import read_own_ocr
from georges_plugin.sources.ocr.reader import read_ocr
from georges_plugin.sources.opening import open_source
from material import NAMES, grey, load, reported, scan, true_ocr, volume_hocr

QUICK = {"triple": (0.2, 0.7, 1), "jobs": 1}
RUSSIAN = (
    "Городская библиотека занимала тогда второй этаж старого дома на рыночной площади, и "
    "каждое утро сторож открывал окна, чтобы проветрить залы, где хранились редкие книги. "
)


def texts(page):
    return [line.text for line in page.lines]


def annotated(out, name):
    return [item["body"]["value"] for item in load(out / f"text/{name}/annotations.json")["items"]]


def abbyy(numbers, letters=True):
    def corners(box):
        return f'l="{box.x:.0f}" t="{box.y:.0f}" r="{box.right:.0f}" b="{box.bottom:.0f}"'

    def word(found):
        other = "<charRecVariants><charRecVariant>x</charRecVariant></charRecVariants>"
        return "".join(
            f"<charParams {corners(found.box)}>{other}{c}</charParams>" for c in found.text
        )

    def line(found):
        text = "<charParams> </charParams>".join(map(word, found.words)) if letters else found.text
        return f"<line {corners(found.box)}><formatting>{text}</formatting></line>"

    pages = "".join(
        '<page width="900" height="1200" resolution="300"><block><text><par>'
        f"{''.join(map(line, true_ocr(number).lines))}</par></text></block></page>"
        for number in numbers
    )
    namespace = "http://www.abbyy.com/FineReader_xml/FineReader10-schema-v1.xml"
    return f'<document xmlns="{namespace}">{pages}</document>'.encode()


def volume_alto(numbers):
    first, *others = (etree.fromstring(to_alto(true_ocr(number))) for number in numbers)
    first[1].extend(other[1][0] for other in others)
    return etree.tostring(first)


@pytest.mark.parametrize("letters", [True, False])
def test_abbyy_with_and_without_the_boxes_of_letters(book, out, letters):
    (book / "page-1.xml").write_bytes(abbyy([1], letters))
    (page,) = read_ocr(book / "page-1.xml")
    assert texts(page) == texts(true_ocr(1))
    assert (page.lines[0].words == true_ocr(1).lines[0].words) == letters
    process_document(book / "page-1.jpg", out)
    assert reported(out)["page-1"]["basis"] == "anchor_word"
    assert read_ocr(out / "ocr/page-1.xml")[0].format == "alto"


@pytest.mark.parametrize("volume", [abbyy, volume_alto, lambda numbers: volume_hocr(*numbers)])
def test_each_canvas_gets_its_own_page_of_a_volume(book, out, volume):
    for path in book.glob("*.[xh]*"):
        path.unlink()
    (book / "volume.xml").write_bytes(volume([1, 2, 3, 4]))
    process_document(book, out, **QUICK)
    for number, canvas in enumerate(load(out / "manifest.json")["items"], 1):
        path = out / canvas["seeAlso"][0]["id"].partition(":8000/")[2]
        assert etree.parse(path) is not None
        assert [texts(page) for page in read_ocr(path)] == [texts(true_ocr(number))]


@pytest.mark.parametrize(
    ("content", "shown"), [("-", "-"), ("¬", "¬"), ("\u00ad", "-"), ("175", "-")]
)
def test_the_hyphen_of_alto_stays_in_the_text(book, out, content, shown):
    alto = etree.parse(book / "page-1.xml")
    line = alto.find(".//{*}TextLine")
    etree.SubElement(line, line.tag.replace("TextLine", "HYP"), CONTENT=content)
    alto.write(book / "page-1.xml")
    process_document(book / "page-1.jpg", out, **QUICK)
    assert annotated(out, "page-1")[0] == true_ocr(1).lines[0].text + shown


@pytest.mark.parametrize(
    ("fault", "options", "warning"),
    [
        (b"<alto><Layout>", [], "page-1.xml: not well-formed"),
        (b"", [], "page-1.xml: the file is empty"),
        (None, [], "apt install tesseract-ocr"),
        (None, ["--no-tesseract"], "1 printed page(s) have no OCR, and so no text: page-1"),
    ],
)
def test_a_page_without_usable_ocr_is_cleaned_from_its_letters(
    georges, book, out, fault, options, warning
):
    (book / "page-1.xml").unlink() if fault is None else (book / "page-1.xml").write_bytes(fault)
    done = georges("run", book, "-o", out, *options, **({} if options else {"PATH": ""}))
    page = reported(out)["page-1"]
    assert (page["basis"], page["ocr"], page["published"]["ocr"]) == ("ink_shapes", None, None)
    assert warning in done.stdout
    assert np.median(grey(out / "iiif/page-1/full/max/0/default.jpg")) == 255


def test_a_damaged_volume_costs_no_page(book, out):
    (volume := book.parent / "volume.hocr").write_bytes(volume_hocr(1, 2, 3, 4)[:9000])
    report = process_document(book, out, ocr=volume, jobs=1)
    assert [page.scan.name for page in report.pages] == NAMES
    assert "cut short" in report.warnings[0]


@pytest.fixture
def unread(book):
    if not shutil.which("tesseract"):
        pytest.skip("no Tesseract")
    (book / "page-1.xml").unlink()
    return book / "page-1.jpg"


def test_a_rerun_reads_the_page_once_tesseract_is_there(georges, unread, out):
    georges("run", unread, "-o", out, PATH="")
    georges("run", unread, "-o", out)
    assert annotated(out, "page-1")[0] == true_ocr(1).lines[0].text


@pytest.mark.parametrize("option", ["--lang", "--tesseract-model"])
def test_any_installed_model_is_used_and_a_missing_one_named(
    georges, unread, out, tmp_path, option
):
    listing = subprocess.run(["tesseract", "--list-langs"], capture_output=True, text=True).stdout
    system, models = Path(listing.split('"')[1]), tmp_path / "tessdata"
    models.mkdir()
    (models / "Fraktur.traineddata").symlink_to(system / "fra.traineddata")
    (models / "eng.traineddata").symlink_to(system / "eng.traineddata")
    done = georges("run", unread, "-o", out, option, "Fraktur", TESSDATA_PREFIX=models)
    assert "warning" not in done.stdout
    assert 'lang="Fraktur"' in (out / "ocr/page-1.hocr").read_text()
    for _ in range(2):
        done = georges("run", unread, "-o", out, option, "deu", TESSDATA_PREFIX=models)
        assert "model deu is not installed, so the page was read with eng" in done.stdout


def test_cyrillic_read_as_french_is_not_published_nor_read_twice(georges, unread, out):
    page, words = Image.new("L", (1400, 900), 215), (RUSSIAN * 9).split()
    for row in range(14):
        text, font = " ".join(words[7 * row : 7 * row + 7]), load_typeface("didone", 26)
        ImageDraw.Draw(page).text((80, 60 + 55 * row), text, 40, font)
    page.save(unread, dpi=(300, 300))
    for path in os.environ["PATH"], "":
        assert "could not read this page" in georges("run", unread, "-o", out, PATH=path).stdout
        assert not {"seeAlso", "annotations"} & load(out / "manifest.json")["items"][0].keys()
        assert not list(out.glob("ocr/*"))


def test_white_letters_agree_with_their_ocr():
    assert not is_foreign(~scan(1), true_ocr(1))
    assert is_foreign(~scan(1), true_ocr(3))


def test_no_real_page_disagrees_with_its_own_ocr_and_most_do_with_anothers(shared):
    own, swapped = [], []
    for folder in "medieval--cremma", "spread--gallicorpora", "typescript--tapus", "run--erara":
        scans = open_source(shared / "mixed" / folder, Settings()).scans
        for before, found in zip((None, *scans), scans, strict=False):
            own.append(is_foreign((page := Page.of(found)).grey, read_own_ocr(page.master)))
            if before:
                other = read_own_ocr(Page.of(replace(found, ocr_path=before.ocr_path)).master)
                swapped.append(is_foreign(page.grey, other))
    assert not any(own)
    assert np.mean(swapped) > 0.7
