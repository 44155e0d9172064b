"""PDFs of scans, written here object by object and by the real Tesseract."""

import io
import shutil
import subprocess
import zlib

import numpy as np
import pytest
from PIL import Image

from georges_plugin import GeorgesError, process_document
from georges_plugin.model.document import Scan
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.sources.ocr import text_layer
from georges_plugin.sources.ocr.loading import read_own_ocr
from georges_plugin.sources.ocr.reader import read_ocr
from material import ALMANACH, grey, overlap, reported, scan, true_ocr

STRIP = scan(1)[100:250, 100:400]
GREY = b"/ColorSpace/DeviceGray/BitsPerComponent 8/Filter/FlateDecode"
WHOLE = b"q 72 0 0 36 0 0 cm /I Do Q "


@pytest.fixture
def pdf(tmp_path):
    """A page of 72 x 36 points, on which STRIP has 300 dots an inch."""

    def stream(entries, data):
        return b"<<%s/Length %d>>stream\n%s\nendstream" % (entries, len(data), data)

    def write(content=WHOLE, page=b"", image=GREY, data=None):
        objects = [
            b"<</Type/Catalog/Pages 2 0 R>>",
            b"<</Type/Pages/Count 1/Kids[3 0 R]>>",
            b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 72 36]/Contents 4 0 R%s/Resources<<"
            b"/XObject<</I 5 0 R/X 6 0 R>>/Font<</F<</Subtype/Type1/BaseFont/Courier>>>>>>>>"
            % page,
            stream(b"", content),
            stream(
                b"/Subtype/Image/Width 300/Height 150" + image,
                data or zlib.compress(STRIP.tobytes()),
            ),
            stream(b"/Subtype/Form/BBox[0 0 99 99]/Matrix[.5 0 0 .5 0 0]", WHOLE),
        ]
        body = b"".join(b"%d 0 obj\n%s\nendobj\n" % item for item in enumerate(objects, 1))
        (path := tmp_path / "a.pdf").write_bytes(b"%%PDF-1.4\n%strailer<</Root 1 0 R>>" % body)
        return Page.of(Scan("a", path))

    return write


@pytest.mark.parametrize(
    ("content", "page", "expected"),
    [
        (WHOLE, b"", STRIP),
        (WHOLE, b"/Rotate 90", np.rot90(STRIP, -1)),
        (WHOLE, b"/Rotate 180", np.rot90(STRIP, 2)),
        (WHOLE, b"/Rotate 270", np.rot90(STRIP)),
        (WHOLE, b"/CropBox[36 0 72 36]", STRIP[:, 150:]),
        (b"72 0 0 -36 0 36 cm /I Do", b"", STRIP[::-1]),
        (b"0 36 -18 0 40 0 cm /I Do", b"", np.rot90(STRIP)),
        (b"2 0 0 2 0 0 cm /X Do", b"", STRIP),
        (b"BT /F 9 Tf (under) Tj ET " + WHOLE, b"", STRIP),
        (WHOLE + b"BT 3 Tr /F 9 Tf (invisible) Tj ET", b"", STRIP),
    ],
)
def test_one_image_is_taken_pixel_for_pixel_and_upright(pdf, content, page, expected):
    found = pdf(content, page)
    assert found.size == expected.shape[::-1]
    assert np.array_equal(found.pixels, expected)


def test_its_resolution_and_the_ways_of_storing_it(pdf):
    assert pdf().dpi == 300
    assert np.array_equal(pdf(image=GREY + b"/Decode[1 0]").pixels, ~STRIP)
    stencil = pdf(image=b"/ImageMask true", data=np.packbits(STRIP > 120, axis=1).tobytes())
    assert np.array_equal(stencil.pixels, (STRIP > 120) * 255)


@pytest.mark.parametrize("more", [b"0 0 9 9 re f", b"9 0 0 9 0 0 cm /I Do"])
def test_a_page_that_is_more_than_one_image_is_rendered(pdf, more):
    page = pdf(WHOLE + more)
    assert page.size == page.pixels.shape[::-1] == (300, 150)
    difference = np.abs(page.pixels.astype(int) - STRIP)
    assert difference[:100].mean() < 3 < 10 < difference[-35:, :35].mean()


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_the_text_layer_turns_with_the_page(pdf, turn, monkeypatch):
    monkeypatch.setattr(text_layer, "STAMP_LINES", 0)
    page = pdf(WHOLE + b"BT /F 10 Tf 6 12 Td (MM) Tj ET", b"/Rotate %d" % turn)
    (word,) = read_own_ocr(page.master).words()
    drawn = np.abs(page.pixels.astype(int) - np.rot90(STRIP, -turn // 90)) > 90
    assert word.text == "MM"
    assert drawn[word.box.slices()].sum() > 0.95 * drawn.sum() > 50


def test_damage_is_named(pdf, out):
    Image.fromarray(STRIP).save(data := io.BytesIO(), "JPEG")
    jpeg = GREY.replace(b"Flate", b"DCT")
    assert np.array_equal(pdf(image=jpeg, data=data.getvalue()).pixels, grey(data))
    path = pdf(image=jpeg, data=data.getvalue()[:2000]).scan.path
    assert "a.pdf: the image of the page is damaged" in process_document(path, out).failed[0].error
    path.write_bytes(b"%PDF-1.4 and no more")
    assert "a.pdf: not a PDF" in process_document(path, out).failed[0].error
    with pytest.raises(GeorgesError, match="over the limit"):
        pdf(b"0 0 9 9 re f", b"/MediaBox[0 0 14400 14400]").pixels.sum()


def test_a_searchable_pdf_is_a_document_with_its_own_ocr(georges, tmp_path, out):
    if not shutil.which("tesseract"):
        pytest.skip("no Tesseract")
    (tmp_path / "list").write_text("".join(f"{ALMANACH}/page-{n}.jpg\n" for n in (1, 4)))
    command = "tesseract", "list", "book", "-l", "fra", "pdf"
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    georges("run", tmp_path / "book.pdf", "-o", out, PATH="")
    pages = reported(out)
    assert list(pages) == ["book-0001", "book-0002"]
    assert {(p["ocr"], p["basis"], *p["warnings"]) for p in pages.values()} == {
        ("book.pdf", "anchor_word")
    }
    read, truth = read_ocr(out / "ocr/book-0001.xml")[0].lines[0], true_ocr(1).lines[0]
    assert read.text == truth.text
    assert overlap(read.words[1].box, truth.words[1].box) > 0.5
    georges("clean", tmp_path / "book.pdf", "-o", tmp_path / "plain", "--triple", "0,1,1")
    assert np.array_equal(grey(tmp_path / "plain/book-0002.png"), scan(4))
