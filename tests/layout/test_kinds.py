"""Which pages are text, which are pictures, and which stay as they were scanned."""

import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from drawing import BARE, PRISTINE, STROKES, lettering, photograph, printed, scanned
from georges_plugin import OcrPage, process_document
from material import NAMES, grey, load, mets, profile, reported


def cover(colour=(0.12, 0.2, 0.5)):
    title = lettering("ALMANACH", (220, 350), 60, "didone")
    cloth = photograph(PRISTINE.shape, 0.9, 1) * colour
    return cloth + title * ((1, 0.9, 0.5) - cloth)


@pytest.mark.parametrize(
    "light",
    [cover(), cover((0.6, 0.35, 0.2)), 1.1 - printed()[0], photograph(PRISTINE.shape) * np.ones(3)],
    ids=["cloth", "leather", "negative", "loose photograph"],
)
def test_what_is_no_leaf_stays_as_scanned_and_is_not_doubtful(clean, light):
    assert np.array_equal(clean(light, OcrPage()), clean.scan)
    assert (clean.result.treatment.kind, clean.result.doubtful) == ("as-scanned", False)


def test_a_plate_gets_lighter_paper_and_keeps_every_tone(clean):
    light, where = np.ones((*PRISTINE.shape, 3)), np.s_[150:1000, 120:780]
    light[where] = np.dstack([photograph((850, 660), 0.2, 0.95, seed) for seed in range(3)])
    cleaned = clean(light, OcrPage())
    assert clean.result.treatment.kind == "picture"
    assert cleaned[1050:].mean() > 246
    assert np.corrcoef(cleaned[where].ravel(), light[where].ravel())[0, 1] > 0.98


@pytest.mark.parametrize("shadow", [0, 0.12])
def test_a_blank_leaf_that_fills_the_scan_turns_white(clean, shadow):
    light = np.ones((*PRISTINE.shape, 3)) - np.linspace(0, shadow, 900)[:, None]
    assert clean(light, OcrPage(), tesseract=False).min() == 255
    assert (clean.result.treatment.kind, clean.result.doubtful) == ("text", False)


@pytest.mark.parametrize("size", [(200, 400), (240, 480), (400, 260), (300, 300)])
def test_a_clipping_of_a_few_lines_is_cleaned(georges, tmp_path, size):
    window = np.s_[400 : 400 + size[0], 200 : 200 + size[1]]
    scanned(printed()[0][window], tmp_path / "a.png")
    georges("clean", tmp_path / "a.png", "-o", tmp_path / "b.png", "--no-tesseract")
    cleaned = grey(tmp_path / "b.png")
    assert cleaned[BARE[window]].mean() > 254
    assert cleaned[STROKES[window]].mean() < 40


def test_a_bitonal_page_loses_only_its_black_border(georges, tmp_path):
    page = bordered = PRISTINE > 127
    bordered = page.copy()
    bordered[:, :30] = bordered[:25] = False
    Image.fromarray(bordered).save(tmp_path / "a.tif")
    georges("clean", tmp_path / "a.tif", "-o", tmp_path / "b.png", "--no-tesseract")
    assert np.array_equal(grey(tmp_path / "b.png"), page * 255)


def test_a_cover_keeps_its_samples_and_its_profile(georges, out, tmp_path):
    (book := tmp_path / "book").mkdir()
    samples, icc = np.uint8(255 * cover()), profile(1.8)
    Image.fromarray(samples).save(book / "a.png", icc_profile=icc)
    georges("clean", book / "a.png", "-o", tmp_path / "b.png", "--no-tesseract")
    georges("run", book, "-o", out, "--no-tesseract")
    assert np.array_equal(Image.open(tmp_path / "b.png"), samples)
    for path in tmp_path / "b.png", *(out / "iiif/a").rglob("*.jpg"):
        assert Image.open(path).info["icc_profile"] == icc


def test_a_cover_neither_lends_nor_borrows(book, out):
    scanned(cover(), book / "page-2.jpg")  # with the OCR of a page of text
    process_document(book, out, jobs=1)
    pages = reported(out)
    assert [pages[name]["treatment"]["kind"] for name in NAMES] == [
        "text",
        "as-scanned",
        "text",
        "text",
    ]
    assert (pages["page-2"]["triple"], pages["page-2"]["basis"]) == ([0, 1, 1], "not_text")
    assert pages["page-3"]["neighbour"] in ("page-1", "page-4")
    assert "as scanned" in str(load(out / "manifest.json")["items"][1]["metadata"])


@pytest.mark.parametrize(
    ("label", "kind"),
    [
        ("Front cover", "as-scanned"),
        ("plat supérieur", "as-scanned"),
        ("[Farbkeil]", "as-scanned"),
        ("The discovery of the cover", "text"),
    ],
)
def test_a_label_is_evidence(book, out, label, kind):
    path = mets(book / "m.xml", {"IMG": ["page-1.jpg"]})
    path.write_text(path.read_text().replace("p. 1", label))
    assert process_document(path, out).pages[0].treatment.kind == kind


@pytest.mark.parametrize("kind", ["text", "picture", "as-scanned"])
def test_a_kind_can_be_forced(georges, book, out, kind):
    scanned(cover((0.6, 0.35, 0.2)), book / "page-2.jpg")
    georges("run", book, "-o", out, "--treatment", kind)
    assert {page["treatment"]["kind"] for page in reported(out).values()} == {kind}
    paper = np.median(grey(out / "iiif/page-1/full/max/0/default.jpg"))
    assert (paper > 240) == (kind != "as-scanned")
    cloth = np.median(grey(out / "iiif/page-2/full/max/0/default.jpg"))
    assert (cloth > 120) == (kind != "as-scanned")


def test_the_layout_needs_no_pytorch(book, out):
    code = (
        "import sys, georges_plugin as g; sys.modules['torch'] = sys.modules['onnx'] = None;"
        "print(g.process_document(*sys.argv[1:], jobs=1).exit_code)"
    )
    assert subprocess.check_output([sys.executable, "-c", code, book, out], text=True) == "0\n"
